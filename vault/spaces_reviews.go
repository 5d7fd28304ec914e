package vault

import (
	"cmp"
	"slices"
	"time"

	"locket/crypto"
	"locket/vault/access"
)

// The kinds of review.
const (
	ReviewProposal  = "proposal"
	ReviewPromotion = "promotion"
	ReviewConflict  = "conflict"
)

// The states of a review. One is withdrawn by its maker, or when its item is overwritten, moderated or removed.
const (
	ReviewPending   = "pending"
	ReviewApproved  = "approved"
	ReviewRejected  = "rejected"
	ReviewWithdrawn = "withdrawn"
)

const maxPendingReviews = 100 // of one agent

// review is a proposal or a promotion. A conflict is kept as a question.
type review struct {
	ID    string           `json:"id"`
	Kind  string           `json:"kind"`
	Space access.SpacePath `json:"space"` // of a promotion, the target
	Item  string           `json:"item"`
	// Base is the text that a proposal was written against.
	Base      string    `json:"base,omitempty"`
	Name      string    `json:"name,omitempty"` // of the knowledge that a promotion makes
	Content   string    `json:"content"`
	Note      string    `json:"note,omitempty"`
	By        string    `json:"by"`
	State     string    `json:"state"`
	DecidedBy string    `json:"decided_by,omitempty"`
	Result    string    `json:"result,omitempty"`
	CreatedAt time.Time `json:"created_at"`
}

var reviews = newTable("review", func(r review) []string { return []string{r.Item, r.State, r.State + " " + r.By} })

func (tx *txn) openReview(r review) (review, error) {
	if reviews.countOf(tx, ReviewPending+" "+tx.actor()) >= maxPendingReviews {
		return r, Errorf(TooLarge, "an agent has at most %d proposals and promotions waiting; withdraw some first", maxPendingReviews)
	}
	r.ID, r.By, r.State, r.CreatedAt = crypto.NewID(), tx.actor(), ReviewPending, tx.now
	reviews.put(tx, r.ID, r)
	return r, checkText("note", r.Note, MaxReason)
}

func (tx *txn) closeReview(r review, state string) review {
	r.State, r.DecidedBy, r.Base = state, tx.actor(), ""
	reviews.put(tx, r.ID, r)
	return r
}

func (tx *txn) closeReviews(id string, kinds ...string) {
	for _, r := range reviews.find(tx, id) {
		if r.State == ReviewPending && slices.Contains(kinds, r.Kind) {
			tx.closeReview(r, ReviewWithdrawn)
		}
	}
}

// Review is one thing in a space's queue: a proposal, a promotion or a conflict.
type Review struct {
	ID    string           `json:"id"`
	Kind  string           `json:"kind"`
	Space access.SpacePath `json:"space"`
	State string           `json:"state"`
	By    string           `json:"by"`
	// Item is what would change, be promoted, or give way; Old is its text, and
	// New the one offered. Item is left out if the caller cannot read it.
	Item string `json:"item,omitempty"`
	Name string `json:"name,omitempty"`
	Old  string `json:"old,omitempty"`
	New  string `json:"new"`
	Note string `json:"note,omitempty"`
	// Answers are those that the caller may give.
	Answers   []string  `json:"answers"`
	DecidedBy string    `json:"decided_by,omitempty"`
	Result    string    `json:"result,omitempty"` // the knowledge that a promotion made
	CreatedAt time.Time `json:"created_at"`
}

func (tx *txn) showReview(r review) Review {
	out := Review{
		ID: r.ID, Kind: r.Kind, Space: r.Space, State: r.State, By: tx.nameOf(r.By), Name: r.Name, New: r.Content, Note: r.Note,
		Answers: []string{}, DecidedBy: tx.nameOf(r.DecidedBy), Result: r.Result, CreatedAt: r.CreatedAt,
	}
	e, _ := tx.lookUp(r.Item)
	if e.memory != nil && !slices.Contains(tx.entry.MemoryIDs, e.id) {
		tx.note(e.memory)
	}
	if tx.sees(e) {
		out.Item = e.id
	}
	if r.Kind == ReviewProposal {
		out.Name, out.Old = e.item.Name, e.content
	}
	for _, answer := range []string{AnswerAccept, AnswerReject, AnswerWithdraw} {
		if r.State == ReviewPending && tx.mayAnswer(r, answer) == nil {
			out.Answers = append(out.Answers, answer)
		}
	}
	if r.State != ReviewPending && !tx.owner {
		out.Old, out.New = "", "" // either may be a text that has been retired since
	}
	return out
}

func (tx *txn) showConflict(q question) Review {
	shown := tx.showQuestion(q)
	return Review{
		ID: q.ID, Kind: ReviewConflict, Space: access.SpacePath(q.Space), State: ReviewPending, By: shown.New.Writer,
		Item: q.OldID, Old: shown.Old.Content, New: shown.New.Content, Note: q.Reason, CreatedAt: q.RaisedAt,
		Answers: []string{KeepOld, KeepNew, KeepBoth, KeepNeither},
	}
}

// seesReview lets a proposal be seen with its item, and a promotion by its maker and the target's readers of promotions.
func (tx *txn) seesReview(r review) bool {
	e, _ := tx.lookUp(r.Item)
	if r.Kind == ReviewProposal {
		return tx.sees(e)
	}
	return tx.isCaller(r.By) && tx.sees(e) ||
		tx.may(access.ResPromotions, access.VerbRead, r.Space) == nil || tx.may(access.ResPromotions, access.VerbEdit, r.Space) == nil
}

// maySettle admits a space's admins to its conflicts.
func (tx *txn) maySettle(q question) error {
	path := access.SpacePath(q.Space)
	return firstError(tx.may(access.ResMemories, access.VerbRead, path), tx.may(access.ResMemories, access.VerbEdit, path))
}

// ReviewListing asks for a queue.
type ReviewListing struct {
	Space string `json:"space,omitempty"` // with those below it; all if empty
	State string `json:"state,omitempty"` // pending if empty
	Paging
}

// Reviews lists the proposals, promotions and conflicts that the caller sees, oldest first.
func (v *Vault) Reviews(c Caller, in ReviewListing) (Paged[Review], error) {
	return view(v, c, granted, actReviews, func(tx *txn) (page Paged[Review], err error) {
		var top access.SpacePath
		if in.Space != "" {
			if top, err = tx.spacePath(in.Space); err != nil {
				return page, err
			}
		}
		state := cmp.Or(in.State, ReviewPending)
		if !slices.Contains([]string{ReviewPending, ReviewApproved, ReviewRejected, ReviewWithdrawn}, state) {
			return page, Errorf(BadRequest, "state is %.40q; it can be pending, approved, rejected or withdrawn", state)
		}
		page, err = paged(tx, tx.queue(top, state), in.Paging, func(q queued) Review { return q.show() })
		if len(page.Items) == 0 {
			tx.unlogOwner()
		}
		return page, err
	})
}

// queued puts off showing a review, which the audit entry records, until it is on the page.
type queued struct {
	since time.Time
	show  func() Review
}

func (tx *txn) queue(top access.SpacePath, state string) (list []queued) {
	for _, r := range reviews.find(tx, state) {
		if (top == "" || top.Contains(r.Space)) && tx.seesReview(r) {
			list = append(list, queued{r.CreatedAt, func() Review { return tx.showReview(r) }})
		}
	}
	for _, q := range questions.all(tx) {
		if state == ReviewPending && q.Space != "" && (top == "" || top.Contains(access.SpacePath(q.Space))) && tx.maySettle(q) == nil {
			list = append(list, queued{q.RaisedAt, func() Review { return tx.showConflict(q) }})
		}
	}
	slices.SortStableFunc(list, func(a, b queued) int { return a.since.Compare(b.since) })
	return list
}
