package vault

import (
	"fmt"
)

// marks holds facts about the vault as a whole.
var marks = newTable[bool]("mark", nil)

// markErased is set while the files may still hold something that was erased.
const markErased = "erased"

// Compact rewrites the vault under a new data key, which leaves nothing of what
// was erased. Other calls wait meanwhile.
func (v *Vault) Compact(c Caller, _ Nothing) (Nothing, error) {
	if _, err := view(v, c, ownerOnly, actCompact, func(*txn) (Nothing, error) { return Nothing{}, nil }); err != nil {
		return Nothing{}, err
	}
	v.life.Lock()
	defer v.life.Unlock()
	if v.open == nil {
		return Nothing{}, errLocked
	}
	return Nothing{}, v.compact(v.open)
}

// compactIfErased needs the vault's life held for writing.
func (v *Vault) compactIfErased(s *state) error {
	if erased, _ := marks.get(&txn{state: s}, markErased); !erased {
		return nil
	}
	if err := v.compact(s); err != nil {
		return fmt.Errorf("the vault is locked, but erased memories stay in its files until `locket compact` succeeds: %w", err)
	}
	return nil
}

// compact needs the vault's life held for writing.
func (v *Vault) compact(s *state) error {
	if err := s.log.Sync(); err != nil {
		return err
	}
	if err := s.store.Compact(); err != nil {
		return err
	}
	// The mark goes last, so that a crash before here compacts again.
	tx := &txn{state: s, vault: v, caller: itself, writing: true}
	err := tx.run(ownerOnly, func() error {
		marks.delete(tx, markErased)
		return nil
	})
	if err != nil {
		return err
	}
	return tx.finish()
}
