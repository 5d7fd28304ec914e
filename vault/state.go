package vault

import (
	"errors"
	"sync"

	"locket/crypto"
	"locket/vault/audit"
	"locket/vault/search"
	"locket/vault/store"
)

// state is all that an unlocked vault holds. Locking drops it whole.
type state struct {
	store *store.Store
	log   *audit.Log
	usage *usage

	proofKey, cursorKey crypto.Key

	mu       sync.RWMutex // guards what follows; only the gate takes it
	tables   map[string]*rows
	memories *shelves
	index    *search.Index
	// clashes is needed only to write, so unlocking does not wait for it.
	clashes func() *clashes
	meaning *meaning
	spaceState
	seq     uint64
	version uint64 // counts changes, for Watch
}

// openState reads an opened store into memory. It closes the store if it fails.
func openState(st *store.Store) (*state, error) {
	log, err := audit.Open(st)
	if err != nil {
		return nil, errors.Join(err, st.Close())
	}
	s := &state{store: st, log: log, proofKey: st.Key("owner proof"), cursorKey: st.Key("cursor"), meaning: newMeaning()}
	if s.tables, err = loadTables(st); err == nil {
		err = s.loadMemories()
	}
	if err != nil {
		return nil, errors.Join(err, s.close())
	}
	tx := &txn{state: s}
	s.seq, _ = counters.get(tx, seqCounter)
	s.usage = newUsage(activities.all(tx))
	return s, nil
}

func (s *state) loadMemories() error {
	var records []*record
	err := s.store.Scan(store.Memory, store.Range{}, func(id string, value []byte) (bool, error) {
		r, err := decodeRecord(id, value)
		records = append(records, r)
		return err == nil, err
	})
	if err != nil {
		return err
	}
	sortByWriting(records)

	var shelving sync.WaitGroup
	shelving.Go(func() {
		s.memories = newShelves(len(records))
		for _, r := range records {
			s.memories.add(r)
		}
	})
	docs := make([]search.Doc, 0, len(records))
	for _, r := range records {
		if r.current() {
			docs = append(docs, r.doc())
		}
	}
	s.index = search.Build(docs)
	shelving.Wait()
	s.clashes = sync.OnceValue(func() *clashes { return newClashes(records) })
	return nil
}

func (s *state) close() error {
	s.proofKey, s.cursorKey = crypto.Key{}, crypto.Key{}
	return errors.Join(s.log.Close(), s.store.Close())
}

// swap puts next in the place of old in every index. Either may be nil.
func (s *state) swap(old, next *record) {
	if old != nil {
		s.memories.remove(old)
	}
	if old.current() {
		s.index.Remove(old.doc())
		s.clashes().remove(old)
	}
	if next != nil {
		s.memories.add(next)
	}
	if next.current() {
		s.index.Add(next.doc())
		s.clashes().add(next)
	}
	s.meaning.swapped(old, next)
}

// save stores next in the place of old, which is nil for a new memory. It adds
// nothing to the history: see revise.
func (tx *txn) save(old, next *record) {
	tx.stage(store.Memory, next.ID, next.encode(), func() { tx.swap(next, old) })
	tx.swap(old, next)
}
