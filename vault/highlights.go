package vault

import (
	"iter"
	"unicode/utf8"
)

// Bounds of a token budget.
const (
	DefaultBudget = 800
	MaxBudget     = 32000
)

// Focus asks for the memories most worth knowing, within a budget of tokens.
type Focus struct {
	Query     string `json:"query,omitempty"`
	MaxTokens int    `json:"max_tokens,omitempty"`
	Space     string `json:"space,omitempty"`
}

// Highlights is the answer to a Focus.
type Highlights struct {
	Memories []Memory `json:"memories"`
	Tokens   int      `json:"tokens"` // an estimate of what they take
	Total    int      `json:"total"`  // how many memories the caller can read
}

// Highlights chooses readable memories by the query, pinning, importance and
// recency. It reveals nothing that List would not.
func (v *Vault) Highlights(c Caller, f Focus) (Highlights, error) {
	vector := v.vectorOf(c, f.Query)
	return view(v, c, granted, actContext, func(tx *txn) (Highlights, error) {
		list, err := tx.readableShelves(f.Space)
		if err != nil {
			return Highlights{}, err
		}
		return tx.highlights(list, f, vector)
	})
}

// highlights fills the budget from the given shelves, with at most a page.
// A memory that does not fit is passed over, never cut.
func (tx *txn) highlights(list []*shelf, f Focus, vector []float32) (Highlights, error) {
	out := Highlights{Memories: []Memory{}}
	if f.MaxTokens == 0 {
		f.MaxTokens = DefaultBudget
	}
	if f.MaxTokens < 0 || f.MaxTokens > MaxBudget {
		return out, Errorf(BadRequest, "max_tokens is %d; it runs from 1 to %d", f.MaxTokens, MaxBudget)
	}
	if err := tx.ask(f.Query); err != nil {
		return out, err
	}
	for _, s := range list {
		out.Total += s.written.Len()
	}
	seen := map[*record]bool{}
	for r := range tx.worthKnowing(list, f.Query, vector) {
		if cost := tokensOf(r); !seen[r] && out.Tokens+cost <= f.MaxTokens {
			out.Memories, out.Tokens = append(out.Memories, tx.show(r)), out.Tokens+cost
		}
		seen[r] = true
		if len(out.Memories) == MaxPage || len(seen) == 2*MaxPage || f.MaxTokens-out.Tokens <= tokensPerLine {
			break
		}
	}
	return out, nil
}

// worthKnowing yields what is pinned, then what matches the query best, then the
// rest by importance and recency. The best match comes before all, so that pins
// cannot crowd it out. It may yield a memory twice.
func (tx *txn) worthKnowing(list []*shelf, query string, vector []float32) iter.Seq[*record] {
	return func(yield func(*record) bool) {
		hits := tx.search(list, query, vector, Filter{}, DefaultPage)
		if len(hits) > 0 && !yield(tx.memories.bySeq[hits[0].Ref]) {
			return
		}
		for r := range byWeight(list) {
			for ; !r.Pinned && len(hits) > 0; hits = hits[1:] {
				if !yield(tx.memories.bySeq[hits[0].Ref]) {
					return
				}
			}
			if !yield(r) {
				return
			}
		}
	}
}

// tokensPerLine covers a bullet's marks, with the one for a dispute.
const tokensPerLine = 4

// tokensOf is what a memory costs once it is set in a prompt.
func tokensOf(r *record) int {
	return EstimateTokens(r.Content) + EstimateTokens(string(r.Category)) + tokensPerLine
}

// EstimateTokens guesses a text's length for a language model: a token for
// four ASCII characters, and one for each other character.
func EstimateTokens(text string) int {
	quarters := 0
	for _, r := range text {
		if quarters++; r >= utf8.RuneSelf {
			quarters += 3
		}
	}
	return (quarters + 3) / 4
}
