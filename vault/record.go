package vault

import (
	"time"

	"locket/vault/access"
	"locket/vault/conflict"
	"locket/vault/search"
)

// Defaults of a memory's fields.
const (
	KindFact          = "fact"
	KindEvent         = "event" // something that happened or was said; it never conflicts
	DefaultConfidence = 80
	DefaultImportance = 50
)

// record is a memory as the vault keeps it. A record is never changed once it
// is saved: a change saves a copy.
type record struct {
	ID         string
	Seq        uint64
	Space      string // empty for personal memory
	Category   access.Category
	Content    string
	Kind       string
	Key        string
	Thread     string
	Tags       []string
	Confidence int
	Importance int
	OccurredAt time.Time
	CreatedAt  time.Time
	ExpiresAt  time.Time
	Writer     string // the actor who first wrote it
	Editor     string // the actor who last changed its text, if any did
	Confirmed  bool   // the owner wrote or confirmed it
	Pinned     bool
	Revisions  int // how many changes its history holds
	Retired    *retirement
}

// retirement says why a memory is hidden from all agents.
type retirement struct {
	At     time.Time
	By     string
	Reason string
}

// current reports whether r exists and is not retired.
func (r *record) current() bool { return r != nil && r.Retired == nil }

func (r *record) copy() *record {
	next := *r
	return &next
}

func (r *record) shelf() search.Shelf {
	return search.Shelf{Space: r.Space, Category: string(r.Category)}
}

func (r *record) doc() search.Doc {
	return search.Doc{
		Ref: r.Seq, Shelf: r.shelf(), Text: r.Content, Key: r.Key, Kind: r.Kind, Thread: r.Thread,
		Tags: r.Tags, Importance: r.Importance, Pinned: r.Pinned, OccurredAt: r.OccurredAt,
	}
}

func (r *record) statement() conflict.Statement {
	return conflict.Statement{Ref: r.Seq, Space: r.Space, Category: string(r.Category), Text: r.Content, Key: r.Key}
}

func (r *record) side() conflict.Side {
	return conflict.Side{Owner: r.Confirmed, Confidence: r.Confidence, OccurredAt: r.OccurredAt}
}
