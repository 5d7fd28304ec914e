package vault

import (
	"encoding/base64"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"sync"
	"time"

	"locket/crypto"
	"locket/vault/store"
)

const (
	proofLife    = 24 * time.Hour
	freeGuesses  = 2
	firstDelay   = 250 * time.Millisecond
	longestDelay = 8 * time.Second
)

// door lets one passphrase be tried at a time, and fewer the more were wrong.
type door struct {
	guess    sync.Mutex // held through the delay after a wrong passphrase
	failures int
	unheard  int // wrong passphrases tried while the log was locked

	mu sync.Mutex // held to unlock, lock or replace the vault; never through a delay
}

// try runs one check of a secret. After a wrong one it holds the door shut for
// a while, so that guesses in parallel gain nothing.
func (d *door) try(check func() error) error {
	d.guess.Lock()
	defer d.guess.Unlock()
	err := func() error {
		d.mu.Lock()
		defer d.mu.Unlock()
		return check()
	}()
	switch {
	case err == nil:
		d.failures = 0
	case CodeOf(err) == Unauthorized:
		d.failures++
		time.Sleep(delayAfter(d.failures))
	}
	return err
}

func delayAfter(failures int) time.Duration {
	if failures <= freeGuesses {
		return 0
	}
	return min(firstDelay<<min(failures-freeGuesses-1, 8), longestDelay)
}

// Session is the owner's way in.
type Session struct {
	// Proof stands for the passphrase for a day, or until the passphrase
	// changes. It opens no locked vault.
	Proof string `json:"proof"`
	// Unlocked is true if the vault was locked until now.
	Unlocked bool `json:"unlocked"`
}

// SignIn checks the passphrase, and unlocks the vault if it is locked.
func (v *Vault) SignIn(passphrase string) (session Session, err error) {
	err = v.door.try(func() error {
		session.Unlocked = v.open == nil
		if err := v.checkPassphrase(passphrase); err != nil {
			return err
		}
		until := strconv.FormatInt(v.clock().Add(proofLife).Unix(), 10)
		session.Proof = until + "." + v.open.proofOf(until)
		if !session.Unlocked {
			return nil
		}
		unheard := v.door.unheard
		v.door.unheard = 0
		_, err := view(v, Owner(session.Proof), ownerOnly, actUnlock, func(tx *txn) (Nothing, error) {
			if unheard > 0 {
				tx.entry.Outcome = fmt.Sprintf("wrong passphrases while it was locked: %d", unheard)
			}
			return Nothing{}, nil
		})
		if errors.Is(err, store.ErrDiskFull) {
			return nil // it is unlocked; the owner's next call says what is wrong
		}
		return err
	})
	return session, err
}

// checkPassphrase leaves the vault unlocked if the passphrase is right. The
// caller holds the door.
func (v *Vault) checkPassphrase(passphrase string) error {
	if v.open == nil {
		err := v.unlock(passphrase)
		if errors.Is(err, store.ErrPassphrase) {
			v.door.unheard++
		}
		return err
	}
	err := v.open.store.CheckPassphrase(passphrase)
	if err != nil {
		_, _ = view(v, Caller{}, ticketed, actSignIn, func(*txn) (Nothing, error) { return Nothing{}, err })
	}
	return err
}

// proofOf binds a proof's end to this vault and to its present passphrase.
func (s *state) proofOf(until string) string {
	return base64.RawURLEncoding.EncodeToString(s.proofKey.MAC(append([]byte(until+" "), s.store.PassphraseEpoch()...)))
}

func (tx *txn) proves(proof string) bool {
	until, signature, _ := strings.Cut(proof, ".")
	end, err := strconv.ParseInt(until, 10, 64)
	return err == nil && tx.now.Unix() < end && crypto.Equal(signature, tx.proofOf(until))
}
