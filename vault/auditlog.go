package vault

import (
	"slices"
	"time"

	"locket/vault/audit"
)

// withLog runs a read of the audit log for the owner. It can be long.
func withLog[T any](v *Vault, c Caller, read func(*audit.Log) (T, error)) (T, error) {
	admitted, err := view(v, c, ownerOnly, unlogged, func(tx *txn) (*state, error) { return tx.state, nil })
	return beyondGate(v, admitted, err, func(s *state) (T, error) { return read(s.log) })
}

// Audit reads a page of the log, newest first.
func (v *Vault) Audit(c Caller, f audit.Filter) (audit.Page, error) {
	return withLog(v, c, func(log *audit.Log) (audit.Page, error) { return log.Read(f) })
}

// VerifyAudit checks the whole chain against its head.
func (v *Vault) VerifyAudit(c Caller, _ Nothing) (audit.Report, error) {
	return withLog(v, c, (*audit.Log).Verify)
}

// Reader is an agent that was given a memory.
type Reader struct {
	Agent  string    `json:"agent"`
	Times  int       `json:"times"`
	LastAt time.Time `json:"last_at"`
}

// Readers lists the agents that were given a memory, the latest first.
func (v *Vault) Readers(c Caller, ref Ref) ([]Reader, error) {
	f, err := view(v, c, ownerOnly, unlogged, func(tx *txn) (audit.Filter, error) {
		_, err := tx.readable(ref.ID)
		return audit.Filter{MemoryID: ref.ID, Limit: MaxOwnerPage}, err
	})
	readers := []Reader{}
	for err == nil {
		var page audit.Page
		page, err = v.Audit(c, f)
		readers = countReaders(readers, page.Entries)
		if f.Before = page.Next; f.Before == 0 {
			break
		}
	}
	return readers, err
}

func countReaders(readers []Reader, entries []audit.Entry) []Reader {
	for _, e := range entries {
		if e.AgentID == "" || e.Agent == OwnerName || e.Action == actRemember || e.Action == actForget {
			continue
		}
		i := slices.IndexFunc(readers, func(r Reader) bool { return r.Agent == e.Agent })
		if i < 0 {
			i, readers = len(readers), append(readers, Reader{Agent: e.Agent, LastAt: e.Time})
		}
		readers[i].Times++
	}
	return readers
}
