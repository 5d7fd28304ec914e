package vault

import (
	"cmp"
	"slices"
	"time"

	"locket/crypto"
)

// question is two current memories that conflict.
type question struct {
	ID       string    `json:"id"`
	Space    string    `json:"space,omitempty"`
	OldID    string    `json:"old_id"`
	NewID    string    `json:"new_id"`
	Reason   string    `json:"reason"`
	RaisedAt time.Time `json:"raised_at"`
}

var questions = newTable("question", func(q question) []string { return []string{q.OldID, q.NewID, queueOf(q.Space)} })

// queueOf is the lookup of a space's questions; the empty space has the owner's.
func queueOf(space string) string { return "queue " + space }

// other is the id of the memory that r is set against.
func (q question) other(r *record) string {
	if q.OldID == r.ID {
		return q.NewID
	}
	return q.OldID
}

// raise asks which of two memories is true, unless that is being asked already.
func (tx *txn) raise(a, b *record, reason string) {
	if slices.ContainsFunc(questions.find(tx, b.ID), func(q question) bool { return q.other(b) == a.ID }) {
		return
	}
	if b.Seq < a.Seq {
		a, b = b, a
	}
	q := question{ID: crypto.NewID(), Space: b.Space, OldID: a.ID, NewID: b.ID, Reason: reason, RaisedAt: tx.now}
	questions.put(tx, q.ID, q)
	if q.Space == "" {
		tx.notify(QuestionWaits)
	}
}

func (tx *txn) closeQuestions(r *record) {
	for _, q := range questions.find(tx, r.ID) {
		questions.delete(tx, q.ID)
	}
}

// disputed reports whether a question sets r against a memory that the caller can read.
func (tx *txn) disputed(r *record) bool {
	return slices.ContainsFunc(questions.find(tx, r.ID), func(q question) bool { return tx.reads(tx.memories.byID[q.other(r)]) })
}

// Question is two memories that conflict, waiting for an answer.
type Question struct {
	ID       string    `json:"id"`
	Old      Memory    `json:"old"`
	New      Memory    `json:"new"`
	Reason   string    `json:"reason"` // why the vault did not decide
	RaisedAt time.Time `json:"raised_at"`
}

// Questions lists the conflicts in personal memory, oldest first.
func (v *Vault) Questions(c Caller, w Window) ([]Question, error) {
	return view(v, c, ownerOnly, actQuestions, func(tx *txn) ([]Question, error) {
		list := []Question{}
		for _, q := range cut(questions.find(tx, queueOf("")), w) {
			list = append(list, tx.showQuestion(q))
		}
		tx.quietIfEmpty()
		return list, nil
	})
}

func (tx *txn) showQuestion(q question) Question {
	return Question{
		ID: q.ID, Reason: q.Reason, RaisedAt: q.RaisedAt,
		Old: tx.show(tx.memories.byID[q.OldID]), New: tx.show(tx.memories.byID[q.NewID]),
	}
}

// What an answer can keep.
const (
	KeepOld     = "old"
	KeepNew     = "new"
	KeepBoth    = "both"
	KeepNeither = "neither"
)

// Answer settles a question: by what to keep, or by the right text, which takes
// the place of both.
type Answer struct {
	ID   string `json:"id"`
	Keep string `json:"keep,omitempty"`
	Text string `json:"text,omitempty"`
}

// Answered names the memories that an answer left current, and those it retired.
type Answered struct {
	Kept    []string `json:"kept"`
	Retired []string `json:"retired"`
}

// Answer settles a question about personal memory. What is kept counts as
// confirmed by the owner.
func (v *Vault) Answer(c Caller, a Answer) (Answered, error) {
	return update(v, c, ownerOnly, actAnswer, func(tx *txn) (Answered, error) {
		q, ok := questions.get(tx, a.ID)
		if !ok || q.Space != "" {
			return Answered{}, Errorf(NotFound, "no question has the id %.40q; see `locket questions`", a.ID)
		}
		return tx.answer(q, a)
	})
}

func (tx *txn) answer(q question, a Answer) (Answered, error) {
	out := Answered{Kept: []string{}, Retired: []string{}}
	if a.Text != "" {
		a.Keep = KeepNeither
	}
	if !slices.Contains([]string{KeepOld, KeepNew, KeepBoth, KeepNeither}, a.Keep) {
		return out, Errorf(BadRequest, "%.40q is not an answer; give old, new, both or neither", a.Keep)
	}
	tx.entry.Asked = a.Keep
	old, newer := tx.memories.byID[q.OldID], tx.memories.byID[q.NewID]
	questions.delete(tx, q.ID)
	for _, side := range []struct {
		r    *record
		name string
	}{{old, KeepOld}, {newer, KeepNew}} {
		tx.note(side.r)
		if a.Keep == side.name || a.Keep == KeepBoth {
			tx.confirm(side.r)
			out.Kept = append(out.Kept, side.r.ID)
		} else {
			tx.retire(side.r, "it lost a question")
			out.Retired = append(out.Retired, side.r.ID)
		}
	}
	if a.Text == "" {
		return out, nil
	}
	right := rightAnswer(old, newer, a.Text)
	if err := right.tidy(); err != nil {
		return out, err
	}
	out.Kept = append(out.Kept, tx.write(right).ID)
	return out, nil
}

// rightAnswer is a typed answer in the place of two memories. If they lie in
// two categories, a sensitive one is preferred.
func rightAnswer(old, newer *record, text string) *record {
	category := old.Category
	if newer.Category.Sensitive() && !category.Sensitive() {
		category = newer.Category
	}
	return &record{
		Content: text, Space: old.Space, Category: category, Kind: old.Kind, Key: cmp.Or(old.Key, newer.Key),
		Tags: withTags(old.Tags, newer.Tags), Confidence: max(old.Confidence, newer.Confidence),
		Importance: max(old.Importance, newer.Importance), Pinned: old.Pinned || newer.Pinned,
	}
}

// confirm records that the owner stands by a memory.
func (tx *txn) confirm(r *record) {
	if tx.owner && !r.Confirmed {
		next := r.copy()
		next.Confirmed = true
		tx.revise(r, next, Confirmed, "kept in a question")
	}
}
