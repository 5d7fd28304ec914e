package vault

import (
	"bytes"
	"cmp"
	"slices"
	"strings"
	"time"

	"locket/vault/access"
)

// Patch changes a memory. A field that is left out stays as it is.
type Patch struct {
	ID         string     `json:"id"`
	Content    *string    `json:"content,omitempty"`
	Category   *string    `json:"category,omitempty"`
	Scope      *string    `json:"scope,omitempty"` // another name for Category
	Kind       *string    `json:"kind,omitempty"`
	Key        *string    `json:"key,omitempty"`
	Tags       *[]string  `json:"tags,omitempty"`
	Confidence *int       `json:"confidence,omitempty"`
	Importance *int       `json:"importance,omitempty"`
	Thread     *string    `json:"thread,omitempty"`
	OccurredAt *time.Time `json:"occurred_at,omitempty"`
	ExpiresAt  NewExpiry  `json:"expires_at,omitzero"`
	Pinned     *bool      `json:"pinned,omitempty"` // only the owner may
}

// NewExpiry tells JSON's null, which takes an expiry away, from no change.
type NewExpiry struct {
	Set bool
	At  time.Time // zero: never
}

// MarshalJSON writes the time, or null.
func (e NewExpiry) MarshalJSON() ([]byte, error) { return mustJSON(optional(e.At)), nil }

// UnmarshalJSON reads a time, or null.
func (e *NewExpiry) UnmarshalJSON(data []byte) error {
	*e = NewExpiry{Set: true}
	if bytes.Equal(data, []byte("null")) {
		return nil
	}
	return e.At.UnmarshalJSON(data)
}

// apply returns a checked copy of r with the patch's changes.
func (p Patch) apply(r *record) (*record, error) {
	next := r.copy()
	assign(&next.Content, p.Content)
	assign(&next.Kind, p.Kind)
	assign(&next.Key, p.Key)
	assign(&next.Tags, p.Tags)
	assign(&next.Confidence, p.Confidence)
	assign(&next.Importance, p.Importance)
	assign(&next.Thread, p.Thread)
	assign(&next.OccurredAt, p.OccurredAt)
	assign(&next.Pinned, p.Pinned)
	if p.ExpiresAt.Set {
		next.ExpiresAt = p.ExpiresAt.At
	}
	if name := cmp.Or(p.Category, p.Scope); name != nil {
		var err error
		if next.Category, err = access.ParseCategory(*name); err != nil {
			return nil, invalid(err)
		}
	}
	return next, next.tidy()
}

// Update corrects a memory and returns it. An agent's change to one that the
// owner wrote or confirmed is only proposed: it comes back as a second, disputed
// memory, and a question waits.
func (v *Vault) Update(c Caller, p Patch) (Memory, error) {
	return update(v, c, granted, actUpdate, func(tx *txn) (Memory, error) {
		r, err := tx.patch(p)
		if err != nil {
			return Memory{}, err
		}
		return tx.show(r), nil
	})
}

// Move names memories and the category to move them to.
type Move struct {
	IDs      []string `json:"ids"`
	Category string   `json:"category"`
}

// Move puts memories in another category, all or none.
func (v *Vault) Move(c Caller, m Move) (Refs, error) {
	return update(v, c, ownerOnly, actUpdate, func(tx *txn) (Refs, error) {
		for _, id := range m.IDs {
			r, err := tx.patch(Patch{ID: id, Category: &m.Category})
			if err != nil {
				return Refs{}, err
			}
			tx.note(r)
		}
		return tx.noted(), nil
	})
}

// noted returns the memories that the audit entry names.
func (tx *txn) noted() Refs { return Refs{IDs: append([]string{}, tx.entry.MemoryIDs...)} }

func (tx *txn) patch(p Patch) (*record, error) {
	old, err := tx.writable(p.ID, spaceChange)
	if err != nil {
		return nil, err
	}
	next, err := p.apply(old)
	switch {
	case err != nil:
		return nil, err
	case !old.current():
		return nil, Errorf(BadRequest, "this memory is retired; bring it back first with `locket unretire %s`", old.ID)
	case next.Pinned != old.Pinned && !tx.owner:
		return nil, Errorf(Forbidden, "only the owner pins a memory; raise its importance instead")
	case len(differences(old, next)) == 0:
		return old, nil
	}
	if old.Space != "" && !next.ExpiresAt.IsZero() && !next.ExpiresAt.Equal(old.ExpiresAt) {
		// To set an expiry is to retract, only later.
		if err := tx.inSpace(old.Space, spaceRetire, old); err != nil {
			return nil, err
		}
	}
	if old.Space == "" {
		if err := tx.mayWrite(next.Category); err != nil {
			return nil, err
		}
		if !tx.scopes.Reads(next.Category) {
			return nil, Errorf(Forbidden, "this grant cannot read %q, so it cannot move a memory there", next.Category)
		}
	}
	if old.Confirmed && !tx.owner {
		return tx.proposeCorrection(old, next), nil
	}
	return tx.correct(old, next), nil
}

// correct saves next as the new version of old, and returns the memory that
// then holds its text.
func (tx *txn) correct(old, next *record) *record {
	if twin := tx.twin(next); twin != nil {
		tx.retire(old, "a change made it a repeat of "+twin.ID)
		return tx.absorb(twin, next)
	}
	if next.Content != old.Content {
		next.Editor, next.Confirmed = tx.actor(), tx.owner
	}
	tx.revise(old, next, Edited, "changed "+strings.Join(differences(old, next), ", "))
	if next.Content != old.Content || next.Key != old.Key || next.Kind != old.Kind {
		tx.closeQuestions(next)
		tx.settle(next, byRules)
	}
	return tx.memories.byID[next.ID]
}

// proposeCorrection keeps an agent's version beside the owner's, and asks.
func (tx *txn) proposeCorrection(old, next *record) *record {
	const why = "an agent wants to change what you wrote or confirmed"
	if twin := tx.twin(next); twin != nil {
		tx.raise(old, twin, why)
		return twin
	}
	for _, q := range questions.find(tx, old.ID) {
		if waiting := tx.memories.byID[q.NewID]; q.OldID == old.ID && waiting.Writer == tx.actor() &&
			waiting.Content == next.Content && waiting.Category == next.Category && !waiting.Confirmed {
			tx.retire(waiting, "its writer proposed it anew")
		}
	}
	next.ID, next.Writer, next.Editor, next.CreatedAt = "", "", "", time.Time{}
	next.Confirmed, next.Pinned, next.Revisions = false, false, 0
	tx.stamp(next)
	tx.add(next, byAsking)
	tx.raise(old, next, why)
	return next
}

// differences names the fields that a caller can set in which two versions differ.
func differences(a, b *record) []string {
	var names []string
	for _, field := range []struct {
		name string
		same bool
	}{
		{"content", a.Content == b.Content}, {"category", a.Category == b.Category}, {"kind", a.Kind == b.Kind},
		{"key", a.Key == b.Key}, {"tags", slices.Equal(a.Tags, b.Tags)}, {"confidence", a.Confidence == b.Confidence},
		{"importance", a.Importance == b.Importance}, {"thread", a.Thread == b.Thread},
		{"occurred_at", a.OccurredAt.Equal(b.OccurredAt)}, {"expires_at", a.ExpiresAt.Equal(b.ExpiresAt)},
		{"pinned", a.Pinned == b.Pinned}, {"confirmed", a.Confirmed == b.Confirmed},
	} {
		if !field.same {
			names = append(names, field.name)
		}
	}
	return names
}
