package vault

import (
	"bytes"
	"context"
	"crypto/sha256"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"locket/vault/model"
	"locket/vault/search"
	"locket/vault/store"
)

// An origin ties a vector to the model and the text that it was made from. A stored
// vector is its origin, then the search.Vector. It is only a cache: one that is lost,
// stale or unreadable is computed again.
type origin [16]byte

func originOf(text string) origin {
	sum := sha256.Sum256([]byte(release.Weights.SHA256 + text))
	return origin(sum[:])
}

// adoptVector gives the index a stored vector, if it is still that of r's text.
func (s *state) adoptVector(r *record, stored []byte) {
	from := originOf(r.Content)
	if vector, ok := bytes.CutPrefix(stored, from[:]); ok {
		s.index.SetVector(r.Seq, vector)
	}
}

// eraseVector deletes what is stored of an erased memory's meaning.
func (tx *txn) eraseVector(r *record) {
	tx.stage(store.Vector, r.ID, nil, nil)
	tx.meaning.filed.take(r.Content)
}

// swapped is told of each change of a memory, and of its rollback, under the
// state's lock. The index has by then dropped the old record's vector.
func (m *meaning) swapped(old, next *record) {
	b := m.backlog
	if b == nil {
		return
	}
	if old.current() {
		b.remove(old)
	}
	if old != nil && next.current() {
		if stored, err := b.state.store.Get(store.Vector, next.ID); err == nil {
			b.state.adoptVector(next, stored)
		}
	}
	if next.current() {
		b.add(next)
	}
	b.report()
}

// reading runs look under the locks of a view, unless s has been locked since.
// Work on vectors needs no caller and leaves no audit entry, as it shows nothing
// to anyone; so it takes the locks without the gate.
func (v *Vault) reading(s *state, look func()) { v.holding(s, s.mu.RLocker(), look) }

// changing is reading with the locks of an update.
func (v *Vault) changing(s *state, change func()) { v.holding(s, &s.mu, change) }

func (v *Vault) holding(s *state, lock sync.Locker, do func()) {
	v.life.RLock()
	defer v.life.RUnlock()
	if v.open == s {
		lock.Lock()
		defer lock.Unlock()
		do()
	}
}

// restoreVectors puts the stored vectors in the index, and the memories that
// have none in the backlog. It lets go of the lock often, so that writes go on.
func (v *Vault) restoreVectors(ctx context.Context, s *state) {
	const atOnce = 1000
	v.changing(s, func() { s.meaning.backlog = newBacklog(s) })
	for from, more := "", true; more && ctx.Err() == nil; {
		more = false
		v.changing(s, func() {
			n := 0
			_ = s.store.Scan(store.Vector, store.Range{From: from}, func(id string, stored []byte) (bool, error) {
				if n++; n > atOnce {
					from, more = id, true
					return false, nil
				}
				if r := s.memories.byID[id]; r.current() {
					s.adoptVector(r, stored)
				}
				return true, nil
			})
		})
	}
	v.changing(s, func() {
		b := newBacklog(s)
		for _, byCategory := range s.memories.bySpace {
			for _, shelf := range byCategory {
				shelf.written.Scan(func(r *record) bool {
					b.add(r)
					return true
				})
			}
		}
		s.meaning.backlog = b
		b.report()
	})
}

func (v *Vault) dropVectors(s *state) {
	v.changing(s, func() {
		s.index.DropVectors()
		s.meaning.backlog = nil
		s.meaning.waiting.Store(0)
	})
}

// embedWaiting gives vectors to the memories that choose takes from the backlog.
// No lock of the vault is held while the model runs.
func (v *Vault) embedWaiting(ctx context.Context, s *state, choose func(*backlog) []*record) {
	m := s.meaning
	chosen := func() (records []*record) {
		v.reading(s, func() {
			if m.backlog != nil {
				records = choose(m.backlog)
			}
		})
		return records
	}
	if len(chosen()) == 0 {
		return
	}
	m.turn.Lock()
	defer m.turn.Unlock()
	encoder := m.loaded.Load().model
	if encoder == nil {
		return
	}
	records := chosen() // again, as whoever had the turn may have done them
	vectors := m.embed(ctx, encoder, records)
	v.changing(s, func() {
		if m.backlog != nil {
			s.saveVectors(records, vectors)
			m.backlog.report()
		}
	})
}

// embedders is how many cores compute vectors: half, so that calls find one free.
func embedders() int { return min(max(runtime.GOMAXPROCS(0)/2, 1), 4) }

// embed returns a vector for each record, or nil for those not reached when ctx ends.
func (m *meaning) embed(ctx context.Context, encoder *model.Model, records []*record) []search.Vector {
	const together = 4 // few, since a group cannot be interrupted
	vectors := make([]search.Vector, len(records))
	var missing []int
	for i, r := range records {
		if vectors[i] = m.filed.take(r.Content); vectors[i] == nil {
			missing = append(missing, i)
		}
	}
	var running errgroup.Group
	running.SetLimit(embedders())
	for group := range slices.Chunk(missing, together) {
		running.Go(func() error {
			if err := ctx.Err(); err != nil {
				return err
			}
			texts := make([]string, len(group))
			for n, i := range group {
				texts[n] = records[i].Content
			}
			for n, embedding := range encoder.EmbedAll(texts) {
				vectors[group[n]] = search.Quantize(embedding)
			}
			return nil
		})
	}
	_ = running.Wait() // what was done before ctx ended is still worth saving
	return vectors
}

// saveVectors skips a memory that was changed or erased while its vector was
// being made. It does not wait for the disk, and never spends the disk's reserve:
// a vector that is not stored still serves until the vault is locked.
func (s *state) saveVectors(records []*record, vectors []search.Vector) {
	var changes []store.Change
	size := 0
	for i, was := range records {
		r := s.memories.byID[was.ID]
		if vectors[i] == nil || !r.current() || r.Content != was.Content {
			continue
		}
		s.index.SetVector(r.Seq, vectors[i])
		s.meaning.backlog.remove(r)
		from := originOf(r.Content)
		changes = append(changes, store.Change{Kind: store.Vector, ID: r.ID, Value: slices.Concat(from[:], vectors[i])})
		size += len(from) + len(vectors[i])
	}
	if len(changes) > 0 && s.store.Room(size) == nil {
		_ = s.store.Commit(changes)
	}
}

// filedVectors keeps the vectors that filing made, for the moment until their
// memories come up in the backlog.
type filedVectors struct {
	mu       sync.Mutex
	byOrigin map[origin]search.Vector
}

func (f *filedVectors) put(text string, embedding []float32) {
	f.mu.Lock()
	defer f.mu.Unlock()
	// Those of dropped and repeated memories are never taken.
	if f.byOrigin == nil || len(f.byOrigin) >= 10*MaxBatch {
		f.byOrigin = map[origin]search.Vector{}
	}
	f.byOrigin[originOf(text)] = search.Quantize(embedding)
}

func (f *filedVectors) take(text string) search.Vector {
	from := originOf(text)
	f.mu.Lock()
	defer f.mu.Unlock()
	vector := f.byOrigin[from]
	delete(f.byOrigin, from)
	return vector
}
