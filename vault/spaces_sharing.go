package vault

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"locket/vault/access"
)

// The kinds of principal, which also tell namesakes apart: "group:ops".
const (
	PrincipalAgent = "agent"
	PrincipalGroup = "group"
)

// principalID finds an agent or a group by its name.
func (tx *txn) principalID(name string) (string, error) {
	a, isAgent := tx.listedAgent(strings.TrimPrefix(name, PrincipalAgent+":"))
	g, isGroup := tx.groupNamed(name)
	switch {
	case isAgent && isGroup:
		return "", Errorf(BadRequest, "an agent and a group are both named %.100q; write agent:NAME or group:NAME", name)
	case isGroup:
		return g.ID, nil
	case isAgent && a.Grant != nil:
		return a.ID, nil
	case !tx.owner:
		return "", Errorf(NotFound, "no agent or group is named %.100q", name)
	case isAgent:
		return "", Errorf(BadRequest, "%s is revoked; give it a new token first with `locket grant %[1]s`", a.Name)
	}
	return "", Errorf(NotFound, "no agent or group is named %.100q; `locket grant NAME` registers an agent and prints its token, "+
		"and `locket group create NAME` makes a group", name)
}

// principalName names an agent or a group. What neither owns is the owner's.
func (tx *txn) principalName(id string) string {
	if g, ok := groups.get(tx, id); ok {
		return g.Name
	}
	return tx.nameOf(cmp.Or(id, OwnerName))
}

// grantEnded takes an agent's spaces with its grant, so that a later grant of
// scopes does not bring them back unseen.
func (tx *txn) grantEnded(a agent) { tx.leaveSpaces(a.ID) }

// leaveSpaces takes all that an agent or a group holds.
func (tx *txn) leaveSpaces(id string) {
	d := tx.directory()
	for _, path := range d.Anchors(id) {
		s, _ := d.Space(path)
		if s.Owner == id {
			s.Owner = ""
		}
		tx.putSpace(s.Without(id, access.AllPermissions))
	}
	for _, g := range groups.all(tx) {
		if _, member := g.Members[id]; member {
			tx.putGroup(withoutMember(g, id))
		}
	}
	groupTokens.deleteWhere(tx, func(t groupToken) bool { return t.Agent == id || t.Group == id })
}

// Sharing names permissions of an agent or a group on a space.
type Sharing struct {
	Space       string             `json:"space"`
	Principal   string             `json:"principal"`
	Permissions access.Permissions `json:"permissions"`
	For         string             `json:"for,omitempty"` // such as "30d"; until taken back if empty
}

// SpaceGrant is a grant on a space, as a caller sees it.
type SpaceGrant struct {
	Principal   string             `json:"principal"`
	Permissions access.Permissions `json:"permissions"`
	ExpiresAt   *time.Time         `json:"expires_at"`
}

// Shared is the grants that one principal has on a space after a change.
type Shared struct {
	Space  access.SpacePath `json:"space"`
	Grants []SpaceGrant     `json:"grants"`
}

// Share adds permissions to those that a principal was granted on a space.
func (v *Vault) Share(c Caller, in Sharing) (Shared, error) {
	return changeGrants(v, c, in, access.VerbWrite, func(tx *txn, s access.Space, id string) (access.Space, error) {
		if in.Permissions == 0 {
			return s, Errorf(BadRequest, "permissions is missing; name some, such as read and write")
		}
		expiry, err := access.Expiry(cmp.Or(in.For, access.Forever), tx.now)
		if err != nil {
			return s, invalid(err)
		}
		grant := access.SpaceGrant{Principal: id, Permissions: in.Permissions, ExpiresAt: expiry}
		if err := tx.directory().MayGrant(tx.acting(s.Path), s.Path, grant, tx.now); err != nil {
			return s, forbidden(err)
		}
		// To shorten a grant is to take some of it away.
		if tx.may(access.ResSharing, access.VerbDelete, s.Path) == nil {
			s = s.Without(id, in.Permissions)
		}
		tx.entry.Asked = fmt.Sprintf("grant %s [%s] for %s", tx.principalName(id), in.Permissions, cmp.Or(in.For, access.Forever))
		return s.With(grant), nil
	})
}

// Unshare takes back permissions granted on a space: all, if none is named.
func (v *Vault) Unshare(c Caller, in Sharing) (Shared, error) {
	return changeGrants(v, c, in, access.VerbDelete, func(tx *txn, s access.Space, id string) (access.Space, error) {
		taken, name := cmp.Or(in.Permissions, access.AllPermissions), tx.principalName(id)
		if !slices.ContainsFunc(s.Grants, func(g access.SpaceGrant) bool { return g.Principal == id && g.Permissions&taken != 0 }) {
			return s, Errorf(NotFound, "%s has no such grant on %s itself; `locket space show %[2]s` says where its permissions come from", name, s.Path)
		}
		tx.entry.Asked = fmt.Sprintf("take [%s] from %s", taken, name)
		return s.Without(id, taken), nil
	})
}

// changeGrants is the frame of Share and Unshare.
func changeGrants(v *Vault, c Caller, in Sharing, verb access.Verb, change func(*txn, access.Space, string) (access.Space, error)) (Shared, error) {
	return update(v, c, granted, actShare, func(tx *txn) (Shared, error) {
		s, err := tx.spaceFor(in.Space, access.ResSharing, verb)
		if err != nil {
			return Shared{}, err
		}
		id, err := tx.principalID(in.Principal)
		if err == nil {
			s, err = change(tx, s, id)
		}
		if err != nil {
			return Shared{}, err
		}
		tx.putSpace(s)
		theirs := slices.DeleteFunc(slices.Clone(s.Grants), func(g access.SpaceGrant) bool { return g.Principal != id })
		return Shared{Space: s.Path, Grants: tx.showGrants(theirs)}, nil
	})
}

func (tx *txn) showGrants(grants []access.SpaceGrant) []SpaceGrant {
	shown := []SpaceGrant{}
	for _, g := range grants {
		if g.Live(tx.now) {
			shown = append(shown, SpaceGrant{tx.principalName(g.Principal), g.Permissions, optional(g.ExpiresAt)})
		}
	}
	return shown
}

// SpaceRef names a space.
type SpaceRef struct {
	Space string `json:"space"`
}

// SpaceDetail is a space and who reaches it. A list is empty for a caller
// without the permission beside it.
type SpaceDetail struct {
	Space
	Members []SpaceMember `json:"members"` // principals:read
	Grants  []SpaceGrant  `json:"grants"`  // sharing:read
	Tokens  []SpaceGrant  `json:"tokens"`  // tokens:read; the tokens that are narrowed to the space
}

// SpaceMember is an agent or a group, with its effective permissions on a space.
type SpaceMember struct {
	Name string `json:"name"`
	Kind string `json:"kind"`
	access.Rank
	Sources []string `json:"sources"`
}

// Space describes one space. It needs scopes:read.
func (v *Vault) Space(c Caller, ref SpaceRef) (SpaceDetail, error) {
	return view(v, c, granted, actSpaces, func(tx *txn) (SpaceDetail, error) {
		s, err := tx.spaceFor(ref.Space, access.ResSpaces, access.VerbRead)
		if err != nil {
			return SpaceDetail{}, err
		}
		tx.unlogOwner()
		out := SpaceDetail{Space: tx.showSpace(s), Members: []SpaceMember{}, Grants: []SpaceGrant{}, Tokens: []SpaceGrant{}}
		if tx.may(access.ResPrincipals, access.VerbRead, s.Path) == nil {
			for _, g := range groups.all(tx) {
				out.Members = tx.appendMember(out.Members, s.Path, g.ID, PrincipalGroup)
			}
			for _, a := range agents.find(tx, lookupListed) {
				if a.live(tx.now) {
					out.Members = tx.appendMember(out.Members, s.Path, a.ID, PrincipalAgent)
				}
			}
		}
		if tx.may(access.ResSharing, access.VerbRead, s.Path) == nil {
			out.Grants = tx.showGrants(s.Grants)
		}
		if tx.may(access.ResTokens, access.VerbRead, s.Path) == nil {
			for _, t := range tokens.all(tx) {
				if t.Narrow != nil && slices.Contains(t.Narrow.Spaces, s.Path) && tx.alive(t) {
					out.Tokens = append(out.Tokens, SpaceGrant{tx.nameOf(t.AgentID), t.Narrow.Permissions, optional(t.Narrow.ExpiresAt)})
				}
			}
		}
		return out, nil
	})
}

// appendMember adds a principal if it reaches path. No endpoint is asked, so an
// endpoint's group is listed and its members are not. Only the owner is told of
// those who read from below, whose spaces the caller may not know.
func (tx *txn) appendMember(members []SpaceMember, path access.SpacePath, id, kind string) []SpaceMember {
	d, p := tx.directory(), access.Principal{ID: id}
	m := SpaceMember{Name: tx.principalName(id), Kind: kind, Rank: d.Held(access.Actor{Principal: p}, path, tx.now)}
	for _, source := range d.Sources(p, path, tx.now) {
		m.Sources = append(m.Sources, source.String())
	}
	if held := m.Permissions; tx.owner {
		if m.Rank = d.Effective(access.Actor{Principal: p}, path, tx.now); !held.Has(m.Permissions) {
			m.Sources = append(m.Sources, "read flowing up from a space below")
		}
	}
	if len(m.Sources) == 0 {
		return members
	}
	return append(members, m)
}
