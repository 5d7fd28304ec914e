package vault

import (
	"cmp"
	"iter"
	"maps"
	"slices"
	"sync/atomic"

	"github.com/tidwall/btree"

	"locket/vault/access"
)

// ordered is a sorted set of records. The state's lock guards it.
type ordered = btree.BTreeG[*record]

func newOrdered(less func(a, b *record) bool) *ordered {
	return btree.NewBTreeGOptions(less, btree.Options{NoLocks: true})
}

func writtenBefore(a, b *record) bool { return a.Seq < b.Seq }

// weighsLess orders by pinning, then importance, then the order of writing.
func weighsLess(a, b *record) bool {
	switch {
	case a.Pinned != b.Pinned:
		return b.Pinned
	case a.Importance != b.Importance:
		return a.Importance < b.Importance
	}
	return writtenBefore(a, b)
}

func expiresBefore(a, b *record) bool {
	if c := a.ExpiresAt.Compare(b.ExpiresAt); c != 0 {
		return c < 0
	}
	return writtenBefore(a, b)
}

// shelf is the current memories of one category in one space: the unit that a
// caller can read or not.
type shelf struct {
	space    string
	category access.Category
	written  *ordered
	weighted *ordered
}

// shelves holds every memory, and the orders in which operations walk them.
type shelves struct {
	byID     map[string]*record // retired ones too
	bySeq    map[uint64]*record // current ones only
	bySpace  map[string]map[access.Category]*shelf
	retired  *ordered
	expiring *ordered
	// nextExpiry is in Unix seconds, or zero. It is read without the lock.
	nextExpiry atomic.Int64
}

func newShelves(size int) *shelves {
	return &shelves{
		byID:     make(map[string]*record, size),
		bySeq:    make(map[uint64]*record, size),
		bySpace:  map[string]map[access.Category]*shelf{},
		retired:  newOrdered(writtenBefore),
		expiring: newOrdered(expiresBefore),
	}
}

func (ss *shelves) add(r *record) {
	ss.byID[r.ID] = r
	if !r.current() {
		ss.retired.Set(r)
		return
	}
	ss.bySeq[r.Seq] = r
	if ss.bySpace[r.Space] == nil {
		ss.bySpace[r.Space] = map[access.Category]*shelf{}
	}
	s := ss.bySpace[r.Space][r.Category]
	if s == nil {
		s = &shelf{r.Space, r.Category, newOrdered(writtenBefore), newOrdered(weighsLess)}
		ss.bySpace[r.Space][r.Category] = s
	}
	s.written.Load(r) // Load is Set, with a short cut for the last place
	s.weighted.Load(r)
	if !r.ExpiresAt.IsZero() {
		ss.expiring.Set(r)
		ss.noteExpiry()
	}
}

func (ss *shelves) remove(r *record) {
	delete(ss.byID, r.ID)
	if !r.current() {
		ss.retired.Delete(r)
		return
	}
	delete(ss.bySeq, r.Seq)
	s := ss.bySpace[r.Space][r.Category]
	s.written.Delete(r)
	s.weighted.Delete(r)
	if s.written.Len() == 0 {
		delete(ss.bySpace[r.Space], r.Category)
	}
	if !r.ExpiresAt.IsZero() {
		ss.expiring.Delete(r)
		ss.noteExpiry()
	}
}

func (ss *shelves) noteExpiry() {
	var next int64
	if r, ok := ss.expiring.Min(); ok {
		next = r.ExpiresAt.Unix()
	}
	ss.nextExpiry.Store(next)
}

// in lists a space's shelves by category.
func (ss *shelves) in(space string) []*shelf {
	byCategory := ss.bySpace[space]
	list := make([]*shelf, 0, len(byCategory))
	for _, category := range slices.Sorted(maps.Keys(byCategory)) {
		list = append(list, byCategory[category])
	}
	return list
}

// counts is the number of current memories in each category of a space.
func (ss *shelves) counts(space string) map[access.Category]int {
	counts := map[access.Category]int{}
	for category, s := range ss.bySpace[space] {
		counts[category] = s.written.Len()
	}
	return counts
}

// inOrder walks shelves in the order of writing, or against it, starting after
// the memory numbered after (zero: at the start).
func inOrder(list []*shelf, after uint64, newestFirst bool) iter.Seq[*record] {
	sets := make([]*ordered, len(list))
	for i, s := range list {
		sets[i] = s.written
	}
	return merge(sets, writtenBefore, pivot(after), newestFirst)
}

// byWeight walks shelves from the weightiest memory down.
func byWeight(list []*shelf) iter.Seq[*record] {
	sets := make([]*ordered, len(list))
	for i, s := range list {
		sets[i] = s.weighted
	}
	return merge(sets, weighsLess, nil, true)
}

func pivot(seq uint64) *record {
	if seq == 0 {
		return nil
	}
	return &record{Seq: seq}
}

// merge walks sets that share one order as if they were one, starting past the
// record after, if there is one.
func merge(sets []*ordered, less func(a, b *record) bool, after *record, descending bool) iter.Seq[*record] {
	return func(yield func(*record) bool) {
		cursors := btree.NewBTreeGOptions(func(a, b *setCursor) bool {
			return a != b && less(a.Item(), b.Item()) != descending
		}, btree.Options{NoLocks: true})
		for _, set := range sets {
			if c := (&setCursor{set.Iter(), descending}); c.start(after, less) {
				cursors.Set(c)
			}
		}
		for c, ok := cursors.PopMin(); ok && yield(c.Item()); c, ok = cursors.PopMin() {
			if c.step() {
				cursors.Set(c)
			}
		}
	}
}

type setCursor struct {
	btree.IterG[*record]
	descending bool
}

func (c *setCursor) start(after *record, less func(a, b *record) bool) bool {
	switch {
	case after == nil && c.descending:
		return c.Last()
	case after == nil:
		return c.First()
	case !c.Seek(after): // all lie before it
		return c.descending && c.Last()
	case c.descending || !less(after, c.Item()):
		return c.step()
	}
	return true
}

func (c *setCursor) step() bool {
	if c.descending {
		return c.Prev()
	}
	return c.Next()
}

// sortByWriting sorts copies of the numbers, as records lie all over the heap.
func sortByWriting(records []*record) {
	type numbered struct {
		seq    uint64
		record *record
	}
	order := make([]numbered, len(records))
	for i, r := range records {
		order[i] = numbered{r.Seq, r}
	}
	slices.SortFunc(order, func(a, b numbered) int { return cmp.Compare(a.seq, b.seq) })
	for i, n := range order {
		records[i] = n.record
	}
}
