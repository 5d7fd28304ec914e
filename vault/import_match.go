package vault

import (
	"cmp"
	"hash/maphash"
	"slices"
	"strings"

	"locket/vault/access"
	"locket/vault/conflict"
)

// lacking is what a row leaves to the vault, and so cannot be compared by.
type lacking uint8

const (
	lacksCategory lacking = 1 << iota // the vault files it, and may file it elsewhere next time
	lacksTime                         // an event, which gets the time of the import
)

var (
	textSeeds      = [2]maphash.Seed{maphash.MakeSeed(), maphash.MakeSeed()}
	straightQuotes = strings.NewReplacer("‘", "'", "’", "'", "“", `"`, "”", `"`)
)

// textGist is equal for texts that repeat one another, also after an editor curled their quotes.
func textGist(text string) gist {
	if text = conflict.Fold(text); strings.Contains(text, "\xe2\x80") {
		text = straightQuotes.Replace(text)
	}
	return gist{maphash.String(textSeeds[0], text), maphash.String(textSeeds[1], text)}
}

// acquaintance finds the memory that a row repeats. It reaches further than
// twin does, to retired memories and earlier versions, so that importing a file
// again does not bring back what has since been corrected, moved or outvoted.
// It is built for one import and then dropped.
type acquaintance struct {
	ways  []lacking // how the import's rows need to be compared
	known map[gist]acquainted
}

// acquainted is a memory that says, or once said, what a row says.
type acquainted struct {
	id     string
	edited bool // its text is another now
	past   bool // it is edited or retired
}

func (tx *txn) acquaint(arrivals []arrival) (*acquaintance, error) {
	q := &acquaintance{known: make(map[gist]acquainted, len(arrivals))}
	for i := range arrivals {
		if !slices.Contains(q.ways, arrivals[i].lacks) {
			q.ways = append(q.ways, arrivals[i].lacks)
		}
	}
	for _, r := range tx.memories.byID {
		text := textGist(r.Content)
		q.learn(r, text, acquainted{id: r.ID, past: !r.current()})
		if r.Revisions == 0 || r.Revisions == 1 && !r.current() {
			continue // it has never been otherwise
		}
		steps, err := tx.steps(r)
		if err != nil {
			return nil, err
		}
		for _, s := range steps {
			if earlier := textGist(s.after.Content); earlier != text || s.after.Category != r.Category {
				q.learn(s.after, earlier, acquainted{id: r.ID, edited: earlier != text, past: earlier != text || !r.current()})
			}
		}
	}
	return q, nil
}

func (q *acquaintance) learn(r *record, text gist, as acquainted) {
	for _, way := range q.ways {
		key := matchKey(r, text, way)
		if before, ok := q.known[key]; !ok || before.past && !as.past {
			q.known[key] = as
		}
	}
}

func (q *acquaintance) find(a *arrival) (acquainted, bool) {
	match, ok := q.known[matchKey(a.record, a.text, a.lacks)]
	return match, ok
}

// matchKey joins all that clashes.gist joins, so a row with no match has no twin.
func matchKey(r *record, text gist, way lacking) gist {
	said := struct {
		space    string
		category access.Category
		at       int64
		event    bool
		way      lacking
	}{space: r.Space, event: r.Kind == KindEvent, way: way}
	if way&lacksCategory == 0 {
		said.category = r.Category
	}
	if said.event && way&lacksTime == 0 {
		said.at = cmp.Or(r.OccurredAt, r.CreatedAt).UnixMicro()
	}
	return gist{text[0] ^ maphash.Comparable(textSeeds[0], said), text[1] ^ maphash.Comparable(textSeeds[1], said)}
}
