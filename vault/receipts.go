package vault

import (
	"encoding/hex"
	"time"
)

// receipt is the answer to a write that carried an idempotency key.
type receipt struct {
	At time.Time `json:"at"`
	// Check tells a retry from another write under the same key. It is too
	// short to give away a memory that has since been erased.
	Check  string     `json:"check"`
	Answer Remembered `json:"answer"`
}

var receipts = newTable[receipt]("receipt", nil)

// once runs write, unless the caller has already sent this batch under its key.
func (tx *txn) once(batch Batch, write func() (Remembered, error)) (Remembered, error) {
	if batch.IdempotencyKey == "" {
		return write()
	}
	if err := checkText("the idempotency key", batch.IdempotencyKey, MaxLabel); err != nil {
		return Remembered{}, err
	}
	key := tx.actor() + " " + batch.IdempotencyKey
	check := hex.EncodeToString(tx.cursorKey.MAC(mustJSON(batch.Memories))[:3])
	if first, ok := receipts.get(tx, key); ok && tx.now.Sub(first.At) < receiptLife {
		if first.Check != check {
			return Remembered{}, Errorf(BadRequest, "this idempotency key was used for other memories; use a new key for each write")
		}
		tx.entry.MemoryIDs, tx.entry.Outcome = first.Answer.MemoryIDs, "a retry; nothing was written"
		return first.Answer, nil
	}
	answer, err := write()
	if err == nil {
		receipts.put(tx, key, receipt{At: tx.now, Check: check, Answer: answer})
	}
	return answer, err
}

func (tx *txn) dropOldReceipts() {
	receipts.deleteWhere(tx, func(r receipt) bool { return tx.now.Sub(r.At) >= receiptLife })
	jobs.deleteWhere(tx, func(j job) bool { return tx.now.Sub(j.At) >= receiptLife })
}
