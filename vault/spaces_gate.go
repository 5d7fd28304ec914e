package vault

import (
	"sync/atomic"

	"locket/vault/access"
)

// This file is where the gate meets spaces: it works out who acts, and puts
// every question to access.Directory.Decide. The rules are in vault/access.

var (
	spaces = newTable[access.Space]("space", nil)
	groups = newTable("group", func(g access.Group) []string { return []string{lookupName(g.Name)} })
)

// spaceState is what an unlocked vault derives from its spaces and groups.
type spaceState struct {
	// Views that run side by side may each build the directory; they build the same.
	built atomic.Pointer[builtDirectory]
}

type builtDirectory struct {
	*access.Directory
	edits uint64 // of the two tables, when it was built
}

// spaceCall is what a transaction knows of its caller for decisions in spaces.
type spaceCall struct {
	endpointCall
	// decided remembers plain decisions, which a page of results asks again and again.
	decided map[decisionKey]error
	// stampAs names the moderation that the removal under way is.
	stampAs string
}

type decisionKey struct {
	space      access.SpacePath
	permission access.Permissions
	edits      uint64
}

func (tx *txn) directoryEdits() uint64 { return spaces.edits(tx) + groups.edits(tx) }

func (tx *txn) directory() *access.Directory {
	built := tx.built.Load()
	if built == nil || built.edits != tx.directoryEdits() {
		built = &builtDirectory{access.NewDirectory(spaces.all(tx), groups.all(tx)), tx.directoryEdits()}
		tx.built.Store(built)
	}
	return built.Directory
}

func (tx *txn) putSpace(s access.Space) { spaces.put(tx, string(s.Path), s) }
func (tx *txn) putGroup(g access.Group) { groups.put(tx, g.ID, g) }

var systemAdmin = access.Actor{Principal: access.Principal{ID: access.SystemAdmin, Name: OwnerName}}

// acting is the caller as a decision on path sees it. The empty path stands for any space.
func (tx *txn) acting(path access.SpacePath) access.Actor {
	if tx.owner {
		return systemAdmin
	}
	return tx.actingAs(tx.agent, tx.token, path)
}

// actingAs is an agent behind one of its tokens; the zero token is a full one.
func (tx *txn) actingAs(a agent, t token, path access.SpacePath) access.Actor {
	actor := access.Actor{Principal: tx.principal(a, path)}
	for link := range tx.lineage(t) {
		if link.Narrow != nil {
			actor.Limits = append(actor.Limits, link.Narrow.TokenLimit)
		}
		if maker, _ := agents.get(tx, link.AgentID); maker.ID != a.ID {
			actor.Makers = append(actor.Makers, tx.principal(maker, path))
		}
	}
	return actor
}

func (tx *txn) principal(a agent, path access.SpacePath) access.Principal {
	if a.Paused {
		return access.Principal{Name: a.Name + " (paused)"} // with no id it holds nothing
	}
	return access.Principal{ID: a.ID, Name: a.Name, Remote: tx.vouchesFor(a.ID, path)}
}

// try decides an attempt by the caller, and words a denial as far as the caller may know it.
func (tx *txn) try(attempt access.Attempt) error {
	if verdict := tx.directory().Decide(tx.acting(attempt.Space), attempt, tx.now); !verdict.Allowed {
		return Errorf(Forbidden, "%s", verdict.Told)
	}
	return nil
}

// may decides whether the caller can apply verb to a resource on path.
func (tx *txn) may(resource access.Resource, verb access.Verb, path access.SpacePath) error {
	key := decisionKey{path, resource.To(verb), tx.directoryEdits()}
	err, known := tx.decided[key]
	if !known {
		err = tx.try(access.Attempt{Permission: key.permission, Space: path})
		if tx.decided == nil {
			tx.decided = map[decisionKey]error{}
		}
		tx.decided[key] = err
	}
	return err
}

// mayAdd decides an action that is on no item yet.
func (tx *txn) mayAdd(resource access.Resource, action access.ItemAction, path access.SpacePath) error {
	return tx.try(access.Attempt{Permission: resource.To(access.VerbWrite), Space: path, Action: action})
}

// spacePath reads a path, and files the call under it in the audit log.
func (tx *txn) spacePath(typed string) (access.SpacePath, error) {
	if typed == "" {
		return "", Errorf(BadRequest, "space is missing; name one, such as acme/platform")
	}
	path, err := access.ParseSpacePath(typed)
	tx.entry.Space = string(path)
	return path, invalid(err)
}

// existing finds a space. Ask it only after the decision, so that only a caller
// who would be allowed there learns that a space is missing.
func (tx *txn) existing(path access.SpacePath) (access.Space, error) {
	s, ok := spaces.get(tx, string(path))
	if !ok {
		return s, Errorf(NotFound, "there is no space %s; see `locket space list`, or make it with `locket space create %[1]s`", path)
	}
	return s, nil
}

// spaceFor finds a space on which the caller can apply verb to a resource.
func (tx *txn) spaceFor(typed string, resource access.Resource, verb access.Verb) (access.Space, error) {
	path, err := tx.spacePath(typed)
	if err == nil {
		err = tx.may(resource, verb, path)
	}
	if err != nil {
		return access.Space{}, err
	}
	return tx.existing(path)
}

// forbidden marks a rule's refusal.
func forbidden(err error) error {
	if err == nil {
		return nil
	}
	return &Error{Forbidden, err.Error()}
}

// spaceAct is what a memory call wants to do in a space.
type spaceAct int

const (
	spaceRead spaceAct = iota
	spaceAdd
	spaceChange
	spaceRetire
)

// resolveSpace turns the path that a caller typed into the one that records keep.
func (tx *txn) resolveSpace(typed string) (string, error) {
	path, err := tx.spacePath(typed)
	return string(path), err
}

// inSpace decides an act on a space, or on the memory r in it.
func (tx *txn) inSpace(space string, act spaceAct, r *record) (err error) {
	path := access.SpacePath(space)
	switch act {
	case spaceRead:
		err = tx.may(access.ResMemories, access.VerbRead, path)
	case spaceAdd:
		err = tx.mayAdd(access.ResMemories, access.Publish, path)
	case spaceChange:
		err = tx.mayDo(access.Revise, memoryEntry(r))
	case spaceRetire:
		err = tx.mayRetract(memoryEntry(r))
	}
	if err == nil && r == nil {
		_, err = tx.existing(path)
	}
	return err
}

// SpacePulse is the spaces' part of a Pulse.
type SpacePulse struct {
	Spaces  int `json:"spaces"`
	Reviews int `json:"reviews"` // waiting, in all spaces
}

func (tx *txn) spacePulse() SpacePulse {
	conflicts := questions.count(tx) - questions.countOf(tx, queueOf(""))
	return SpacePulse{Spaces: spaces.count(tx), Reviews: reviews.countOf(tx, ReviewPending) + conflicts}
}

// HasSpace reports whether an agent has any use for spaces. It is not logged.
func (v *Vault) HasSpace(c Caller) bool {
	has, _ := view(v, c, agentOnly, unlogged, func(tx *txn) (bool, error) {
		return groupTokens.countOf(tx, tx.agent.ID) > 0 ||
			spaces.count(tx) > 0 && tx.directory().HasSpace(access.Principal{ID: tx.agent.ID}, tx.now), nil
	})
	return has
}

// unlogOwner keeps the owner's look at something that holds no memory out of the log.
func (tx *txn) unlogOwner() {
	if tx.owner {
		tx.entry.Action = unlogged
	}
}

// Paging asks for one page of a list about spaces.
type Paging struct {
	Limit  int    `json:"limit,omitempty"`
	Cursor string `json:"cursor,omitempty"`
}

// Paged is one page of a list about spaces. NextCursor is set if there are more.
type Paged[T any] struct {
	Items      []T    `json:"items"`
	NextCursor string `json:"next_cursor,omitempty"`
}

// paged shows one page of a list that holds only what the caller may see.
func paged[T, Shown any](tx *txn, list []T, p Paging, show func(T) Shown) (Paged[Shown], error) {
	limit, badLimit := tx.pageSize(p.Limit)
	skip, badCursor := skipped(p.Cursor)
	page := Paged[Shown]{Items: []Shown{}}
	if err := firstError(badLimit, badCursor); err != nil {
		return page, err
	}
	if list = list[min(skip, len(list)):]; len(list) > limit {
		list, page.NextCursor = list[:limit], skipCursor(skip+limit)
	}
	for _, value := range list {
		page.Items = append(page.Items, show(value))
	}
	return page, nil
}
