package vault

import (
	"hash/maphash"

	"locket/vault/access"
	"locket/vault/conflict"
)

// clashes finds the current memories that a new one repeats or contradicts.
type clashes struct {
	// repeats holds at most one memory for each gist: whatever would add a
	// second merges them instead.
	repeats   map[gist]*record
	conflicts *conflict.Index
	seeds     [2]maphash.Seed
}

// gist is equal for memories that repeat one another. It has 128 bits under
// random seeds, so that it never joins two that differ.
type gist [2]uint64

func newClashes(records []*record) *clashes {
	c := &clashes{
		repeats:   make(map[gist]*record, len(records)),
		conflicts: conflict.NewIndex(),
		seeds:     [2]maphash.Seed{maphash.MakeSeed(), maphash.MakeSeed()},
	}
	for _, r := range records {
		if r.current() {
			c.add(r)
		}
	}
	return c
}

func (c *clashes) gist(r *record) gist {
	said := struct {
		space, text string
		category    access.Category
		event       bool
		at          int64
	}{space: r.Space, text: conflict.Fold(r.Content), category: r.Category}
	if r.Kind == KindEvent {
		said.event, said.at = true, r.OccurredAt.UnixMicro()
	}
	return gist{maphash.Comparable(c.seeds[0], said), maphash.Comparable(c.seeds[1], said)}
}

func (c *clashes) add(r *record) {
	c.repeats[c.gist(r)] = r
	if r.Kind != KindEvent {
		c.conflicts.Add(r.statement())
	}
}

func (c *clashes) remove(r *record) {
	if g := c.gist(r); c.repeats[g] == r {
		delete(c.repeats, g)
	}
	if r.Kind != KindEvent {
		c.conflicts.Remove(r.statement())
	}
}

// twin returns the other current memory that r repeats, or nil.
func (tx *txn) twin(r *record) *record {
	c := tx.clashes()
	if twin := c.repeats[c.gist(r)]; twin != nil && twin.ID != r.ID {
		return twin
	}
	return nil
}

// rivals returns the current memories that r contradicts, oldest first.
func (tx *txn) rivals(r *record) []*record {
	if r.Kind == KindEvent {
		return nil
	}
	var rivals []*record
	for _, seq := range tx.clashes().conflicts.Find(r.statement()) {
		rivals = append(rivals, tx.memories.bySeq[seq])
	}
	return rivals
}
