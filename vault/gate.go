package vault

import (
	"locket/vault/audit"
)

// unlogged is the action of a look that reveals no memory, such as the owner's
// at the list of agents. Were those logged, an open interface would fill the
// log by showing it. Its refusal is logged all the same.
const unlogged audit.Action = ""

// view runs an operation that changes nothing. Views run side by side. The
// audit entry is committed before view returns, and synced within a second.
func view[T any](v *Vault, c Caller, who audience, action audit.Action, work func(*txn) (T, error)) (T, error) {
	return pass(v, &txn{caller: c}, who, action, work)
}

// update runs an operation that changes the vault. Its changes and its audit
// entry land together or not at all, and are on disk when update returns.
func update[T any](v *Vault, c Caller, who audience, action audit.Action, work func(*txn) (T, error)) (T, error) {
	return pass(v, &txn{caller: c, writing: true}, who, action, work)
}

// pass is the one gate. No audit entry, no answer.
func pass[T any](v *Vault, tx *txn, who audience, action audit.Action, work func(*txn) (T, error)) (T, error) {
	for {
		out, err := passOnce(v, tx, who, action, work)
		if !tx.mustAsk() {
			return out, err
		}
		// A credentials endpoint is asked between two runs, with no lock held.
		tx = &txn{caller: tx.caller, writing: tx.writing, spaceCall: tx.askEndpoints()}
	}
}

func passOnce[T any](v *Vault, tx *txn, who audience, action audit.Action, work func(*txn) (T, error)) (T, error) {
	var out, none T
	v.life.RLock()
	defer v.life.RUnlock()
	if v.open == nil {
		return none, errLocked
	}
	tx.state, tx.vault = v.open, v
	tx.entry = audit.Entry{Action: action, Via: tx.caller.Via}
	err := v.retireExpired(tx.state)
	if err != nil && tx.caller.proof == "" {
		// The owner goes on regardless: revoking must work on a full disk.
		return none, err
	}
	err = tx.run(who, func() (err error) {
		out, err = work(tx)
		return err
	})
	if err == nil {
		err = tx.finish()
	}
	if err != nil {
		return none, err
	}
	return out, nil
}

// run holds the state's lock from the check of the grant to the commit. That
// is what makes revocation immediate: no call can lie across a revoke.
func (tx *txn) run(who audience, work func() error) error {
	if tx.writing {
		tx.mu.Lock()
		defer tx.mu.Unlock()
	} else {
		tx.mu.RLock()
		defer tx.mu.RUnlock()
	}
	defer tx.rollBack() // a no-op after a commit; it also runs on a panic
	tx.now = tx.vault.clock()
	tx.entry.Time = tx.now

	if who == anyone && !tx.vault.strangers.AllowN(tx.now, 1) {
		return tx.refuse(errStrangers)
	}
	err := tx.admit(who)
	if err == nil {
		err = work()
	}
	if tx.mustAsk() {
		return nil // rolled back and unlogged: pass runs it again
	}
	if err == nil {
		return tx.commit()
	}
	tx.rollBack()
	if who != anyone && !tx.owner && tx.agent.ID == "" && !tx.vault.strangers.AllowN(tx.now, 1) {
		err = errStrangers
	}
	return tx.refuse(err)
}

var errStrangers = Errorf(RateLimited, "more than %d failed or anonymous calls a second; wait a moment", strangerRate)

// commit writes the changes and the audit entry as one.
func (tx *txn) commit() error {
	if tx.drewSeq {
		counters.put(tx, seqCounter, tx.seq)
	}
	if tx.entry.Action == unlogged && len(tx.changes) == 0 {
		return nil
	}
	err := tx.room()
	if err != nil {
		return err
	}
	tx.entry.Allowed = !tx.refused
	if tx.entry.Action == unlogged {
		err = tx.store.Commit(tx.changes)
	} else {
		_, err = tx.log.Append(tx.entry, tx.changes)
	}
	if err != nil {
		return err
	}
	tx.committed = true
	if len(tx.changes) > 0 && tx.entry.Action != unlogged {
		tx.version++
	}
	tx.vault.logged.ring()
	return nil
}

// room keeps the disk's reserve for the owner, who needs it to revoke and to
// erase. Nobody may spend it on new memories.
func (tx *txn) room() error {
	if tx.owner && !tx.drewSeq {
		return nil
	}
	if len(tx.changes) == 0 {
		return tx.store.Spare()
	}
	size := 0
	for _, change := range tx.changes {
		size += len(change.Value)
	}
	return tx.store.Room(size)
}

// refuse logs a failed call and returns its cause. A flood that is being
// turned away is logged once a second, so that it cannot fill the disk.
func (tx *txn) refuse(cause error) error {
	if CodeOf(cause) == RateLimited && !tx.usage.firstOfFlood(tx.entry.AgentID, tx.now) {
		return cause
	}
	if tx.entry.Action == unlogged {
		tx.entry.Action = actLook
	}
	tx.entry.MemoryIDs, tx.entry.Outcome = nil, AsError(cause).Message
	tx.refused, tx.drewSeq = true, false
	if err := tx.commit(); err != nil {
		return err
	}
	return cause
}

// finish waits for the disk outside the state's lock, so that writers share a
// flush, and then tells those who wait for changes. A write that changed nothing
// waits too: what it repeats may still be on its way to the disk.
func (tx *txn) finish() error {
	if !tx.writing || !tx.committed {
		return nil
	}
	err := tx.log.Sync()
	tx.vault.changed.ring()
	for _, then := range tx.after {
		then()
	}
	return err
}

// beyondGate runs long work for a call that the gate has admitted to a state, or
// passes its refusal on. The work holds up no other call but locking and compacting.
func beyondGate[T any](v *Vault, admitted *state, refusal error, work func(*state) (T, error)) (none T, _ error) {
	if refusal != nil {
		return none, refusal
	}
	v.life.RLock()
	defer v.life.RUnlock()
	if v.open != admitted {
		return none, errLocked
	}
	return work(admitted)
}

// Refuse records a call that needs a grant and that its transport could not
// read. It returns the error to answer with: the cause, unless the caller is
// not even let in.
func (v *Vault) Refuse(c Caller, cause error) error { return v.turnAway(c, granted, cause) }

// RefuseStranger is Refuse for a call that needs no grant.
func (v *Vault) RefuseStranger(c Caller, cause error) error { return v.turnAway(c, anyone, cause) }

func (v *Vault) turnAway(c Caller, who audience, cause error) error {
	_, err := view(v, c, who, actInvalid, func(*txn) (Nothing, error) { return Nothing{}, cause })
	return err
}

// Admit reports whether the caller would be let in now. A transport calls it
// before costly work, and again and again while it holds a stream open.
func (v *Vault) Admit(c Caller) error {
	_, err := view(v, c, granted, unlogged, func(*txn) (Nothing, error) { return Nothing{}, nil })
	return err
}

// Nothing is the input or output of an operation that has none.
type Nothing struct{}
