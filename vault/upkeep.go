package vault

import (
	"context"
	"runtime/debug"
	"sync"
	"time"
)

const upkeepEvery = time.Minute

// chores drop what has run out, once a minute. No rule depends on them: each
// operation checks the time itself.
var chores = []func(*txn){
	(*txn).dropOldRequests,
	(*txn).dropOldRegistrations,
	(*txn).dropOldReceipts,
	(*txn).saveUsage,
}

// startUpkeep starts the background work of an unlocked vault, and returns what
// stops it and waits for it.
func (v *Vault) startUpkeep(s *state) (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	var running sync.WaitGroup
	running.Go(func() {
		s.clashes()
		debug.FreeOSMemory() // unlocking leaves much garbage
	})
	running.Go(func() { v.keepMeaning(ctx, s) })
	running.Go(func() { every(ctx, upkeepEvery, v.doChores) })
	running.Go(func() { every(ctx, upkeepEvery, func() { s.backUpIfDue(v.clock()) }) })
	return func() {
		cancel()
		running.Wait()
	}
}

func every(ctx context.Context, period time.Duration, do func()) {
	ticker := time.NewTicker(period)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
			do()
		}
	}
}

func (v *Vault) doChores() {
	// What fails now, as on a full disk, is tried again next time.
	_, _ = update(v, itself, ownerOnly, unlogged, func(tx *txn) (Nothing, error) {
		for _, chore := range chores {
			chore(tx)
		}
		return Nothing{}, nil
	})
}

// retireExpired retires the memories whose time has come. The gate calls it
// before each operation, so that an expired memory is never ranked or counted.
func (v *Vault) retireExpired(s *state) error {
	if next := s.memories.nextExpiry.Load(); next == 0 || v.clock().Unix() < next {
		return nil
	}
	tx := &txn{state: s, vault: v, caller: itself, writing: true}
	err := tx.run(ownerOnly, func() error {
		for r, ok := s.memories.expiring.Min(); ok && !r.ExpiresAt.After(tx.now); r, ok = s.memories.expiring.Min() {
			tx.entry.Action = actExpire
			tx.note(tx.retire(r, "it expired"))
		}
		return nil
	})
	if err != nil {
		return err
	}
	return tx.finish()
}
