package vault

import (
	"strings"

	"locket/vault/search"
)

// deepestRecall is how far paging goes into the results of one query.
const deepestRecall = 10000

// Query asks for the memories that match a text best.
type Query struct {
	Query string `json:"query"`
	Filter
	Limit  int    `json:"limit,omitempty"`
	Cursor string `json:"cursor,omitempty"`
}

// Recall ranks the readable memories by a query. With a filter and no query it
// returns the newest that the filter takes.
func (v *Vault) Recall(c Caller, q Query) (Page, error) {
	vector := v.vectorOf(c, q.Query)
	return view(v, c, granted, actRecall, func(tx *txn) (Page, error) {
		if err := tx.ask(q.Query); err != nil {
			return Page{}, err
		}
		if strings.TrimSpace(q.Query) == "" && (q.narrowsWithin() || q.Category != "" || q.Scope != "") {
			return tx.listUnranked(q)
		}
		list, err := tx.filteredShelves(q.Filter)
		limit, badLimit := tx.pageSize(q.Limit)
		skip, badCursor := skipped(q.Cursor)
		if err := firstError(err, badLimit, badCursor); err != nil {
			return Page{}, err
		}
		skip = min(skip, deepestRecall)
		hits := tx.search(list, q.Query, vector, q.Filter, skip+limit+1)
		page := Page{Memories: []Memory{}}
		if len(hits) > skip+limit && skip+limit < deepestRecall {
			page.NextCursor = skipCursor(skip + limit)
		}
		for _, hit := range hits[min(skip, len(hits)):min(skip+limit, len(hits))] {
			m := tx.show(tx.memories.bySeq[hit.Ref])
			m.Score = &hit.Score
			page.Memories = append(page.Memories, m)
		}
		return page, nil
	})
}

func (tx *txn) listUnranked(q Query) (Page, error) {
	page, err := tx.list(Listing{Filter: q.Filter, Order: NewestFirst, Limit: q.Limit, Cursor: q.Cursor})
	for i := range page.Memories {
		page.Memories[i].Score = new(0.0)
	}
	return page, err
}

// vectorOf embeds a query that is worth it. Call it before the gate.
func (v *Vault) vectorOf(c Caller, query string) []float32 {
	if len(query) > MaxQuery || strings.TrimSpace(query) == "" {
		return nil
	}
	return v.embedQuery(c, query)
}

// ask checks a query and puts it in the audit entry.
func (tx *txn) ask(query string) error {
	err := within("query", query, MaxQuery)
	if err == nil {
		tx.entry.Asked = query
	}
	return err
}

// search ranks the given shelves, by statistics drawn from them alone.
func (tx *txn) search(list []*shelf, text string, vector []float32, f Filter, limit int) []search.Hit {
	if len(list) == 0 || strings.TrimSpace(text) == "" {
		return nil
	}
	q := search.Query{Text: text, Vector: vector, Now: tx.now.Local(), Limit: limit, Shelves: make([]search.Shelf, len(list))}
	for i, s := range list {
		q.Shelves[i] = search.Shelf{Space: s.space, Category: string(s.category)}
	}
	if f.narrowsWithin() {
		q.Keep = func(ref uint64) bool { return f.keeps(tx.memories.bySeq[ref]) }
	}
	return tx.index.Search(q)
}
