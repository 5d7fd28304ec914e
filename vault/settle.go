package vault

import (
	"slices"
	"time"

	"locket/crypto"
	"locket/vault/conflict"
)

// settling says how a memory's conflicts are dealt with.
type settling int

const (
	byRules  settling = iota // the vault decides what it safely can, and asks the rest
	byAsking                 // every conflict becomes a question; nothing is retired
)

// settle deals with the conflicts of a memory that was just saved. The outcome
// depends only on memories that the writer can read: the rules never let a
// hidden one win or lose.
func (tx *txn) settle(r *record, how settling) Outcome {
	type ruling struct {
		rival   *record
		verdict conflict.Verdict
		reason  string
	}
	var rulings []ruling
	for _, rival := range tx.rivals(r) {
		verdict, reason := conflict.Ask, "both cannot be true"
		if how == byRules {
			verdict, reason = tx.rule(rival, r)
		}
		rulings = append(rulings, ruling{rival, verdict, reason})
	}
	if i := slices.IndexFunc(rulings, func(r ruling) bool { return r.verdict == conflict.OldWins }); i >= 0 {
		tx.decide(rulings[i].rival, r, rulings[i].reason)
		return Outweighed
	}
	outcome := Added
	for _, ruled := range rulings {
		if ruled.verdict == conflict.NewWins {
			tx.decide(r, ruled.rival, ruled.reason)
			outcome = Replaced
		} else {
			tx.raise(ruled.rival, r, ruled.reason)
		}
	}
	if len(rulings) > 0 && tx.disputed(r) {
		return Disputed
	}
	return outcome
}

// rule applies the rules of conflicts to one pair.
func (tx *txn) rule(old, r *record) (conflict.Verdict, string) {
	newer := r.side()
	newer.Owner = tx.owner
	verdict, reason := conflict.Settle(conflict.Case{
		Old: old.side(), New: newer, SameCategory: old.Category == r.Category, WriterReadsOld: tx.reads(old),
	})
	if verdict == conflict.NewWins && old.Space != "" && tx.inSpace(old.Space, spaceChange, old) != nil {
		return conflict.Ask, "the writer may not change the earlier memory"
	}
	return verdict, reason
}

// decision is a conflict that the vault settled by itself.
type decision struct {
	ID       string    `json:"id"`
	Time     time.Time `json:"time"`
	WinnerID string    `json:"winner_id"`
	LoserID  string    `json:"loser_id"`
	Reason   string    `json:"reason"`
}

var decisions = newTable("decision", func(d decision) []string { return []string{d.WinnerID, d.LoserID} })

func (tx *txn) decide(winner, loser *record, reason string) {
	tx.retire(loser, "it conflicts with "+winner.ID+": "+reason)
	d := decision{ID: crypto.NewID(), Time: tx.now, WinnerID: winner.ID, LoserID: loser.ID, Reason: reason}
	decisions.put(tx, d.ID, d)
}

// Decision is a conflict that the vault settled by itself, as the owner sees it.
type Decision struct {
	ID     string    `json:"id"`
	Time   time.Time `json:"time"`
	Winner Memory    `json:"winner"`
	Loser  Memory    `json:"loser"`
	Reason string    `json:"reason"`
}

// Window is a part of a list. A zero Limit means the largest page.
type Window struct {
	Offset int `json:"offset,omitempty"`
	Limit  int `json:"limit,omitempty"`
}

func cut[T any](list []T, w Window) []T {
	if w.Limit <= 0 || w.Limit > MaxOwnerPage {
		w.Limit = MaxOwnerPage
	}
	list = list[min(max(w.Offset, 0), len(list)):]
	return list[:min(w.Limit, len(list))]
}

// Decisions lists the automatic decisions that still stand, newest first.
func (v *Vault) Decisions(c Caller, w Window) ([]Decision, error) {
	return view(v, c, ownerOnly, actDecisions, func(tx *txn) ([]Decision, error) {
		standing := slices.DeleteFunc(decisions.all(tx), func(d decision) bool { return tx.memories.byID[d.LoserID].current() })
		slices.Reverse(standing)
		list := []Decision{}
		for _, d := range cut(standing, w) {
			list = append(list, Decision{
				ID: d.ID, Time: d.Time, Reason: d.Reason,
				Winner: tx.show(tx.memories.byID[d.WinnerID]), Loser: tx.show(tx.memories.byID[d.LoserID]),
			})
		}
		tx.quietIfEmpty()
		return list, nil
	})
}

// quietIfEmpty keeps the owner's look at an empty list out of the log.
func (tx *txn) quietIfEmpty() {
	if len(tx.entry.MemoryIDs) == 0 {
		tx.entry.Action = unlogged
	}
}

// Undo takes back an automatic decision. The loser comes back, and the conflict
// becomes a question.
func (v *Vault) Undo(c Caller, ref Ref) (Memory, error) {
	return update(v, c, ownerOnly, actUndo, func(tx *txn) (Memory, error) {
		d, ok := decisions.get(tx, ref.ID)
		if !ok {
			return Memory{}, Errorf(NotFound, "no decision has the id %.40q; see `locket decisions`", ref.ID)
		}
		decisions.delete(tx, d.ID)
		loser := tx.memories.byID[d.LoserID]
		if !loser.current() {
			loser = tx.restore(loser, loser, "the owner undid the decision")
		}
		return tx.show(loser), nil
	})
}
