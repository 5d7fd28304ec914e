package vault

import (
	"errors"
	"fmt"
	"time"

	"locket/vault/audit"
	"locket/vault/store"
)

const (
	actCheck   audit.Action = "check"
	actSalvage audit.Action = "salvage"
	actPrune   audit.Action = "prune"
)

// Checked is the result of verifying every file, record and audit entry.
type Checked struct {
	OK           bool     `json:"ok"`
	Records      int      `json:"records"`
	AuditEntries uint64   `json:"audit_entries"`
	Problems     []string `json:"problems"`
	Backups      []string `json:"automatic_backups"`
	Kept         []string `json:"kept_vaults"` // replaced by a restore or salvage
}

func checked(home string, found store.Findings, entries uint64) Checked {
	return Checked{
		OK: len(found.Problems) == 0, Records: found.Records, AuditEntries: entries,
		Problems: append([]string{}, found.Problems...),
		Backups:  append([]string{}, store.AutomaticBackups(Dir(home))...),
		Kept:     append([]string{}, KeptVaults(home)...),
	}
}

// KeptVaults lists the vaults that a restore or salvage replaced. Erasing does
// not reach them.
func KeptVaults(home string) []string { return store.Kept(Dir(home)) }

// Check verifies the unlocked vault while other calls go on.
func (v *Vault) Check(c Caller, _ Nothing) (Checked, error) {
	return withFiles(v, c, actCheck, "", func(s *state) (Checked, error) {
		found, err := s.store.Check()
		var chain audit.Report
		if err == nil && len(found.Problems) == 0 {
			chain, err = s.log.Verify()
		}
		err = found.Note(err)
		return checked(v.opts.Home, found, chain.Entries), err
	})
}

// CheckLocked verifies the locked vault of home, even one that does not unlock.
// It changes no file of a damaged vault.
func CheckLocked(home, passphrase string) (Checked, error) {
	found, err := store.Survey(Dir(home), passphrase)
	if errors.Is(err, store.ErrPassphrase) {
		return Checked{}, AsError(err)
	}
	var chain audit.Report
	if err == nil && len(found.Problems) == 0 {
		var st *store.Store
		if st, err = store.Open(Dir(home), passphrase); err == nil {
			chain, err = withClosed(st, actCheck, func(tx *txn) (audit.Report, error) { return tx.log.Verify() })
			err = errors.Join(err, st.Close())
		}
		err = found.Note(err)
	}
	return checked(home, found, chain.Entries), err
}

// Salvaged describes the vault that Salvage built. Its agents are paused.
type Salvaged struct {
	Rebuilt
	Problems         []string `json:"problems"`
	LostAuditEntries int      `json:"lost_audit_entries"`
	Backup           string   `json:"automatic_backup,omitempty"` // the damaged vault's newest
}

// Salvage replaces the locked vault of home with one made of all that can still
// be read, and keeps the damaged one.
func Salvage(home, passphrase string) (out Salvaged, err error) {
	kept, err := store.Salvage(Dir(home), passphrase, func(st *store.Store, found store.Findings, head store.Head) (err error) {
		out.Problems = append([]string{}, found.Problems...)
		if out.LostAuditEntries, err = audit.Mend(st, head.Seq); err != nil {
			return err
		}
		out.Rebuilt, err = withClosed(st, actSalvage, func(tx *txn) (Rebuilt, error) {
			tx.entry.Outcome = fmt.Sprintf("problems: %d; audit entries lost: %d", len(found.Problems), out.LostAuditEntries)
			err := tx.mend()
			return tx.rebuilt(), err
		})
		return err
	})
	out.Kept = kept
	if backups := store.AutomaticBackups(kept); err == nil && len(backups) > 0 {
		out.Backup = backups[len(backups)-1]
	}
	return out, err
}

// mend restores what the rest of the vault takes for granted, whichever records
// were lost.
func (tx *txn) mend() error {
	// What was lost may have been a revocation.
	for _, a := range agents.all(tx) {
		if a.Grant != nil {
			a.Paused = true
			agents.put(tx, a.ID, a)
		}
	}
	for _, r := range tx.memories.byID {
		tx.seq = max(tx.seq, r.Seq)
	}
	counters.put(tx, seqCounter, tx.seq)
	have := tx.memories.byID
	questions.deleteWhere(tx, func(q question) bool { return !have[q.OldID].current() || !have[q.NewID].current() })
	decisions.deleteWhere(tx, func(d decision) bool { return have[d.WinnerID] == nil || have[d.LoserID] == nil })
	return errors.Join(tx.dropOrphans(store.Revision, len(revisionID("", 0))), tx.dropOrphans(store.Vector, 0))
}

// dropOrphans deletes what is filed under the id, plus a suffix, of a memory
// that is gone. Nobody could erase it otherwise.
func (tx *txn) dropOrphans(kind store.Kind, suffix int) error {
	return tx.store.Scan(kind, store.Range{}, func(id string, _ []byte) (bool, error) {
		if tx.memories.byID[id[:len(id)-suffix]] == nil {
			tx.stage(kind, id, nil, nil)
		}
		return true, nil
	})
}

// Pruning selects the audit entries older than a time.
type Pruning struct {
	Before time.Time `json:"before"`
}

// Pruned counts the audit entries deleted.
type Pruned struct {
	Pruned int `json:"pruned"`
}

// PruneAudit deletes old audit entries; the rest still verifies, and says that
// it was pruned. Like an erased memory, they leave the files at the next compaction.
func (v *Vault) PruneAudit(c Caller, in Pruning) (Pruned, error) {
	_, err := update(v, c, ownerOnly, unlogged, func(tx *txn) (Nothing, error) {
		tx.markErased()
		if tx.now.Before(in.Before) { // the entry of the pruning itself must stay
			in.Before = tx.now
		}
		return Nothing{}, nil
	})
	if err != nil {
		return Pruned{}, err
	}
	return withFiles(v, c, actPrune, "before "+in.Before.UTC().Format(time.RFC3339), func(s *state) (Pruned, error) {
		n, err := s.log.Prune(in.Before)
		return Pruned{n}, err
	})
}
