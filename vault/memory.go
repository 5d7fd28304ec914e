package vault

import (
	"cmp"
	"time"

	"locket/vault/access"
)

// Memory is one statement, as a caller sees it.
type Memory struct {
	ID         string          `json:"id"`
	Content    string          `json:"content"`
	Category   access.Category `json:"category"`
	Kind       string          `json:"kind"`
	Key        string          `json:"key"`
	Tags       []string        `json:"tags"`
	Confidence int             `json:"confidence"`
	Importance int             `json:"importance"`
	Thread     string          `json:"thread"`
	OccurredAt time.Time       `json:"occurred_at"`
	CreatedAt  time.Time       `json:"created_at"`
	ExpiresAt  *time.Time      `json:"expires_at"`
	Disputed   bool            `json:"disputed"`
	Pinned     bool            `json:"pinned,omitempty"`
	Space      string          `json:"space,omitempty"`
	Score      *float64        `json:"score,omitempty"` // only in search results

	// Writer is who last wrote the text. Agents are told it only in a space.
	Writer string `json:"writer,omitempty"`
	// What follows is for the owner alone.
	Confirmed bool        `json:"confirmed,omitempty"`
	Retired   *Retirement `json:"retired,omitempty"`
}

// Retirement says when and why a memory was hidden from all agents.
type Retirement struct {
	At     time.Time `json:"at"`
	By     string    `json:"by"`
	Reason string    `json:"reason"`
}

// Page is a part of a list of memories. NextCursor is set if there are more.
type Page struct {
	Memories   []Memory `json:"memories"`
	NextCursor string   `json:"next_cursor,omitempty"`
}

// Ref names one thing: a memory, request, question or decision.
type Ref struct {
	ID string `json:"id"`
}

// Refs names several memories, for an operation that takes all or none.
type Refs struct {
	IDs []string `json:"ids"`
}

// show gives a memory out, and records in the audit entry that it went.
func (tx *txn) show(r *record) Memory {
	tx.note(r)
	m := Memory{
		ID: r.ID, Content: r.Content, Category: r.Category, Kind: r.Kind, Key: r.Key,
		Tags: append([]string{}, r.Tags...), Confidence: r.Confidence, Importance: r.Importance, Thread: r.Thread,
		OccurredAt: r.OccurredAt, CreatedAt: r.CreatedAt, ExpiresAt: optional(r.ExpiresAt),
		Disputed: tx.disputed(r), Pinned: r.Pinned, Space: r.Space,
	}
	if tx.owner || r.Space != "" {
		m.Writer = tx.nameOf(cmp.Or(r.Editor, r.Writer))
	}
	if tx.owner {
		m.Confirmed = r.Confirmed
		if gone := r.Retired; gone != nil {
			m.Retired = &Retirement{At: gone.At, By: tx.nameOf(gone.By), Reason: gone.Reason}
		}
	}
	return m
}

// optional turns the zero time into JSON's null.
func optional(t time.Time) *time.Time {
	if t.IsZero() {
		return nil
	}
	return &t
}

// Get returns one memory. The owner also gets a retired one.
func (v *Vault) Get(c Caller, ref Ref) (Memory, error) {
	return view(v, c, granted, actGet, func(tx *txn) (Memory, error) {
		r, err := tx.readable(ref.ID)
		if err != nil {
			return Memory{}, err
		}
		return tx.show(r), nil
	})
}
