package vault

import (
	"slices"

	"locket/vault/access"
)

// The kinds of thing in a space.
const (
	ItemMemory     = "memory"
	ItemKnowledge  = "knowledge"
	ItemSkill      = "skill"
	ItemCollection = "collection"
	ItemRun        = "run"
)

// itemResources guards each kind that is not a memory.
var itemResources = map[string]access.Resource{
	ItemKnowledge: access.ResKnowledge, ItemSkill: access.ResSkills, ItemCollection: access.ResCollections, ItemRun: access.ResSessions,
}

// entry is a memory in a space or an item, seen alike, so that each work
// (revise, propose, comment, retract, moderate) is written once.
type entry struct {
	id, kind, author, content string

	space    access.SpacePath
	resource access.Resource
	version  int
	gone     bool

	memory *record // nil for an item
	item   item
}

func memoryEntry(r *record) entry {
	return entry{
		id: r.ID, kind: ItemMemory, author: r.Writer, content: r.Content, space: access.SpacePath(r.Space),
		resource: access.ResMemories, version: r.Revisions + 1, gone: !r.current(), memory: r,
	}
}

func itemEntry(it item) entry {
	return entry{
		id: it.ID, kind: it.Kind, author: it.Author, content: it.Content, space: it.Space,
		resource: itemResources[it.Kind], version: it.Version, gone: it.Retracted, item: it,
	}
}

// lookUp finds an entry whoever asks. A personal memory is never one.
func (tx *txn) lookUp(id string) (entry, bool) {
	if r := tx.memories.byID[id]; r != nil && r.Space != "" {
		return memoryEntry(r), true
	}
	it, ok := items.get(tx, id)
	return itemEntry(it), ok
}

var errNoEntry = Errorf(NotFound, "no item or memory in a space has that id")

// entryFor finds an entry that the caller sees. A hidden one gives the same error as a missing one.
func (tx *txn) entryFor(id string) (entry, error) {
	if len(id) <= MaxLabel {
		tx.entry.Asked = id
	}
	e, ok := tx.lookUp(id)
	if !ok || !tx.sees(e) {
		return entry{}, errNoEntry
	}
	tx.entry.Space = string(e.space)
	return e, nil
}

func (tx *txn) sees(e entry) bool { return (tx.owner || !e.gone) && tx.mayRead(e) }

// mayRead lets an agent that can write runs, as a member can, read its own.
func (tx *txn) mayRead(e entry) bool {
	return tx.may(e.resource, access.VerbRead, e.space) == nil ||
		e.kind == ItemRun && tx.isCaller(e.author) && tx.may(e.resource, access.VerbWrite, e.space) == nil
}

// isCaller reports whether the caller is that actor itself, and not another who made a token in its name.
func (tx *txn) isCaller(actor string) bool {
	for link := range tx.lineage(tx.token) {
		if link.AgentID != actor {
			return false
		}
	}
	return actor == tx.actor()
}

// mayDo decides an action on an entry.
func (tx *txn) mayDo(action access.ItemAction, e entry) error {
	return tx.try(access.Attempt{
		Permission: e.resource.To(access.VerbWrite), Space: e.space, Action: action, Author: e.author, Stamps: tx.stampsAgainst(action, e),
	})
}

// mayRetract also admits one who holds the delete permission, which flags do not narrow.
func (tx *txn) mayRetract(e entry) error {
	if tx.may(e.resource, access.VerbDelete, e.space) == nil {
		return nil
	}
	return tx.mayDo(access.Retract, e)
}

// setText gives an entry a new text, and returns the entry that then holds it:
// a memory that comes to repeat another is merged into it. Unless it is forced,
// a change to a memory that the owner wrote only raises a conflict.
func (tx *txn) setText(e entry, text string, force bool) (entry, error) {
	if e.memory == nil {
		e.item.Content = text
		return tx.saveVersion(e.item)
	}
	next := e.memory.copy()
	next.Content = text
	switch err := next.tidy(); {
	case err != nil || text == e.content:
		return e, err
	case e.memory.Confirmed && !tx.owner && !force:
		return memoryEntry(tx.proposeCorrection(e.memory, next)), nil
	}
	return memoryEntry(tx.correct(e.memory, next)), nil
}

// remove hides an entry from all agents. as names the moderation that this is, if it is one.
func (tx *txn) remove(e entry, as string) {
	tx.stampAs = as
	if e.memory != nil {
		tx.retire(e.memory, "it was retracted from its space") // which calls removed
	} else {
		e.item.Retracted = true
		items.put(tx, e.id, e.item)
		tx.removed(e)
	}
	tx.stampAs = ""
}

// bringBack makes a removed entry current again.
func (tx *txn) bringBack(e entry) (entry, error) {
	if e.memory != nil {
		if twin := tx.twin(e.memory); twin != nil {
			return e, Errorf(BadRequest, "the same memory has been published again since, as %s", twin.ID)
		}
		return memoryEntry(tx.restore(e.memory, e.memory, "a moderation was reversed")), nil // which calls restored
	}
	e.item.Retracted = false
	items.put(tx, e.id, e.item)
	tx.restored(e)
	return itemEntry(e.item), tx.checkName(e.item)
}

// revisedInSpace follows each change to a memory in a space, by whichever operation.
func (tx *txn) revisedInSpace(old, next *record) {
	switch {
	case old.current() && !next.current():
		tx.removed(memoryEntry(next))
	case !old.current() && next.current():
		tx.restored(memoryEntry(next))
	}
}

func (tx *txn) eraseEntry(e entry) {
	if e.memory != nil {
		tx.note(e.memory)
		tx.erase(e.memory) // which calls eraseInSpace
		return
	}
	for _, version := range itemVersions.find(tx, e.id) {
		itemVersions.delete(tx, version.key())
	}
	items.delete(tx, e.id)
	tx.eraseAround(e.id)
	tx.markErased()
}

// eraseInSpace deletes all that the spaces keep of an erased memory's text,
// which includes the knowledge that it was promoted to.
func (tx *txn) eraseInSpace(r *record) {
	tx.eraseAround(r.ID)
	for _, it := range items.find(tx, "from "+r.ID) {
		tx.eraseEntry(itemEntry(it))
	}
}

func (tx *txn) eraseAround(id string) {
	for _, c := range comments.find(tx, id) {
		comments.delete(tx, c.ID)
	}
	for _, r := range reviews.find(tx, id) {
		reviews.delete(tx, r.ID)
	}
	moderations.delete(tx, id)
}

// seen keeps the ids of the entries that the caller sees.
func (tx *txn) seen(ids []string) []string {
	return slices.DeleteFunc(slices.Clone(ids), func(id string) bool {
		e, ok := tx.lookUp(id)
		return !ok || !tx.sees(e)
	})
}
