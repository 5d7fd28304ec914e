package vault

import (
	"errors"
	"path/filepath"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"
	"unicode/utf8"

	"golang.org/x/time/rate"

	"locket/vault/store"
)

// MinPassphrase is the shortest passphrase, in characters.
const MinPassphrase = 8

// Options configure a Vault. Only Home is needed.
type Options struct {
	Home     string           // the folder that holds everything
	ModelDir string           // the embedding model's folder, if it is not in Home
	Now      func() time.Time // the clock, for tests
	// Notify is told, with no text from any agent or memory, when something
	// waits for the owner while no interface is open. It must not block.
	Notify func(Notice)
}

// Vault is one person's memory. It starts locked. It is safe for concurrent use.
type Vault struct {
	opts      Options
	strangers *rate.Limiter
	door      door
	changed   bell         // rings after each change, and on locking
	logged    bell         // rings after each audit entry too
	watchedAt atomic.Int64 // when an interface last called Watch, in Unix nanoseconds

	life       sync.RWMutex // held by every operation; locking and compacting wait for it
	open       *state       // nil while locked
	stopUpkeep func()
}

// New returns the vault that lies in opts.Home, or that Create will make there.
func New(opts Options) *Vault {
	if opts.Now == nil {
		opts.Now = time.Now
	}
	return &Vault{opts: opts, strangers: rate.NewLimiter(strangerRate, strangerBurst)}
}

func (v *Vault) clock() time.Time { return v.opts.Now().UTC().Truncate(time.Microsecond) }

// Dir is the folder of a home that holds the vault's files.
func Dir(home string) string { return filepath.Join(home, "vault") }

// Exists reports whether home holds a vault.
func Exists(home string) bool { return store.Exists(Dir(home)) }

// Create makes an empty vault in home, and returns its recovery key, which is
// kept nowhere.
func Create(home, passphrase string) (recoveryKey string, err error) {
	if err := CheckNewPassphrase(passphrase); err != nil {
		return "", err
	}
	recoveryKey, err = store.Create(Dir(home), passphrase)
	if errors.Is(err, store.ErrExists) {
		return "", Errorf(BadRequest, "%s already holds a vault; set LOCKET_HOME to another folder for a second one", home)
	}
	return recoveryKey, err
}

// CheckNewPassphrase refuses a passphrase that is too weak to set.
func CheckNewPassphrase(passphrase string) error {
	if utf8.RuneCountInString(passphrase) < MinPassphrase {
		return Errorf(BadRequest, "the passphrase is too short; use at least %d characters, such as four unrelated words", MinPassphrase)
	}
	return nil
}

// Status is what anyone who reaches the owner's socket may know.
type Status struct {
	Locked bool `json:"locked"`
	MeaningStatus
}

// Status needs no caller, and leaves no audit entry.
func (v *Vault) Status() Status {
	v.life.RLock()
	defer v.life.RUnlock()
	return Status{Locked: v.open == nil, MeaningStatus: v.meaningStatus()}
}

// unlock opens the store. The caller holds the door, and the vault is locked.
func (v *Vault) unlock(passphrase string) error {
	st, err := store.Open(Dir(v.opts.Home), passphrase)
	if err != nil {
		return err
	}
	s, err := openState(st)
	if err != nil {
		return err
	}
	v.life.Lock()
	v.open = s
	v.life.Unlock()
	v.stopUpkeep = v.startUpkeep(s)
	return nil
}

// Lock closes the store and forgets the keys and all that was read with them.
// It compacts first if something was erased. It needs no passphrase: it only
// ever takes access away.
func (v *Vault) Lock() error {
	v.door.mu.Lock()
	defer v.door.mu.Unlock()
	return v.lock()
}

// lock is Lock for a caller that holds the door.
func (v *Vault) lock() error {
	if v.open == nil {
		return nil
	}
	v.stopUpkeep()
	// Locking must succeed on a full disk too, so a failure to log it is let go.
	_, _ = update(v, itself, ownerOnly, actLock, func(tx *txn) (Nothing, error) {
		tx.saveUsage()
		return Nothing{}, nil
	})

	v.life.Lock()
	s := v.open
	v.open = nil
	err := v.compactIfErased(s)
	s.backUpIfDue(v.clock())
	err = errors.Join(err, s.close())
	v.life.Unlock()

	v.changed.ring()
	v.logged.ring()
	debug.FreeOSMemory()
	return err
}
