package audit

import (
	"time"

	"locket/vault/store"
)

// Lost is the action of an entry that stands in for one that damage destroyed.
const Lost Action = "lost"

// Mend chains the entries of a salvaged store afresh, up to entry end at least.
// Each one that is missing gets a stand-in, so that the numbers stay and the gap
// is on the record. It returns how many were missing.
func Mend(st *store.Store, end uint64) (lost int, err error) {
	m := mender{Log: &Log{store: st}}
	if m.at, err = m.start(); err != nil {
		return 0, err
	}
	start := m.at.seq
	err = m.scan(store.Range{}, func(r *raw) (bool, error) {
		if r.seq <= start { // pruned, and back because its deletion was lost
			return true, m.put(store.Change{Kind: store.Audit, ID: entryID(r.seq)})
		}
		e := r.entry()
		if err := m.fill(r.seq-1, e.Time); err != nil {
			return false, err
		}
		return true, m.add(e)
	})
	if err == nil {
		err = m.fill(end, time.Unix(0, m.at.latest))
	}
	if err == nil {
		err = st.Commit(m.pending)
	}
	return m.lost, err
}

type mender struct {
	*Log
	at      link
	lost    int
	pending []store.Change
}

func (m *mender) fill(upTo uint64, at time.Time) (err error) {
	for ; err == nil && m.at.seq < upTo; m.lost++ {
		err = m.add(Entry{Time: at, Action: Lost, Outcome: "this entry was damaged"})
	}
	return err
}

func (m *mender) add(e Entry) error {
	var value []byte
	value, m.at = m.at.extend(&e)
	return m.put(store.Change{Kind: store.Audit, ID: entryID(m.at.seq), Value: value})
}

func (m *mender) put(c store.Change) error {
	if m.pending = append(m.pending, c); len(m.pending) < 1000 {
		return nil
	}
	defer func() { m.pending = m.pending[:0] }()
	return m.store.Commit(m.pending)
}
