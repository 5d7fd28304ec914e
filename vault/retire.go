package vault

import (
	"fmt"
	"slices"
	"time"
)

// retire hides a current memory from all agents, and returns it as it then is.
func (tx *txn) retire(r *record, reason string) *record {
	next := r.copy()
	next.Retired = &retirement{At: tx.now, By: tx.actor(), Reason: reason}
	tx.closeQuestions(r)
	tx.revise(r, next, Retired, reason)
	return next
}

// restore makes version, which is r or an earlier version of it, current again.
// It displaces no memory but a repeat of itself: conflicts become questions.
func (tx *txn) restore(r, version *record, note string) *record {
	next := version.copy()
	next.Retired = nil
	if !next.ExpiresAt.After(tx.now) {
		next.ExpiresAt = time.Time{}
	}
	if twin := tx.twin(next); twin != nil {
		next.Confirmed, next.Pinned = next.Confirmed || twin.Confirmed, next.Pinned || twin.Pinned
		next.Tags = withTags(next.Tags, twin.Tags)
		tx.retire(twin, "it repeats "+r.ID+", which was restored")
	}
	tx.closeQuestions(r)
	tx.revise(r, next, Restored, note)
	tx.settle(next, byAsking)
	return next
}

// each runs do on the named memories as they are when their turn comes, and
// puts them in the audit entry.
func (tx *txn) each(ids []string, act spaceAct, do func(*record) error) (Refs, error) {
	seen := make(map[string]bool, len(ids))
	for _, id := range ids {
		if seen[id] {
			continue
		}
		seen[id] = true
		r, err := tx.writable(id, act)
		if err == nil {
			tx.note(r)
			err = do(r)
		}
		if err != nil {
			return Refs{}, err
		}
	}
	return tx.noted(), nil
}

// Retire hides memories from all agents. Restore brings them back.
func (v *Vault) Retire(c Caller, refs Refs) (Refs, error) {
	return update(v, c, ownerOnly, actRetire, func(tx *txn) (Refs, error) {
		return tx.each(refs.IDs, spaceRetire, func(r *record) error {
			if r.current() {
				tx.retire(r, "the owner retired it")
			}
			return nil
		})
	})
}

// Restoration names memories to bring back. With Version, as History numbers
// them, each goes back to that version.
type Restoration struct {
	IDs     []string `json:"ids"`
	Version int      `json:"version,omitempty"`
}

// Restore brings back retired memories, or an earlier version of one.
func (v *Vault) Restore(c Caller, in Restoration) (Refs, error) {
	return update(v, c, ownerOnly, actRestore, func(tx *txn) (Refs, error) {
		return tx.each(in.IDs, spaceChange, func(r *record) error {
			if in.Version == 0 {
				if !r.current() {
					tx.restore(r, r, "")
				}
				return nil
			}
			steps, err := tx.steps(r)
			if err != nil {
				return err
			}
			if in.Version < 1 || in.Version > len(steps) {
				return Errorf(BadRequest, "this memory has versions 1 to %d; see `locket history %s`", len(steps), r.ID)
			}
			tx.restore(r, steps[in.Version-1].after, fmt.Sprintf("back to version %d", in.Version))
			return nil
		})
	})
}

// AgentWrites names what one agent wrote since a time.
type AgentWrites struct {
	Agent  string    `json:"agent"`
	Since  time.Time `json:"since,omitzero"`
	DryRun bool      `json:"dry_run,omitempty"`
}

// TakenBack is what RetireWrites did, or would do.
type TakenBack struct {
	Retired  []string `json:"retired"`  // what the agent added
	Restored []string `json:"restored"` // what it had edited, replaced or forgotten
}

// RetireWrites takes back an agent's work in one step: what it added is
// retired, and what it edited, replaced or forgot comes back as it was.
func (v *Vault) RetireWrites(c Caller, in AgentWrites) (TakenBack, error) {
	action := actRetire
	if in.DryRun {
		action = unlogged
	}
	return update(v, c, ownerOnly, action, func(tx *txn) (TakenBack, error) {
		out := TakenBack{Retired: []string{}, Restored: []string{}}
		a, err := tx.agentNamed(in.Agent)
		if err != nil {
			return out, err
		}
		added, earlier, err := tx.workOf(a.ID, in.Since)
		if err != nil {
			return out, err
		}
		tx.entry.Asked = fmt.Sprintf("all that %s wrote since %s", a.Name, in.Since.Format(time.RFC3339))
		for _, r := range added {
			if out.Retired = append(out.Retired, r.ID); !in.DryRun {
				tx.note(tx.retire(r, "the owner took back what its writer wrote"))
			}
		}
		for _, version := range earlier {
			if out.Restored = append(out.Restored, version.ID); !in.DryRun {
				tx.note(tx.restore(tx.memories.byID[version.ID], version, "the owner took back an agent's change"))
			}
		}
		return out, nil
	})
}

// workOf finds the current memories that an actor added since a time, and the
// versions that it overwrote or retired. What the owner has confirmed stands.
func (tx *txn) workOf(actor string, since time.Time) (added, earlier []*record, err error) {
	for _, r := range tx.memories.byID {
		switch {
		case r.Writer == actor && !r.CreatedAt.Before(since) && !r.Confirmed:
			if r.current() {
				added = append(added, r)
			}
		case r.current() && r.Editor == actor && !r.Confirmed, !r.current() && r.Retired.By == actor:
			steps, err := tx.steps(r)
			if err != nil {
				return nil, nil, err
			}
			first := slices.IndexFunc(steps[1:], func(s step) bool { return s.By == actor && !s.Time.Before(since) })
			if first >= 0 {
				earlier = append(earlier, steps[first].after)
			}
		}
	}
	sortByWriting(added)
	sortByWriting(earlier)
	return added, earlier, nil
}
