package vault

import (
	"testing"

	"locket/vault/model"
	"locket/vault/store"
)

// UseRelease puts another model in MiniLM's place for one test, which must not
// be parallel.
func UseRelease(t *testing.T, r model.Release) {
	was := release
	release = r
	t.Cleanup(func() { release = was })
}

// HoldEmbedding stops vectors from being made until the result is called.
func (v *Vault) HoldEmbedding() (resume func()) {
	m := v.open.meaning
	m.turn.Lock()
	return m.turn.Unlock
}

// StoredVectors returns the vectors in the store, by memory id.
func (v *Vault) StoredVectors() (map[string]string, error) {
	stored := map[string]string{}
	return stored, v.open.store.Scan(store.Vector, store.Range{}, func(id string, value []byte) (bool, error) {
		stored[id] = string(value)
		return true, nil
	})
}

// StoreVector overwrites a memory's stored vector.
func (v *Vault) StoreVector(id, value string) error {
	return v.open.store.Commit([]store.Change{{Kind: store.Vector, ID: id, Value: []byte(value)}})
}
