package vault

import (
	"fmt"
	"slices"
	"time"

	"locket/vault/audit"
	"locket/vault/exchange"
)

const actUndoImport audit.Action = "undo_import"

// PastImport is an import that can be undone.
type PastImport struct {
	ID      string          `json:"id"`
	Time    time.Time       `json:"time"`
	Source  string          `json:"source"`
	Format  exchange.Format `json:"format"`
	Added   int             `json:"added"`
	Merged  int             `json:"merged"`
	Skipped int             `json:"skipped"`
}

// importTrace is what undoes an import. It holds no memory's text, so erasing
// need not reach it.
type importTrace struct {
	PastImport
	// An import is one transaction, so what it added has the numbers in (AfterSeq, LastSeq].
	AfterSeq uint64 `json:"after_seq"`
	LastSeq  uint64 `json:"last_seq"`
	// Tagged has, for each older memory that gained tags, the revision that added them.
	Tagged map[string]int `json:"tagged,omitempty"`
}

var importTraces = newTable[importTrace]("import", nil)

// Imports lists the imports that changed the vault and were not undone, newest first.
func (v *Vault) Imports(c Caller, _ Nothing) ([]PastImport, error) {
	return view(v, c, ownerOnly, unlogged, func(tx *txn) ([]PastImport, error) {
		list := []PastImport{}
		for _, trace := range slices.Backward(importTraces.all(tx)) {
			list = append(list, trace.PastImport)
		}
		return list, nil
	})
}

// UndoneImport is what undoing an import did.
type UndoneImport struct {
	ID     string `json:"id"`
	Source string `json:"source"`
	Erased int    `json:"erased"`
	// Kept are the ids of the import's memories that were changed or chosen since.
	Kept []string `json:"kept"`
}

// UndoImport erases what an import added; with no id, what the latest added.
// The file can bring those back, but not work done since, so a memory stays if
// it was edited, pinned, confirmed, or kept in a question.
func (v *Vault) UndoImport(c Caller, ref Ref) (UndoneImport, error) {
	return update(v, c, ownerOnly, actUndoImport, func(tx *txn) (UndoneImport, error) {
		trace, err := tx.importTrace(ref.ID)
		if err != nil {
			return UndoneImport{}, err
		}
		out := UndoneImport{ID: trace.ID, Source: trace.Source, Kept: []string{}}
		for _, r := range tx.addedBy(trace) {
			stays, err := tx.workedOn(r)
			if err != nil {
				return out, err
			}
			if stays {
				out.Kept = append(out.Kept, r.ID)
				continue
			}
			tx.note(r)
			tx.erase(r)
			out.Erased++
		}
		importTraces.delete(tx, trace.ID)
		tx.entry.Asked, tx.entry.Outcome = trace.Source, fmt.Sprintf("erased %d, kept %d", out.Erased, len(out.Kept))
		return out, tx.untag(trace)
	})
}

func (tx *txn) importTrace(id string) (importTrace, error) {
	if trace, ok := importTraces.get(tx, id); ok {
		return trace, nil
	}
	all := importTraces.all(tx)
	switch {
	case id != "":
		return importTrace{}, Errorf(NotFound, "no import has the id %.40q; see `locket import list`", id)
	case len(all) == 0:
		return importTrace{}, Errorf(NotFound, "there is no import to undo")
	}
	return all[len(all)-1], nil
}

// addedBy lists what is left of an import, newest first: the indexes shed their ends fastest.
func (tx *txn) addedBy(trace importTrace) []*record {
	var added []*record
	for _, r := range tx.memories.byID {
		if trace.AfterSeq < r.Seq && r.Seq <= trace.LastSeq {
			added = append(added, r)
		}
	}
	sortByWriting(added)
	slices.Reverse(added)
	return added
}

// workedOn reports whether a memory has changed since it was imported, other
// than by being retired or by another import's tags.
func (tx *txn) workedOn(r *record) (bool, error) {
	steps, err := tx.steps(r)
	return slices.ContainsFunc(steps[1:], func(s step) bool { return s.Change != Retired && s.Note != importTagged && s.Note != importUntagged }), err
}

// The notes that imports leave in the history of a memory that they repeat.
const (
	importTagged   = "an import added tags"
	importUntagged = "the import was undone"
)

// untag takes from older memories the tags that an import gave them.
func (tx *txn) untag(trace importTrace) error {
	for id, revision := range trace.Tagged {
		r := tx.memories.byID[id]
		if r == nil {
			continue
		}
		steps, err := tx.steps(r)
		if err != nil {
			return err
		}
		if revision >= len(steps) || steps[revision].Note != importTagged {
			continue // it was erased, and its id came back without that history
		}
		before, after := steps[revision-1].after.Tags, steps[revision].after.Tags
		next := r.copy()
		next.Tags = slices.DeleteFunc(slices.Clone(r.Tags), func(tag string) bool { return hasTag(after, tag) && !hasTag(before, tag) })
		tx.revise(r, next, Edited, importUntagged)
		tx.note(next)
	}
	return nil
}
