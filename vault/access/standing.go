package access

import (
	"fmt"
	"slices"
	"time"
)

// Principal is the owner, an agent or a group, as a decision sees it.
type Principal struct {
	ID   string
	Name string
	// Remote holds, by group id, what credentials endpoints said for this one call.
	Remote map[string]Vouch
}

// Vouch is a credentials endpoint's word on one principal in one group.
type Vouch struct {
	Member bool
	Flags  Flags
	Level  int
	// Failure says why there is no word. It denies wherever the group holds anything.
	Failure string
}

// TokenLimit is what a narrowed token is kept to.
type TokenLimit struct {
	Permissions Permissions `json:"permissions"`
	// Spaces keeps the token to these and all below them. Empty means any space.
	Spaces []SpacePath `json:"spaces"`
}

// Reaches reports whether the limit lets a token into path.
func (l TokenLimit) Reaches(path SpacePath) bool {
	return len(l.Spaces) == 0 || slices.ContainsFunc(l.Spaces, func(p SpacePath) bool { return p.Contains(path) })
}

func (l TokenLimit) String() string {
	if len(l.Spaces) == 0 {
		return fmt.Sprintf("[%s] in any space", l.Permissions)
	}
	return fmt.Sprintf("[%s] in %v", l.Permissions, l.Spaces)
}

// Covers reports whether m allows nothing that l does not.
func (l TokenLimit) Covers(m TokenLimit) bool {
	if !l.Permissions.Has(m.Permissions) || len(l.Spaces) > 0 && len(m.Spaces) == 0 {
		return false
	}
	return !slices.ContainsFunc(m.Spaces, func(p SpacePath) bool { return !l.Reaches(p) })
}

// Actor is a principal acting through one token.
type Actor struct {
	Principal
	// Limits are those of the token and of each token that it was made from.
	Limits []TokenLimit
	// Makers are the others who made the token. Each must be allowed too, at the time of the call.
	Makers []Principal
}

// confined reports whether the token names its spaces, which rules out the upward read.
func (a Actor) confined() bool {
	return slices.ContainsFunc(a.Limits, func(l TokenLimit) bool { return len(l.Spaces) > 0 })
}

// Source is one reason that a principal holds something on a space.
type Source struct {
	Rank
	Space SpacePath
	// Group names the group that it comes through, if any.
	Group string
	// Granted tells a grant from owning.
	Granted   bool
	ExpiresAt time.Time
}

func (s Source) String() string {
	switch {
	case !s.Granted && s.Group == "":
		return fmt.Sprintf("owning %s", s.Space)
	case !s.Granted:
		return fmt.Sprintf("a role in the group %s, which owns %s", s.Group, s.Space)
	}
	text := fmt.Sprintf("a grant on %s", s.Space)
	if s.Group != "" {
		text += " to the group " + s.Group
	}
	if !s.ExpiresAt.IsZero() {
		text += " until " + s.ExpiresAt.UTC().Format(time.RFC3339)
	}
	return text
}

// holder is a principal with its groups worked out, for one moment.
type holder struct {
	Principal
	dir   *Directory
	ranks map[string]Rank
	ids   []string
	now   time.Time
}

func (d *Directory) holder(p Principal, now time.Time) holder {
	ranks := d.ranks(p.ID, p.Remote)
	return holder{Principal: p, dir: d, ranks: ranks, ids: inOrder(ranks), now: now}
}

// Sources returns what gives the principal something on path from there or above, nearest first.
func (d *Directory) Sources(p Principal, path SpacePath, now time.Time) []Source {
	return d.holder(p, now).sources(path)
}

func (h holder) sources(path SpacePath) (found []Source) {
	for at := range path.Lineage() {
		node := h.dir.spaces[at]
		if node == nil {
			continue
		}
		if rank, ok := h.ranks[node.Owner]; ok && node.Owner != "" {
			found = append(found, Source{Rank: rank, Space: at, Group: h.through(node.Owner)})
		}
		for _, id := range h.ids {
			for _, g := range node.grants[id] {
				if g.Live(h.now) {
					found = append(found, Source{grantRank(g.Permissions, h.ranks[id]), at, h.through(id), true, g.ExpiresAt})
				}
			}
		}
	}
	return found
}

// grantRank is what a grant gives to one who stands so in the grantee: all its
// permissions, and at most a member's flags and authority.
func grantRank(permissions Permissions, inGrantee Rank) Rank {
	rank := presets[RoleMember].meet(inGrantee)
	rank.Permissions = permissions
	return rank
}

func (h holder) through(id string) string {
	if id == h.ID {
		return ""
	}
	return h.dir.groups[id].Name
}

// sum adds sources up. A grant's flags count only for one who has no role or
// ownership there: else any grant would undo a flag that was taken away.
func sum(sources []Source) Rank {
	owned, granted, hasRole := noRank, noRank, false
	for _, s := range sources {
		if s.Granted {
			granted = granted.join(s.Rank)
		} else {
			owned, hasRole = owned.join(s.Rank), true
		}
	}
	if !hasRole {
		return granted
	}
	owned.Permissions |= granted.Permissions
	return owned
}

// usable drops the reads of content when the read flag is missing.
func (r Rank) usable() Permissions {
	if r.Flags.Has(FlagRead) {
		return r.Permissions
	}
	return r.Permissions &^ (readPermissions & contentPermissions)
}

// fromBelow finds a space below path where the principal can use permission.
func (h holder) fromBelow(path SpacePath, permission Permissions) (SpacePath, bool) {
	for _, id := range h.ids {
		for _, at := range h.dir.below[holding{id, path}] {
			if sum(h.sources(at)).usable().Has(permission) {
				return at, true
			}
		}
	}
	return "", false
}

// failure says why a credentials endpoint that bears on path gave no word, if one did not.
func (h holder) failure(path SpacePath) string {
	if len(h.Remote) == 0 {
		return ""
	}
	for _, group := range inOrder(h.Remote) {
		if why := h.Remote[group].Failure; why != "" && h.dir.Bears(group, path) {
			return fmt.Sprintf("the credentials endpoint of the group %s failed: %s", h.dir.groups[group].Name, why)
		}
	}
	return ""
}

// Held returns what the actor holds on path from there or above, which is what
// it may give to others. It leaves out the upward read: given on path, that
// would flow down into spaces that the actor cannot read.
func (d *Directory) Held(a Actor, path SpacePath, now time.Time) Rank {
	if path == "" {
		return noRank
	}
	rank := fullRank
	for _, l := range a.Limits {
		if !l.Reaches(path) {
			return noRank
		}
		rank.Permissions &= l.Permissions
	}
	for _, p := range append([]Principal{a.Principal}, a.Makers...) {
		if p.ID == SystemAdmin {
			continue
		}
		h := d.holder(p, now)
		if h.failure(path) != "" {
			return noRank
		}
		rank = rank.meet(sum(h.sources(path)))
	}
	return rank
}

// Effective returns what the actor can use on path: what it holds, and the reads that flow up.
func (d *Directory) Effective(a Actor, path SpacePath, now time.Time) Rank {
	rank := d.Held(a, path, now)
	rank.Permissions = rank.usable()
	if !d.holdsBelow(a, path) {
		return rank
	}
	for read := range (readPermissions &^ rank.Permissions).Each() {
		if d.Decide(a, Attempt{Permission: read, Space: path}, now).Allowed {
			rank.Permissions |= read
			rank.Flags |= FlagRead
		}
	}
	return rank
}

func (d *Directory) holdsBelow(a Actor, path SpacePath) bool {
	for id := range d.ranks(a.ID, a.Remote) {
		if len(d.below[holding{id, path}]) > 0 {
			return true
		}
	}
	return false
}

// HasSpace reports whether the principal owns or is granted any space, itself or through a group.
func (d *Directory) HasSpace(p Principal, now time.Time) bool {
	h := d.holder(p, now)
	for _, id := range h.ids {
		if slices.ContainsFunc(d.anchors[id], func(at SpacePath) bool { return len(h.sources(at)) > 0 }) {
			return true
		}
	}
	return false
}
