package vault

import (
	"iter"

	"locket/vault/access"
)

// The orders of a list.
const (
	OldestFirst = "oldest" // the order of writing; the default
	NewestFirst = "newest"
)

// Listing asks for a page of memories in the order of writing.
type Listing struct {
	Filter
	Order  string `json:"order,omitempty"`
	Limit  int    `json:"limit,omitempty"`
	Cursor string `json:"cursor,omitempty"`
	// Retired asks for the retired memories instead. Only the owner may.
	Retired bool `json:"retired,omitempty"`
}

// List pages through the readable memories.
func (v *Vault) List(c Caller, l Listing) (Page, error) {
	return view(v, c, granted, actList, func(tx *txn) (Page, error) { return tx.list(l) })
}

func (tx *txn) list(l Listing) (Page, error) {
	records, err := tx.walk(l)
	limit, badLimit := tx.pageSize(l.Limit)
	if err := firstError(err, badLimit); err != nil {
		return Page{}, err
	}
	page := Page{Memories: []Memory{}}
	var last uint64
	for r := range records {
		if !l.keeps(r) {
			continue
		}
		if len(page.Memories) == limit {
			page.NextCursor = tx.cursor(last)
			break
		}
		page.Memories, last = append(page.Memories, tx.show(r)), r.Seq
	}
	return page, nil
}

// walk returns the memories of the listing's shelves, from its cursor on.
func (tx *txn) walk(l Listing) (iter.Seq[*record], error) {
	list, err := tx.filteredShelves(l.Filter)
	after, badCursor := tx.position(l.Cursor)
	if err := firstError(err, badCursor); err != nil {
		return nil, err
	}
	if l.Order != "" && l.Order != OldestFirst && l.Order != NewestFirst {
		return nil, Errorf(BadRequest, "order is %.40q; it can be %s or %s", l.Order, OldestFirst, NewestFirst)
	}
	if !l.Retired {
		return inOrder(list, after, l.Order == NewestFirst), nil
	}
	if !tx.owner {
		return nil, Errorf(Forbidden, "only the owner sees retired memories")
	}
	pattern, err := l.pattern()
	return func(yield func(*record) bool) {
		for r := range merge([]*ordered{tx.memories.retired}, writtenBefore, pivot(after), l.Order == NewestFirst) {
			if r.Space == l.Space && pattern.Matches(r.Category) && !yield(r) {
				return
			}
		}
	}, err
}

// CategoryCount is how many current memories a category holds.
type CategoryCount struct {
	Category access.Category `json:"category"`
	Count    int             `json:"count"`
}

// Categories counts the owner's personal memories.
func (v *Vault) Categories(c Caller, _ Nothing) ([]CategoryCount, error) {
	return view(v, c, ownerOnly, unlogged, func(tx *txn) ([]CategoryCount, error) { return tx.categories(), nil })
}

// categories counts the personal memories that the caller may read.
func (tx *txn) categories() []CategoryCount {
	counts := []CategoryCount{}
	for _, s := range tx.personalShelves() {
		counts = append(counts, CategoryCount{Category: s.category, Count: s.written.Len()})
	}
	return counts
}
