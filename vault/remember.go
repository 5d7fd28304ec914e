package vault

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"locket/crypto"
	"locket/vault/access"
)

// Batch is memories to write, all or none.
type Batch struct {
	Memories []Draft `json:"memories"`
	// IdempotencyKey makes a retry return the first answer and write nothing.
	IdempotencyKey string `json:"idempotency_key,omitempty"`
}

// Remembered says what became of a batch.
type Remembered struct {
	Accepted  int       `json:"accepted"`
	MemoryIDs []string  `json:"memoryIds"` // of those accepted, in input order
	Dropped   []Dropped `json:"dropped"`
	Results   []Result  `json:"results"` // one for each id
}

// Dropped is a memory outside the caller's write scopes.
type Dropped struct {
	Index  int    `json:"index"`
	Reason string `json:"reason"`
}

// Result is where an accepted memory went.
type Result struct {
	Index    int             `json:"index"`
	ID       string          `json:"id"`
	Category access.Category `json:"category"`
	Status   Outcome         `json:"status"`
}

// Outcome is what writing a memory led to, as far as its writer may know.
type Outcome string

// The outcomes.
const (
	Added      Outcome = "added"
	Merged     Outcome = "merged"     // it repeats a memory, whose id it has
	Disputed   Outcome = "disputed"   // it conflicts with a memory; a question waits
	Replaced   Outcome = "replaced"   // it won a conflict; the other is retired
	Outweighed Outcome = "outweighed" // it lost a conflict, and is retired
)

// Remember writes memories. One outside the caller's write scopes is dropped,
// which is no error.
func (v *Vault) Remember(c Caller, batch Batch) (Remembered, error) {
	records, unfit := v.readDrafts(c, batch.Memories)
	return update(v, c, granted, actRemember, func(tx *txn) (Remembered, error) {
		if unfit != nil {
			return Remembered{}, unfit
		}
		return tx.once(batch, func() (Remembered, error) { return tx.remember(records) })
	})
}

// readDrafts checks and files a batch. It takes no lock: filing can be slow.
func (v *Vault) readDrafts(c Caller, drafts []Draft) ([]*record, error) {
	if len(drafts) > MaxBatch {
		return nil, Errorf(TooLarge, "the batch has %d memories; the limit is %d", len(drafts), MaxBatch)
	}
	records := make([]*record, len(drafts))
	for i, d := range drafts {
		r, err := d.record()
		if err != nil && len(drafts) > 1 {
			err = fmt.Errorf("memories[%d]: %w", i, err)
		}
		if err != nil {
			return nil, err
		}
		records[i] = r
	}
	v.file(c, records)
	return records, nil
}

// file gives a category to each record that has none.
func (v *Vault) file(c Caller, records []*record) {
	var categoryOf func(string) access.Category
	for _, r := range records {
		if r.Category != "" {
			continue
		}
		if categoryOf == nil {
			categoryOf = v.filer(c)
		}
		r.Category = categoryOf(r.Content)
	}
}

func (tx *txn) remember(records []*record) (Remembered, error) {
	out := Remembered{MemoryIDs: []string{}, Dropped: []Dropped{}, Results: []Result{}}
	for i, r := range records {
		var err error
		if r.Space != "" {
			if r.Space, err = tx.enter(r.Space, spaceAdd); err != nil {
				return out, err
			}
		} else if err = tx.mayWrite(r.Category); err != nil {
			out.Dropped = append(out.Dropped, Dropped{Index: i, Reason: err.Error()})
			continue
		}
		result := tx.write(r)
		result.Index = i
		out.MemoryIDs, out.Results = append(out.MemoryIDs, result.ID), append(out.Results, result)
	}
	out.Accepted = len(out.MemoryIDs)
	if len(out.Dropped) > 0 {
		tx.refused = out.Accepted == 0
		tx.entry.Outcome = fmt.Sprintf("dropped %d of %d: %s", len(out.Dropped), len(records), out.Dropped[0].Reason)
	}
	return out, nil
}

// write adds a memory in the caller's name, or merges it into its twin.
func (tx *txn) write(r *record) Result {
	r.Confirmed, r.Pinned = tx.owner, r.Pinned && tx.owner
	tx.stamp(r)
	result := Result{ID: r.ID, Category: r.Category, Status: Added}
	kept, outcome := r, Merged
	if twin := tx.twin(r); twin != nil {
		kept = tx.absorb(twin, r)
	} else {
		outcome = tx.add(r, byRules)
	}
	tx.note(kept)
	// A writer that cannot read the category must not learn what lies there,
	// so it gets a fresh id and "added" whatever happened.
	if tx.reads(r) {
		result.ID, result.Status = kept.ID, outcome
	}
	return result
}

// stamp fills in what a new record still lacks.
func (tx *txn) stamp(r *record) {
	if r.ID == "" {
		r.ID = crypto.NewID()
	}
	r.Writer = cmp.Or(r.Writer, tx.actor())
	if r.CreatedAt.IsZero() {
		r.CreatedAt = tx.now
	}
	if r.OccurredAt.IsZero() {
		r.OccurredAt = r.CreatedAt
	}
}

// add saves a stamped record that has no twin, and settles its conflicts.
func (tx *txn) add(r *record, how settling) Outcome {
	r.Seq = tx.nextSeq()
	tx.save(nil, r)
	if !r.current() {
		return Added
	}
	return tx.settle(r, how)
}

// absorb merges a repeat into its twin, and returns the twin as it then is. A
// repeat always keeps its twin alive for as long as it would have lived itself.
// It adds more only if its writer may change the twin.
func (tx *txn) absorb(twin, repeat *record) *record {
	next := twin.copy()
	if !twin.ExpiresAt.IsZero() && (repeat.ExpiresAt.IsZero() || repeat.ExpiresAt.After(twin.ExpiresAt)) {
		next.ExpiresAt = repeat.ExpiresAt
	}
	if tx.reads(twin) && (twin.Space == "" || tx.inSpace(twin.Space, spaceChange, twin) == nil) {
		next.Tags = withTags(twin.Tags, repeat.Tags)
		next.Confirmed, next.Pinned = twin.Confirmed || repeat.Confirmed, twin.Pinned || repeat.Pinned
		if tx.owner || !twin.Confirmed {
			next.Key = cmp.Or(twin.Key, repeat.Key)
			next.Confidence, next.Importance = max(twin.Confidence, repeat.Confidence), max(twin.Importance, repeat.Importance)
		}
	}
	changed := differences(twin, next)
	if len(changed) > 0 {
		tx.revise(twin, next, Repeated, "changed "+strings.Join(changed, ", "))
	} else {
		next = twin
	}
	// The owner saying it again settles its questions; a new key may raise some.
	if repeat.Confirmed || slices.Contains(changed, "key") {
		tx.settle(next, byRules)
	}
	return tx.memories.byID[twin.ID]
}
