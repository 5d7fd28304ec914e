package vault

import (
	"cmp"
	"slices"

	"locket/vault/access"
)

// moderation is the stamps on one entry, oldest first.
type moderation struct {
	Item   string           `json:"item"`
	Space  access.SpacePath `json:"space"`
	Stamps []keptStamp      `json:"stamps"`
}

type keptStamp struct {
	access.Stamp
	Before string `json:"before,omitempty"` // the text that an edit replaced
}

var moderations = newTable("moderation", func(m moderation) []string { return []string{string(m.Space)} })

// putStamp records a moderation by the caller, at the authority that it has now.
func (tx *txn) putStamp(e entry, action, before string) {
	m, _ := moderations.get(tx, e.id)
	level := tx.directory().Held(tx.acting(e.space), e.space, tx.now).Level
	stamp := keptStamp{access.Stamp{Action: action, By: tx.actor(), Level: level, CreatedAt: tx.now}, before}
	moderations.put(tx, e.id, moderation{e.id, e.space, append(slices.Clip(m.Stamps), stamp)})
}

// standing returns the index of the stamp that a reversal would undo, or -1:
// the removal of an entry that is gone, else its last edit.
func (m moderation) standing(gone bool) int {
	for i, s := range slices.Backward(m.Stamps) {
		if s.ReversedAt.IsZero() && gone == (s.Action != access.StampEdit) {
			return i
		}
	}
	return -1
}

// stampsAgainst returns the moderations that an action would undo. To change a
// text that a moderator set is to reverse that edit.
func (tx *txn) stampsAgainst(action access.ItemAction, e entry) (stamps []access.Stamp) {
	if action != access.Revise && action != access.Overwrite && action != access.Reverse {
		return nil
	}
	m, _ := moderations.get(tx, e.id)
	for _, s := range m.Stamps {
		if s.ReversedAt.IsZero() && e.gone == (s.Action != access.StampEdit) {
			stamps = append(stamps, s.Stamp)
		}
	}
	return stamps
}

// unstamp marks the standing stamp as reversed by the caller, and returns it.
func (tx *txn) unstamp(id string, gone bool) (keptStamp, bool) {
	m, _ := moderations.get(tx, id)
	i := m.standing(gone)
	if i < 0 {
		return keptStamp{}, false
	}
	m.Stamps = slices.Clone(m.Stamps)
	m.Stamps[i].ReversedAt, m.Stamps[i].ReversedBy = tx.now, tx.actor()
	moderations.put(tx, id, m)
	return m.Stamps[i], true
}

// removed follows each removal. An agent's removal of another's entry is a
// moderation, by whatever route. What has no stamp only the owner brings back.
func (tx *txn) removed(e entry) {
	if tx.stampAs != "" || !tx.owner && e.author != tx.actor() {
		tx.putStamp(e, cmp.Or(tx.stampAs, access.StampRetract), "")
	}
	tx.closeReviews(e.id, ReviewProposal, ReviewPromotion)
}

// restored follows each return of a removed entry.
func (tx *txn) restored(e entry) { tx.unstamp(e.id, true) }

func (tx *txn) moderateDelete(e entry, _ Work) (entry, error) {
	if err := tx.mayDo(access.Moderate, e); err != nil {
		return e, err
	}
	tx.remove(e, access.StampDelete)
	e.gone = true
	return e, nil
}

func (tx *txn) moderateEdit(e entry, w Work) (entry, error) {
	// Editing over another moderator's edit reverses it, so this asks as a reversal does.
	if err := tx.mayDo(access.Reverse, e); err != nil {
		return e, err
	}
	tx.putStamp(e, access.StampEdit, e.content)
	tx.closeReviews(e.id, ReviewProposal, ReviewPromotion) // they carry the text that is being taken out
	return tx.setText(e, w.Content, true)
}

// reverse undoes the last moderation that stands.
func (tx *txn) reverse(e entry, _ Work) (entry, error) {
	if err := tx.mayDo(access.Reverse, e); err != nil {
		return e, err
	}
	if e.gone {
		return tx.bringBack(e)
	}
	stamp, stands := tx.unstamp(e.id, false)
	if !stands {
		return e, Errorf(BadRequest, "no moderation of this stands, so there is nothing to reverse")
	}
	return tx.setText(e, stamp.Before, true)
}

func (tx *txn) showStamps(id string) []access.Stamp {
	m, _ := moderations.get(tx, id)
	stamps := []access.Stamp{}
	for _, s := range m.Stamps {
		s.By, s.ReversedBy = tx.nameOf(s.By), tx.nameOf(s.ReversedBy)
		stamps = append(stamps, s.Stamp)
	}
	return stamps
}

// SpaceListing asks for a page of a list that belongs to one space.
type SpaceListing struct {
	Space string `json:"space"`
	Paging
}

// Moderated is an entry with its stamps. It holds no text: what is removed is hidden from all agents.
type Moderated struct {
	ID      string         `json:"id"`
	Kind    string         `json:"kind"`
	Author  string         `json:"author"`
	Removed bool           `json:"removed"`
	Stamps  []access.Stamp `json:"stamps"`
}

// Moderation lists what has been moderated in a space, for its moderators.
func (v *Vault) Moderation(c Caller, in SpaceListing) (Paged[Moderated], error) {
	return view(v, c, granted, actModerate, func(tx *txn) (Paged[Moderated], error) {
		s, err := tx.spaceFor(in.Space, access.ResMemories, access.VerbRead)
		if err == nil {
			err = tx.mayAdd(access.ResMemories, access.Moderate, s.Path)
		}
		if err != nil {
			return Paged[Moderated]{}, err
		}
		var list []entry
		for _, m := range moderations.find(tx, string(s.Path)) {
			if e, _ := tx.lookUp(m.Item); tx.mayRead(e) {
				list = append(list, e)
			}
		}
		return paged(tx, list, in.Paging, func(e entry) Moderated {
			return Moderated{e.id, e.kind, tx.nameOf(e.author), e.gone, tx.showStamps(e.id)}
		})
	})
}
