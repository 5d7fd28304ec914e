package vault

import "locket/vault/search"

const (
	// shareSize is how many memories one core embeds between two saves.
	shareSize = 16
	// A recall waits for no more vectors than this, nor for more text.
	fewMemories, fewBytes = 64, 8 << 10
)

// backlog is the current memories that have no vector yet. They wait by shelf,
// so that a flood in one category does not hold up another. The state's lock
// guards it.
type backlog struct {
	state   *state
	byShelf map[search.Shelf]*ordered
	size    int
}

func newBacklog(s *state) *backlog {
	return &backlog{state: s, byShelf: map[search.Shelf]*ordered{}}
}

// add puts r in the backlog, unless it has its vector.
func (b *backlog) add(r *record) {
	if b.state.index.HasVector(r.Seq) {
		return
	}
	waiting := b.byShelf[r.shelf()]
	if waiting == nil {
		waiting = newOrdered(writtenBefore)
		b.byShelf[r.shelf()] = waiting
	}
	if _, replaced := waiting.Load(r); !replaced {
		b.size++
	}
}

func (b *backlog) remove(r *record) {
	waiting := b.byShelf[r.shelf()]
	if waiting == nil {
		return
	}
	if _, removed := waiting.Delete(r); removed {
		b.size--
	}
	if waiting.Len() == 0 {
		delete(b.byShelf, r.shelf())
	}
}

// report publishes the size after a change, and wakes the background if there
// is work.
func (b *backlog) report() {
	m := b.state.meaning
	m.waiting.Store(int64(b.size))
	if b.size > 0 {
		select {
		case m.wake <- struct{}{}:
		default:
		}
	}
}

// fairShare is the next work for the background: the newest memories of each
// shelf, in equal parts. If there are too many shelves for that, the map's
// random order gives each its turn.
func (b *backlog) fairShare() (records []*record) {
	size := shareSize * embedders()
	for _, waiting := range b.byShelf {
		end := len(records) + max(size/len(b.byShelf), 1)
		waiting.Reverse(func(r *record) bool {
			records = append(records, r)
			return len(records) < end
		})
		if len(records) >= size {
			break
		}
	}
	return records
}

// fewOf returns all that waits on the shelves whose memories readable accepts,
// or nothing if that is more than a few. Other shelves have no part in it.
func (b *backlog) fewOf(readable func(*record) bool) (records []*record) {
	for _, waiting := range b.byShelf {
		if first, _ := waiting.Min(); !readable(first) {
			continue
		}
		if len(records)+waiting.Len() > fewMemories {
			return nil
		}
		records = append(records, waiting.Items()...)
	}
	size := 0
	for _, r := range records {
		size += len(r.Content)
	}
	if size > fewBytes {
		return nil
	}
	return records
}
