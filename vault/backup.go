package vault

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"locket/vault/audit"
	"locket/vault/store"
)

const (
	actBackup        audit.Action = "backup"
	actRestoreBackup audit.Action = "restore_backup"
)

// withFiles runs the owner's long work on the store. The call goes on the record first.
func withFiles[T any](v *Vault, c Caller, action audit.Action, asked string, work func(*state) (T, error)) (T, error) {
	admitted, err := update(v, c, ownerOnly, action, func(tx *txn) (*state, error) {
		tx.entry.Asked = asked
		return tx.state, nil
	})
	return beyondGate(v, admitted, err, work)
}

// withClosed passes one update of the vault's own through the gate of a store
// that no process serves. It leaves the store open.
func withClosed[T any](st *store.Store, action audit.Action, work func(*txn) (T, error)) (out T, err error) {
	v := New(Options{})
	if v.open, err = openState(st); err != nil {
		return out, err
	}
	out, err = update(v, itself, ownerOnly, action, work)
	return out, errors.Join(err, v.open.log.Close())
}

// confirmPassphrase is for an owner's call that a proof alone must not open.
// Wrong guesses are slowed and logged as at signing in.
func (v *Vault) confirmPassphrase(c Caller, passphrase Secret) error {
	if _, err := view(v, c, ownerOnly, unlogged, func(*txn) (Nothing, error) { return Nothing{}, nil }); err != nil {
		return err
	}
	_, err := v.SignIn(string(passphrase))
	return err
}

// BackupFile is an absolute path, and the passphrase of the backup there.
type BackupFile struct {
	Path       string `json:"path"`
	Passphrase Secret `json:"passphrase"`
}

// BackedUp describes a backup that was written.
type BackedUp struct {
	Path     string `json:"path"`
	Memories int    `json:"memories"`
	Records  int    `json:"records"`
	Bytes    int64  `json:"bytes"`
}

// Backup writes the whole vault as of one moment, under its passphrase, while
// other calls go on. A file at the path is replaced only by a finished backup.
func (v *Vault) Backup(c Caller, to BackupFile) (BackedUp, error) {
	if err := v.confirmPassphrase(c, to.Passphrase); err != nil {
		return BackedUp{}, err
	}
	return withFiles(v, c, actBackup, to.Path, func(s *state) (out BackedUp, err error) {
		if out.Path, err = v.backupTarget(to.Path); err != nil {
			return out, err
		}
		out.Memories, _ = s.countMemories()
		out.Records, err = s.store.WriteBackup(out.Path, string(to.Passphrase), v.clock())
		if errors.Is(err, store.ErrDiskFull) {
			return out, Errorf(DiskFull, "there is no room for the backup at %s; free some space or choose another disk", to.Path)
		} else if err != nil {
			return out, err
		}
		info, err := os.Stat(out.Path)
		if err == nil {
			out.Bytes = info.Size()
		}
		return out, err
	})
}

// backupTarget follows links, as the backup is renamed into place.
func (v *Vault) backupTarget(path string) (string, error) {
	folder, err := filepath.EvalSymlinks(filepath.Dir(path))
	if err != nil || !filepath.IsAbs(path) {
		return "", Errorf(BadRequest, "there is no folder %s to put the backup in", filepath.Dir(path))
	}
	target := filepath.Join(folder, filepath.Base(path))
	if info, err := os.Stat(target); err == nil && !info.Mode().IsRegular() {
		return "", Errorf(BadRequest, "%s is not a file; name one, such as %s", path, filepath.Join(path, "locket.age"))
	}
	if resolved, err := filepath.EvalSymlinks(target); err == nil {
		target = resolved
	}
	if own, err := filepath.EvalSymlinks(Dir(v.opts.Home)); err == nil && strings.HasPrefix(target, own+string(filepath.Separator)) {
		return "", Errorf(BadRequest, "%s is inside the vault; put the backup elsewhere, best on another disk", path)
	}
	return target, nil
}

// backUpIfDue takes the daily automatic backup of a vault that holds something.
// A failure, as on a full disk, is tried again; Check shows the newest backup.
func (s *state) backUpIfDue(now time.Time) {
	if _, all := s.countMemories(); all > 0 {
		_, _ = s.store.BackUpIfDue(now)
	}
}

func (s *state) countMemories() (current, all int) {
	s.mu.RLock()
	defer s.mu.RUnlock()
	return len(s.memories.bySeq), len(s.memories.byID)
}

// FindBackup refuses a path that names no file, before any passphrase is asked.
func FindBackup(path string) error {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return Errorf(NotFound, "there is no file %s", path)
	case err == nil && info.IsDir():
		return Errorf(BadRequest, "%s is a folder; name a file that `locket backup` wrote", path)
	}
	return err
}

// OpenedBackup is a backup whose passphrase has proved right.
type OpenedBackup struct {
	*store.Backup
	path string
}

// OpenBackup opens a backup for one Restore. The caller closes it.
func OpenBackup(file BackupFile) (OpenedBackup, error) {
	b, err := store.OpenBackup(file.Path, string(file.Passphrase))
	if errors.Is(err, store.ErrPassphrase) {
		err = Errorf(Forbidden, "%v", err)
	}
	return OpenedBackup{b, file.Path}, backupError(err)
}

func backupError(err error) error {
	if errors.Is(err, store.ErrBadBackup) || errors.Is(err, store.ErrNewerFormat) {
		return invalid(err)
	}
	return err
}

// Rebuilt describes a vault that Restore or Salvage put in place.
type Rebuilt struct {
	Memories int      `json:"memories"`
	Agents   []string `json:"agents"`         // that hold a grant
	Kept     string   `json:"kept,omitempty"` // where the vault that it replaced now lies
}

func (tx *txn) rebuilt() Rebuilt {
	out := Rebuilt{Memories: len(tx.memories.bySeq), Agents: []string{}}
	for _, a := range agents.find(tx, lookupListed) {
		if a.live(tx.now) {
			out.Agents = append(out.Agents, a.Name)
		}
	}
	return out
}

// Restore makes the backup the vault of home, under passphrase. A vault that is
// there must be locked, and is kept beside the new one.
func (b OpenedBackup) Restore(home, passphrase string) (out Rebuilt, err error) {
	kept, err := b.Backup.Restore(Dir(home), passphrase, func(st *store.Store) (err error) {
		out, err = withClosed(st, actRestoreBackup, func(tx *txn) (Rebuilt, error) {
			tx.entry.Asked, tx.entry.Outcome = b.path, "back to "+b.CreatedAt().Format(time.RFC3339)
			return tx.rebuilt(), nil
		})
		return err
	})
	out.Kept = kept
	return out, backupError(err)
}
