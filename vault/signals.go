package vault

import (
	"bytes"
	"cmp"
	"encoding/json"
	"slices"
	"strconv"
	"strings"
	"time"

	"locket/vault/access"
	"locket/vault/audit"
)

const (
	actEmit      audit.Action = "emit"
	actSubscribe audit.Action = "subscribe"
)

// Limits on signals.
const (
	MaxPayload  = 16 << 10
	keptSignals = 1000
)

// MemoryCreated is the type of the vault's own signal, whose payload is a new
// memory's id and category.
const MemoryCreated = "memory.created"

// signal is an emitted signal. Who sent it is only in the audit log.
type signal struct {
	Seq     uint64          `json:"seq"`
	Type    string          `json:"type"`
	Payload json.RawMessage `json:"payload"`
	Time    time.Time       `json:"time"`
}

var signals = newTable[signal]("signal", nil)

// Emission is a signal to send.
type Emission struct {
	Type    string          `json:"type"`
	Payload json.RawMessage `json:"payload"`
}

// Emitted acknowledges a signal.
type Emitted struct {
	Accepted bool `json:"accepted"`
}

// Emit sends a signal to all subscribers, present and resuming.
func (v *Vault) Emit(c Caller, in Emission) (Emitted, error) {
	return update(v, c, agentOnly, actEmit, func(tx *txn) (Emitted, error) {
		s, err := in.signal()
		if err := firstError(tx.need(access.SignalEmit), err); err != nil {
			return Emitted{}, err
		}
		s.Seq, s.Time, tx.entry.Asked = tx.nextSeq(), tx.now, s.Type
		if signals.count(tx) >= keptSignals {
			signals.delete(tx, signals.all(tx)[0].key())
		}
		signals.put(tx, s.key(), s)
		return Emitted{Accepted: true}, nil
	})
}

func (s signal) key() string { return strconv.FormatUint(s.Seq, 10) }

func (in Emission) signal() (signal, error) {
	name, err := access.ParseCategory(in.Type)
	if err != nil {
		return signal{}, Errorf(BadRequest, "type is missing or not a dotted name; give one such as reading.finished")
	}
	if name.Root() == "memory" {
		return signal{}, Errorf(BadRequest, "types under memory are the vault's own; choose another")
	}
	var payload bytes.Buffer
	if len(in.Payload) == 0 {
		in.Payload = json.RawMessage("{}")
	}
	if err := json.Compact(&payload, in.Payload); err != nil {
		return signal{}, Errorf(BadRequest, "payload is not JSON: %v", err)
	}
	return signal{Type: strings.TrimSpace(in.Type), Payload: payload.Bytes()}, within("payload", payload.String(), MaxPayload)
}

// Signal is a signal as a subscriber hears it. Resuming from Cursor gives what
// came after it.
type Signal struct {
	Cursor  string          `json:"cursor"`
	Type    string          `json:"type"`
	Payload json.RawMessage `json:"payload"`
	Time    time.Time       `json:"time"`
}

// Heard is a page of signals, and where to go on from.
type Heard struct {
	Signals    []Signal `json:"signals"`
	NextCursor string   `json:"next_cursor"`
}

// Subscription says from where to hear signals: after Cursor, or from now on.
type Subscription struct {
	Cursor string `json:"cursor"`
}

// Signals returns the signals since a cursor. The vault keeps nothing for a
// subscriber, so a slow one holds up nobody.
func (v *Vault) Signals(c Caller, s Subscription) (Heard, error) {
	return view(v, c, agentOnly, actSubscribe, func(tx *txn) (Heard, error) { return tx.hear(s.Cursor) })
}

// AwaitSignals is Signals for an open stream: it waits up to patience for any,
// and is logged only if it brings some. It fails as soon as the grant does.
func (v *Vault) AwaitSignals(c Caller, s Subscription, patience time.Duration) (Heard, error) {
	timeout := time.NewTimer(patience)
	defer timeout.Stop()
	for {
		changed := v.changed.next()
		heard, err := view(v, c, agentOnly, unlogged, func(tx *txn) (Heard, error) {
			heard, err := tx.hear(s.Cursor)
			if len(heard.Signals) > 0 {
				tx.entry.Action = actSubscribe
			}
			return heard, err
		})
		if err != nil || len(heard.Signals) > 0 {
			return heard, err
		}
		select {
		case <-changed:
		case <-timeout.C:
			return heard, nil
		}
	}
}

func (tx *txn) hear(cursor string) (Heard, error) {
	after, err := tx.position(cursor)
	if err := firstError(tx.need(access.SignalSubscribe), err); err != nil {
		return Heard{}, err
	}
	list, emitted := tx.personalShelves(), signals.all(tx)
	if cursor == "" {
		after = newestHeard(list, emitted)
	}
	due := slices.DeleteFunc(emitted, func(s signal) bool { return s.Seq <= after })
	news := 0
	for r := range inOrder(list, after, false) {
		payload := mustJSON(map[string]any{"id": r.ID, "category": r.Category})
		due = append(due, signal{Seq: r.Seq, Type: MemoryCreated, Payload: payload, Time: r.CreatedAt})
		if news++; news == MaxPage {
			break
		}
	}
	slices.SortFunc(due, func(a, b signal) int { return cmp.Compare(a.Seq, b.Seq) })
	heard := Heard{Signals: []Signal{}}
	for _, s := range due[:min(len(due), MaxPage)] {
		if s.Type == MemoryCreated {
			tx.note(tx.memories.bySeq[s.Seq])
		}
		after = s.Seq
		heard.Signals = append(heard.Signals, Signal{Cursor: tx.cursor(after), Type: s.Type, Payload: s.Payload, Time: s.Time})
	}
	heard.NextCursor = tx.cursor(after)
	return heard, nil
}

// newestHeard is "now" for one subscriber. The vault's own count would not do:
// it moves when a hidden memory is written.
func newestHeard(list []*shelf, emitted []signal) (newest uint64) {
	if len(emitted) > 0 {
		newest = emitted[len(emitted)-1].Seq
	}
	for r := range inOrder(list, 0, true) {
		return max(newest, r.Seq)
	}
	return newest
}
