package vault

import (
	"slices"
	"time"

	"locket/vault/access"
	"locket/vault/audit"
	"locket/vault/store"
)

// txn is one operation in progress. It changes the state in memory at once, so
// that later steps see earlier ones, and keeps what is needed to take it back.
type txn struct {
	*state
	vault   *Vault
	caller  Caller
	writing bool
	now     time.Time

	// Who calls: the owner, an agent, or neither.
	owner  bool
	agent  agent
	token  token
	scopes access.Scopes
	spaceCall

	entry   audit.Entry
	refused bool // the call is answered, but nothing that it asked for was allowed
	changes []store.Change
	undo    []func()
	after   []func() // run once the changes are on disk; they must not call the vault
	drewSeq bool

	committed bool
}

// stage adds a change to the store, with what takes back its twin in memory.
// A nil value deletes the record.
func (tx *txn) stage(kind store.Kind, id string, value []byte, undo func()) {
	if !tx.writing {
		panic("vault: a view tried to write")
	}
	tx.changes = append(tx.changes, store.Change{Kind: kind, ID: id, Value: value})
	if undo != nil {
		tx.undo = append(tx.undo, undo)
	}
}

// rollBack takes back whatever has not been committed.
func (tx *txn) rollBack() {
	if tx.committed {
		return
	}
	for _, undo := range slices.Backward(tx.undo) {
		undo()
	}
	tx.changes, tx.undo, tx.after = nil, nil, nil
}

const seqCounter = "seq"

var counters = newTable[uint64]("counter", nil)

// nextSeq numbers what is written, in order. A number is never used twice, and
// never shown to an agent, who could count hidden memories by the gaps.
func (tx *txn) nextSeq() uint64 {
	tx.drewSeq = true
	tx.seq++
	return tx.seq
}

// note puts a memory into the audit entry.
func (tx *txn) note(r *record) {
	tx.entry.MemoryIDs = append(tx.entry.MemoryIDs, r.ID)
	tx.noteCategory(r.Category)
	if r.Space != "" {
		tx.entry.Space = r.Space
	}
}

func (tx *txn) noteCategory(c access.Category) {
	if !slices.Contains(tx.entry.Categories, string(c)) {
		tx.entry.Categories = append(tx.entry.Categories, string(c))
	}
}
