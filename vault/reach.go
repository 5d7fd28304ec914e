package vault

import (
	"slices"
	"strings"

	"locket/vault/access"
)

// This file decides which memories a caller reaches. Scopes decide for personal
// memory and spaces_gate.go for spaces; neither has a say in the other.

// reads reports whether the caller may see r.
func (tx *txn) reads(r *record) bool {
	switch {
	case !r.current():
		return tx.owner
	case r.Space != "":
		return tx.inSpace(r.Space, spaceRead, r) == nil
	}
	return tx.scopes.Reads(r.Category)
}

// readable finds a memory. A hidden one gives the same error as a missing one.
func (tx *txn) readable(id string) (*record, error) {
	if tx.entry.Asked == "" && len(id) <= MaxLabel {
		tx.entry.Asked = id
	}
	r := tx.memories.byID[id]
	if r == nil || !tx.reads(r) {
		return nil, errNoMemory
	}
	return r, nil
}

// writable finds a memory that the caller may both read and act on.
func (tx *txn) writable(id string, act spaceAct) (*record, error) {
	r, err := tx.readable(id)
	switch {
	case err != nil:
		return nil, err
	case r.Space != "":
		return r, tx.inSpace(r.Space, act, r)
	}
	return r, tx.mayWrite(r.Category)
}

// mayWrite refuses a personal category outside the caller's write scopes.
func (tx *txn) mayWrite(c access.Category) error {
	if tx.scopes.Writes(c) {
		return nil
	}
	tx.noteCategory(c)
	has := tx.scopes.Patterns(access.MemoryWrite)
	if len(has) == 0 {
		return Errorf(Forbidden, "this grant cannot write to %q (it has no memory:write scope)", c)
	}
	return Errorf(Forbidden, "this grant cannot write to %q (it can write to: %s)", c, strings.Join(has, ", "))
}

// readableShelves lists the shelves that the caller may read: of personal
// memory if space is empty.
func (tx *txn) readableShelves(space string) ([]*shelf, error) {
	if space == "" {
		if len(tx.scopes.Patterns(access.MemoryRead)) == 0 {
			return nil, errNoRead
		}
		return tx.personalShelves(), nil
	}
	space, err := tx.enter(space, spaceRead)
	if err != nil {
		return nil, err
	}
	return tx.memories.in(space), nil
}

// personalShelves lists the personal shelves that the caller may read, if any.
func (tx *txn) personalShelves() []*shelf {
	return slices.DeleteFunc(tx.memories.in(""), func(s *shelf) bool { return !tx.scopes.Reads(s.category) })
}

// enter resolves a space's path and checks that the caller may act there.
func (tx *txn) enter(path string, act spaceAct) (string, error) {
	if err := within("space", path, MaxURL); err != nil {
		return "", err
	}
	tx.entry.Space = path
	space, err := tx.resolveSpace(path)
	if err != nil {
		return "", err
	}
	return space, tx.inSpace(space, act, nil)
}
