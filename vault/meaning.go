package vault

import (
	"context"

	"locket/vault/access"
	"locket/vault/filing"
)

// meaning is the state of search by meaning in an unlocked vault.
type meaning struct{}

func newMeaning() *meaning { return &meaning{} }

// MeaningStatus says how search by meaning stands.
type MeaningStatus struct {
	Indexing bool `json:"indexing"`
}

// meaningStatus is called with the vault's life held; v.open may be nil.
func (v *Vault) meaningStatus() MeaningStatus { return MeaningStatus{} }

// keepMeaning runs in the background from unlocking until ctx ends.
func (v *Vault) keepMeaning(context.Context, *state) {}

// swapped is told of each change of a memory, and of its rollback, under the
// state's lock. The index has by then dropped the old record's vector.
func (m *meaning) swapped(_, _ *record) {}

// eraseVector deletes what is stored of an erased memory's meaning.
func (tx *txn) eraseVector(*record) {}

// embedQuery returns a query's vector, or nil to search by words alone. It is
// called outside every lock, before the caller has passed the gate.
func (v *Vault) embedQuery(Caller, string) []float32 { return nil }

// filer returns what files a text under a standard category. It is called, and
// its result is run, outside every lock, before the caller has passed the gate.
func (v *Vault) filer(Caller) func(text string) access.Category {
	return func(text string) access.Category { return access.Category(filing.ByRules(text)) }
}
