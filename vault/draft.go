package vault

import (
	"cmp"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"locket/vault/access"
)

// Draft is a memory to write. Only Content is required.
type Draft struct {
	Content    string    `json:"content"`
	Category   string    `json:"category,omitempty"` // empty: the vault files it
	Scope      string    `json:"scope,omitempty"`    // another name for Category
	Kind       string    `json:"kind,omitempty"`
	Key        string    `json:"key,omitempty"`
	Tags       []string  `json:"tags,omitempty"`
	Confidence *int      `json:"confidence,omitempty"`
	Importance *int      `json:"importance,omitempty"`
	Thread     string    `json:"thread,omitempty"`
	OccurredAt time.Time `json:"occurred_at,omitzero"`
	ExpiresAt  time.Time `json:"expires_at,omitzero"`
	Space      string    `json:"space,omitempty"`
	Pinned     bool      `json:"pinned,omitempty"` // only the owner's counts
}

// record checks the draft and fills in its defaults. The result has no id or
// writer yet, its space is as typed, and its category is empty if none was given.
func (d Draft) record() (*record, error) {
	r := &record{
		Content: d.Content, Kind: d.Kind, Key: d.Key, Thread: d.Thread, Tags: d.Tags, Space: d.Space, Pinned: d.Pinned,
		Confidence: DefaultConfidence, Importance: DefaultImportance, OccurredAt: d.OccurredAt, ExpiresAt: d.ExpiresAt,
	}
	assign(&r.Confidence, d.Confidence)
	assign(&r.Importance, d.Importance)
	if d.Category != "" && d.Scope != "" && d.Category != d.Scope {
		return nil, Errorf(BadRequest, "category and scope are two names for one field; send only one")
	}
	if name := cmp.Or(d.Category, d.Scope); name != "" {
		var err error
		if r.Category, err = access.ParseCategory(name); err != nil {
			return nil, invalid(err)
		}
	}
	return r, r.tidy()
}

// assign sets a field if a value was given.
func assign[T any](field, given *T) {
	if given != nil {
		*field = *given
	}
}

// tidy checks a record that is about to be saved, and trims its labels. The
// content is kept byte for byte.
func (r *record) tidy() error {
	r.Kind = cmp.Or(strings.ToLower(strings.TrimSpace(r.Kind)), KindFact)
	r.Key = strings.TrimSpace(r.Key)
	if strings.TrimSpace(r.Content) == "" {
		return Errorf(BadRequest, "content is missing; a memory needs some text")
	}
	if len(r.Tags) > MaxTags {
		return Errorf(TooLarge, "there are %d tags; the limit is %d", len(r.Tags), MaxTags)
	}
	r.Tags = withTags(nil, r.Tags)
	for _, tag := range r.Tags {
		if err := checkText("a tag", tag, MaxLabel); err != nil {
			return err
		}
	}
	return firstError(
		checkText("content", r.Content, MaxContent), checkText("kind", r.Kind, MaxLabel),
		checkText("key", r.Key, MaxLabel), checkText("thread", r.Thread, MaxLabel),
		checkPercent("confidence", r.Confidence), checkPercent("importance", r.Importance),
		checkTime("occurred_at", r.OccurredAt), checkTime("expires_at", r.ExpiresAt),
	)
}

func checkText(name, text string, limit int) error {
	if !utf8.ValidString(text) {
		return Errorf(BadRequest, "%s is not valid UTF-8; convert it first", name)
	}
	return within(name, text, limit)
}

func checkPercent(name string, n int) error {
	if n < 0 || n > 100 {
		return Errorf(BadRequest, "%s is %d; it runs from 0 to 100", name, n)
	}
	return nil
}

// checkTime refuses a time that could be read but not written back.
func checkTime(name string, t time.Time) error {
	var buffer [len(time.RFC3339Nano)]byte
	if _, err := t.AppendText(buffer[:0]); err != nil {
		return Errorf(BadRequest, "%s is out of range; write it like 2027-03-10T09:30:00+01:00", name)
	}
	return nil
}

// withTags returns tags and, trimmed, those of more that it lacks in any case.
func withTags(tags, more []string) []string {
	tags = slices.Clip(tags)
	for _, tag := range more {
		if tag = strings.TrimSpace(tag); tag != "" && !hasTag(tags, tag) && len(tags) < MaxTags {
			tags = append(tags, tag)
		}
	}
	return tags
}

func hasTag(tags []string, tag string) bool {
	return slices.ContainsFunc(tags, func(t string) bool { return strings.EqualFold(t, tag) })
}
