package vault

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"time"

	"locket/crypto"
	"locket/vault/access"
	"locket/vault/audit"
)

const (
	maxComment  = 4 << 10
	maxComments = 500 // on one item
)

// Comment is a remark on an item or a memory in a space.
type Comment struct {
	ID        string    `json:"id"`
	Item      string    `json:"item"`
	By        string    `json:"by"`
	Content   string    `json:"content"`
	CreatedAt time.Time `json:"created_at"`
}

var comments = newTable("comment", func(c Comment) []string { return []string{c.Item} })

// Work is one action on an item, or on a memory in a space.
type Work struct {
	ID     string `json:"id"`
	Action string `json:"action"`
	// Content is the new text, the comment, or for rename the new name.
	Content string `json:"content,omitempty"`
	// Items replaces those of a collection, in revise and overwrite.
	Items *[]string `json:"items,omitempty"`
	// Version is the one that the caller read. If it is given and is no longer
	// the newest, all but overwrite are refused.
	Version int    `json:"version,omitempty"`
	Note    string `json:"note,omitempty"` // for those who review a proposal
}

// Worked is the item as a work left it, and the review that the work opened, if any.
type Worked struct {
	Item   Item    `json:"item"`
	Review *Review `json:"review,omitempty"`
}

// works holds each action. One that returns an error is rolled back whole.
var works = map[string]func(*txn, entry, Work) (entry, error){
	string(access.Revise):    (*txn).reviseEntry,
	string(access.Overwrite): (*txn).overwrite,
	string(access.Propose):   (*txn).propose,
	string(access.Comment):   (*txn).comment,
	string(access.Retract):   (*txn).retract,
	string(access.Reverse):   (*txn).reverse,
	"moderate_edit":          (*txn).moderateEdit,
	"moderate_delete":        (*txn).moderateDelete,
	"rename":                 (*txn).rename,
	"approve":                (*txn).approveItem,
	"erase":                  (*txn).eraseWork,
}

// Work does one action on an item, or on a memory in a space.
func (v *Vault) Work(c Caller, w Work) (Worked, error) {
	return update(v, c, granted, actWork, func(tx *txn) (Worked, error) {
		do, known := works[w.Action]
		if !known {
			return Worked{}, Errorf(BadRequest, "action is %.40q; it can be %s", w.Action, strings.Join(slices.Sorted(maps.Keys(works)), ", "))
		}
		tx.entry.Action = audit.Action(w.Action)
		e, err := tx.entryToWork(w)
		if err == nil {
			e, err = do(tx, e, w)
		}
		if err != nil {
			return Worked{}, err
		}
		out := Worked{Item: tx.showEntry(e)}
		if w.Action == string(access.Propose) {
			opened := reviews.find(tx, e.id)
			out.Review = new(tx.showReview(opened[len(opened)-1]))
		}
		return out, nil
	})
}

func (tx *txn) entryToWork(w Work) (entry, error) {
	reversing := w.Action == string(access.Reverse)
	if e, ok := tx.lookUp(w.ID); ok && reversing && e.gone && tx.mayRead(e) && len(tx.stampsAgainst(access.Reverse, e)) > 0 {
		tx.entry.Asked, tx.entry.Space = e.id, string(e.space)
		return e, nil
	}
	e, err := tx.entryFor(w.ID)
	switch {
	case err != nil:
		return e, err
	case e.gone && !reversing && w.Action != "erase":
		return e, Errorf(BadRequest, "this is retracted; bring it back first with `locket item reverse %s`", e.id)
	case w.Version != 0 && w.Version != e.version && w.Action != string(access.Overwrite):
		return e, Errorf(BadRequest, "this is at version %d now, not %d; read it again, so that no change is lost", e.version, w.Version)
	}
	return e, nil
}

func (tx *txn) reviseEntry(e entry, w Work) (entry, error) { return tx.change(access.Revise, e, w) }

// overwrite replaces the text whatever its version, and whatever was proposed for it.
func (tx *txn) overwrite(e entry, w Work) (entry, error) {
	tx.closeReviews(e.id, ReviewProposal)
	return tx.change(access.Overwrite, e, w)
}

func (tx *txn) change(action access.ItemAction, e entry, w Work) (_ entry, err error) {
	if err := tx.mayDo(action, e); err != nil {
		return e, err
	}
	if w.Items != nil {
		if e.item, err = tx.collect(e.item, *w.Items); err != nil {
			return e, err
		}
		w.Content = cmp.Or(w.Content, e.content)
	}
	return tx.setText(e, w.Content, action == access.Overwrite)
}

func (tx *txn) propose(e entry, w Work) (entry, error) {
	if err := firstError(tx.mayDo(access.Propose, e), checkRequired(w.Content, MaxContent)); err != nil {
		return e, err
	}
	_, err := tx.openReview(review{Kind: ReviewProposal, Space: e.space, Item: e.id, Base: e.content, Content: w.Content, Note: w.Note})
	return e, err
}

func checkRequired(content string, limit int) error {
	if strings.TrimSpace(content) == "" {
		return Errorf(BadRequest, "content is missing; this action needs some text")
	}
	return checkText("content", content, limit)
}

func (tx *txn) comment(e entry, w Work) (entry, error) {
	if err := firstError(tx.mayDo(access.Comment, e), checkRequired(w.Content, maxComment)); err != nil {
		return e, err
	}
	if comments.countOf(tx, e.id) >= maxComments {
		return e, Errorf(TooLarge, "an item takes at most %d comments; propose a change, or publish a new item", maxComments)
	}
	c := Comment{ID: crypto.NewID(), Item: e.id, By: tx.actor(), Content: w.Content, CreatedAt: tx.now}
	comments.put(tx, c.ID, c)
	return e, nil
}

func (tx *txn) retract(e entry, _ Work) (entry, error) {
	if err := tx.mayRetract(e); err != nil {
		return e, err
	}
	tx.remove(e, "")
	e.gone = true
	return e, nil
}

// mayEdit decides a change to an item that is not to its text.
func (tx *txn) mayEdit(e entry) error {
	if e.memory != nil || e.kind == ItemRun {
		return Errorf(BadRequest, "only knowledge, skills and collections are renamed or approved")
	}
	return tx.may(e.resource, access.VerbEdit, e.space)
}

func (tx *txn) rename(e entry, w Work) (entry, error) {
	if err := tx.mayEdit(e); err != nil {
		return e, err
	}
	e.item.Name = strings.TrimSpace(w.Content)
	return tx.saveVersion(e.item)
}

// approveItem marks the newest version as reviewed.
func (tx *txn) approveItem(e entry, _ Work) (entry, error) {
	if err := tx.mayEdit(e); err != nil {
		return e, err
	}
	e.item.Reviewer = tx.actor()
	items.put(tx, e.id, e.item)
	return e, nil
}

func (tx *txn) eraseWork(e entry, _ Work) (entry, error) {
	if !tx.owner {
		return e, Errorf(Forbidden, "only the owner erases; retract it instead")
	}
	tx.eraseEntry(e)
	return itemEntry(item{ID: e.id, Space: e.space, Kind: e.kind, Retracted: true}), nil
}
