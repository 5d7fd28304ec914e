package vault

import (
	"cmp"
	"strings"

	"locket/vault/access"
)

// The answers to a proposal or a promotion. A conflict takes those of a question.
const (
	AnswerAccept   = "accept"
	AnswerReject   = "reject"
	AnswerWithdraw = "withdraw"
)

// ReviewAnswer settles one thing in a queue.
type ReviewAnswer struct {
	ID     string `json:"id"`
	Answer string `json:"answer"`
}

var errNoReview = Errorf(NotFound, "no review has that id; see `locket review list`")

// Review settles a proposal, a promotion or a conflict in a space.
func (v *Vault) Review(c Caller, in ReviewAnswer) (Review, error) {
	return update(v, c, granted, actReview, func(tx *txn) (Review, error) {
		answer := strings.ToLower(strings.TrimSpace(in.Answer))
		if q, ok := questions.get(tx, in.ID); ok && q.Space != "" {
			return tx.settleInSpace(q, answer)
		}
		r, ok := reviews.get(tx, in.ID)
		if !ok || !tx.seesReview(r) {
			return Review{}, errNoReview
		}
		if answer == "approve" {
			answer = AnswerAccept
		}
		tx.entry.Space = string(r.Space)
		if err := tx.mayAnswer(r, answer); err != nil {
			return Review{}, err
		}
		if r.State != ReviewPending {
			return Review{}, Errorf(BadRequest, "this %s was %s already, by %s", r.Kind, r.State, tx.nameOf(r.DecidedBy))
		}
		tx.entry.Asked = answer + " the " + r.Kind + " " + r.ID
		state := map[string]string{AnswerAccept: ReviewApproved, AnswerReject: ReviewRejected, AnswerWithdraw: ReviewWithdrawn}[answer]
		if answer == AnswerAccept {
			e, err := tx.accept(r)
			if err != nil {
				return Review{}, err
			}
			r.Result = e.id
		}
		return tx.showReview(tx.closeReview(r, state)), nil
	})
}

// mayAnswer leaves a proposal to those who could make the change themselves,
// and a promotion to those with promotions:edit on its target.
func (tx *txn) mayAnswer(r review, answer string) error {
	e, _ := tx.lookUp(r.Item)
	switch {
	case answer != AnswerAccept && answer != AnswerReject && answer != AnswerWithdraw:
		return Errorf(BadRequest, "%.40q is not an answer to a %s; give accept, reject or withdraw", answer, r.Kind)
	case answer != AnswerWithdraw && r.Kind == ReviewProposal:
		return tx.mayDo(access.Revise, e)
	case answer != AnswerWithdraw:
		return tx.may(access.ResPromotions, access.VerbEdit, r.Space)
	case tx.isCaller(r.By) && r.Kind == ReviewProposal:
		return tx.may(e.resource, access.VerbWrite, e.space)
	case tx.isCaller(r.By):
		return tx.may(access.ResPromotions, access.VerbWrite, e.space)
	case r.Kind == ReviewPromotion:
		return tx.may(access.ResPromotions, access.VerbDelete, r.Space)
	}
	return Errorf(Forbidden, "only its maker withdraws a proposal; reject it instead")
}

func (tx *txn) accept(r review) (entry, error) {
	if r.Kind == ReviewPromotion {
		return tx.saveVersion(r.knowledge(tx.actor()))
	}
	e, _ := tx.lookUp(r.Item)
	if e.content != r.Base && e.content != r.Content {
		return e, Errorf(BadRequest, "the text has changed since this was proposed, and accepting would lose that change; reject it, or revise the item")
	}
	return tx.setText(e, r.Content, false)
}

// knowledge is the item that a promotion makes.
func (r review) knowledge(reviewer string) item {
	return item{Space: r.Space, Kind: ItemKnowledge, Name: r.Name, Content: r.Content, Source: r.Item, Author: r.By, Reviewer: reviewer}
}

func (tx *txn) settleInSpace(q question, answer string) (Review, error) {
	if tx.may(access.ResMemories, access.VerbRead, access.SpacePath(q.Space)) != nil {
		return Review{}, errNoReview
	}
	tx.entry.Space = q.Space
	if err := tx.maySettle(q); err != nil {
		return Review{}, err
	}
	out := tx.showConflict(q)
	out.State, out.DecidedBy, out.Answers = ReviewApproved, tx.nameOf(tx.actor()), []string{}
	if answer == KeepOld || answer == KeepNeither {
		out.State = ReviewRejected
	}
	tx.entry.MemoryIDs = nil // answer notes them again
	_, err := tx.answer(q, Answer{Keep: answer})
	return out, err
}

// Promotion asks to make knowledge of a memory in a space.
type Promotion struct {
	ID    string `json:"id"`
	Space string `json:"space,omitempty"` // the target; the memory's own if empty
	Name  string `json:"name,omitempty"`  // the memory's key, or its first words, if empty
	Note  string `json:"note,omitempty"`
	// Review asks for one even though the caller could write the knowledge itself.
	Review bool `json:"review,omitempty"`
}

// Promote makes the knowledge at once for a caller with memories:write on the
// source and knowledge:write on the target. For one with promotions:write on
// the source, it opens a review in the target.
func (v *Vault) Promote(c Caller, in Promotion) (Review, error) {
	return update(v, c, granted, actPromote, func(tx *txn) (Review, error) {
		e, err := tx.entryFor(in.ID)
		if err == nil && (e.memory == nil || e.gone) {
			err = Errorf(BadRequest, "only a current memory is promoted")
		}
		if err != nil {
			return Review{}, err
		}
		target, err := tx.spacePath(cmp.Or(in.Space, string(e.space)))
		if err != nil {
			return Review{}, err
		}
		direct, err := tx.promotionPath(e.space, target, in.Review)
		if err != nil {
			return Review{}, err
		}
		name := cmp.Or(strings.TrimSpace(in.Name), e.memory.Key, firstWords(e.content))
		r, err := tx.openReview(review{Kind: ReviewPromotion, Space: target, Item: e.id, Name: name, Content: e.content, Note: in.Note})
		if err = firstError(err, tx.checkName(r.knowledge(""))); err != nil || !direct {
			return tx.showReview(r), err
		}
		made, err := tx.saveVersion(r.knowledge(""))
		r.Result = made.id
		return tx.showReview(tx.closeReview(r, ReviewApproved)), err
	})
}

// promotionPath reports whether a promotion takes the direct path.
func (tx *txn) promotionPath(source, target access.SpacePath, review bool) (direct bool, err error) {
	_, missing := tx.existing(target)
	cannotWrite := firstError(tx.may(access.ResMemories, access.VerbWrite, source), tx.mayAdd(access.ResKnowledge, access.Publish, target))
	if cannotWrite == nil && !review {
		return true, missing
	}
	if err := tx.mayAdd(access.ResPromotions, access.Propose, source); err != nil {
		return false, err
	}
	// A target that the caller knows nothing of answers as a missing one would.
	if !target.Contains(source) && tx.directory().Effective(tx.acting(target), target, tx.now).Permissions == 0 {
		return false, tx.may(access.ResPromotions, access.VerbRead, target)
	}
	return false, missing
}

func firstWords(text string) string {
	const most = 60
	name := []rune(strings.Join(strings.Fields(text), " "))
	if len(name) <= most {
		return string(name)
	}
	return strings.TrimSpace(string(name[:most-1])) + "…"
}
