package vault

import (
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"locket/vault/access"
	"locket/vault/store"
)

// Change is a kind of step in a memory's life.
type Change string

// The changes.
const (
	Written   Change = "written"
	Edited    Change = "edited"
	Repeated  Change = "repeated"
	Confirmed Change = "confirmed"
	Retired   Change = "retired"
	Restored  Change = "restored"
)

// revision is one change as the store keeps it, with the record as it was
// before. Revisions are read only on demand.
type revision struct {
	Time   time.Time `json:"time"`
	By     string    `json:"by"`
	Change Change    `json:"change"`
	Note   string    `json:"note,omitempty"`
	Before []byte    `json:"before"`
}

func revisionID(memoryID string, n int) string { return fmt.Sprintf("%s%08x", memoryID, n) }

// revise saves next in the place of old, and adds the change to the history.
func (tx *txn) revise(old, next *record, change Change, note string) {
	next.Revisions = old.Revisions + 1
	rev := revision{Time: tx.now, By: tx.actor(), Change: change, Note: note, Before: old.encode()}
	tx.stage(store.Revision, revisionID(old.ID, next.Revisions), mustJSON(rev), nil)
	tx.save(old, next)
	if old.Space != "" {
		tx.revisedInSpace(old, next)
	}
}

// step is one change, with the record as it left it.
type step struct {
	revision
	after *record
}

// steps reads a memory's committed history, oldest first.
func (tx *txn) steps(r *record) ([]step, error) {
	steps := []step{{revision: revision{Time: r.CreatedAt, By: r.Writer, Change: Written}, after: r}}
	if r.Revisions == 0 {
		return steps, nil
	}
	err := tx.store.Scan(store.Revision, store.Range{Prefix: r.ID}, func(id string, value []byte) (bool, error) {
		var rev revision
		if err := json.Unmarshal(value, &rev); err != nil {
			return false, unreadable("revision", id, err)
		}
		before, err := decodeRecord(r.ID, rev.Before)
		steps[len(steps)-1].after = before
		steps = append(steps, step{revision: rev, after: r})
		return err == nil, err
	})
	return steps, err
}

// Version is a memory as one change left it.
type Version struct {
	Version  int             `json:"version"`
	Time     time.Time       `json:"time"`
	By       string          `json:"by,omitempty"`
	Change   Change          `json:"change"`
	Note     string          `json:"note,omitempty"`
	Content  string          `json:"content,omitempty"`
	Category access.Category `json:"category,omitempty"`
}

// History says who changed what in a memory, oldest first. An agent learns only
// when it was written and when its text changed: earlier texts are retired, and
// the rest could tell of other agents and of hidden memories.
func (v *Vault) History(c Caller, ref Ref) ([]Version, error) {
	return view(v, c, granted, actHistory, func(tx *txn) ([]Version, error) {
		r, err := tx.readable(ref.ID)
		if err != nil {
			return nil, err
		}
		steps, err := tx.steps(r)
		if err != nil {
			return nil, err
		}
		tx.note(r)
		if !tx.owner {
			return agentsHistory(steps, r), nil
		}
		versions := make([]Version, len(steps))
		for i, s := range steps {
			versions[i] = Version{
				Version: i + 1, Time: s.Time, By: tx.nameOf(s.By), Change: s.Change, Note: s.Note,
				Content: s.after.Content, Category: s.after.Category,
			}
		}
		return versions, nil
	})
}

// agentsHistory reaches back only as far as the memory lay where it does now.
func agentsHistory(steps []step, r *record) []Version {
	for i, s := range slices.Backward(steps) {
		if s.after.Category != r.Category {
			steps = steps[i+1:]
			break
		}
	}
	versions := []Version{{Version: 1, Time: r.CreatedAt, Change: Written}}
	for i := 1; i < len(steps); i++ {
		if steps[i].after.Content != steps[i-1].after.Content {
			versions = append(versions, Version{Version: len(versions) + 1, Time: steps[i].Time, Change: Edited})
		}
	}
	last := &versions[len(versions)-1]
	last.Content, last.Category = r.Content, r.Category
	return versions
}
