package vault

import (
	"sync"
	"time"
)

const (
	watchFor = 3 * time.Second       // how long Watch waits for a change
	watchGap = 25 * time.Millisecond // lets a burst of calls wake a watcher once
)

// bell wakes all who wait on it.
type bell struct {
	mu   sync.Mutex
	rung chan struct{}
}

// next is closed by the next ring. Take it before looking at the state, so
// that no change falls between the look and the wait.
func (b *bell) next() <-chan struct{} {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.rung == nil {
		b.rung = make(chan struct{})
	}
	return b.rung
}

func (b *bell) ring() {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.rung != nil {
		close(b.rung)
		b.rung = nil
	}
}

// Pulse is the vault at a glance.
type Pulse struct {
	Version   uint64 `json:"version"`   // changes with anything but the audit log
	AuditSeq  uint64 `json:"audit_seq"` // the newest audit entry
	Requests  int    `json:"requests"`
	Questions int    `json:"questions"`
	Agents    int    `json:"agents"` // with a live grant
	Memories  int    `json:"memories"`
	SpacePulse
}

// Watch returns the pulse as soon as it differs from seen, or after a few
// seconds. While the owner watches, no desktop notification is raised.
func (v *Vault) Watch(c Caller, seen Pulse) (Pulse, error) {
	timeout := time.NewTimer(watchFor)
	defer timeout.Stop()
	for first := true; ; first = false {
		logged := v.logged.next()
		now, err := view(v, c, ownerOnly, unlogged, func(tx *txn) (Pulse, error) {
			if first {
				v.watchedAt.Store(time.Now().UnixNano())
			}
			return tx.pulse(), nil
		})
		if err != nil || now != seen {
			return now, err
		}
		select {
		case <-logged:
			time.Sleep(watchGap)
		case <-timeout.C:
			return now, nil
		}
	}
}

func (tx *txn) pulse() Pulse {
	p := Pulse{
		Version: tx.version, AuditSeq: tx.log.Last(), Requests: len(tx.waitingRequests()),
		Questions: questions.countOf(tx, queueOf("")), SpacePulse: tx.spacePulse(),
	}
	for _, a := range agents.find(tx, lookupListed) {
		if a.live(tx.now) {
			p.Agents++
		}
	}
	for _, n := range tx.memories.counts("") {
		p.Memories += n
	}
	return p
}

// Notice is what waits for the owner.
type Notice int

// The notices.
const (
	RequestWaits Notice = iota
	QuestionWaits
)

// notify tells the owner of something that waits, once it is on disk. An open
// interface asks again at least once in watchFor, so silence means there is none.
func (tx *txn) notify(n Notice) {
	v := tx.vault
	if v.opts.Notify == nil || tx.owner {
		return
	}
	raised := time.Now().UnixNano()
	tx.after = append(tx.after, func() {
		if time.Since(time.Unix(0, v.watchedAt.Load())) > 2*watchFor {
			v.opts.Notify(n)
			return
		}
		// An interface was open a moment ago. If it still is, it gets the change
		// and asks again at once.
		time.AfterFunc(watchFor, func() {
			if v.watchedAt.Load() < raised {
				v.opts.Notify(n)
			}
		})
	})
}
