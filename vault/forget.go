package vault

import "locket/vault/store"

// Forget takes memories away, all or none. The owner erases them, with their
// history. An agent only retires them, and the owner can bring them back.
func (v *Vault) Forget(c Caller, refs Refs) (Refs, error) {
	return update(v, c, granted, actForget, func(tx *txn) (Refs, error) {
		return tx.each(refs.IDs, spaceRetire, func(r *record) error {
			if tx.owner {
				tx.erase(r)
			} else {
				tx.retire(r, "an agent forgot it")
			}
			return nil
		})
	})
}

// erase deletes a memory and all that holds its text. The files keep traces of
// it until the vault is compacted.
func (tx *txn) erase(r *record) {
	tx.closeQuestions(r)
	for _, d := range decisions.find(tx, r.ID) {
		decisions.delete(tx, d.ID)
	}
	for n := 1; n <= r.Revisions; n++ {
		tx.stage(store.Revision, revisionID(r.ID, n), nil, nil)
	}
	tx.eraseVector(r)
	tx.eraseInSpace(r)
	tx.stage(store.Memory, r.ID, nil, func() { tx.swap(nil, r) })
	tx.swap(r, nil)
	tx.markErased()
}

// markErased makes the next lock or stop compact the vault.
func (tx *txn) markErased() {
	if marked, _ := marks.get(tx, markErased); !marked {
		marks.put(tx, markErased, true)
	}
}
