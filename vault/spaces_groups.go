package vault

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"locket/crypto"
	"locket/vault/access"
	"locket/vault/credentials"
)

const maxGroups = 1000

func (tx *txn) groupNamed(name string) (access.Group, bool) {
	if found := groups.find(tx, lookupName(strings.TrimPrefix(strings.TrimSpace(name), PrincipalGroup+":"))); len(found) > 0 {
		return found[0], true
	}
	return access.Group{}, false
}

// managedGroup finds a group over which the caller has principals:verb. An
// agent cannot tell a missing group from one that it does not manage.
func (tx *txn) managedGroup(name string, verb access.Verb) (access.Group, error) {
	g, exists := tx.groupNamed(name)
	permission := access.ResPrincipals.To(verb)
	switch manages := tx.directory().Manages(tx.acting(""), g.ID, permission, tx.now); {
	case exists && manages:
		return g, nil
	case tx.owner:
		return g, Errorf(NotFound, "no group is named %.100q; see `locket group list`", name)
	}
	return g, Errorf(Forbidden, "%s: this needs %s on a space that the group %.100q owns or was made in", access.StepPermission, permission, name)
}

func withoutMember(g access.Group, id string) access.Group {
	g.Members = maps.Clone(g.Members)
	delete(g.Members, id)
	return g
}

// Group is a group as a caller sees it.
type Group struct {
	Name    string        `json:"name"`
	Members []GroupMember `json:"members"`
	// Remote says that a credentials endpoint decides who the members are.
	Remote bool `json:"remote"`
	// Endpoint and Credentials, the agents with a token for it, are for the owner alone.
	Endpoint    string   `json:"endpoint,omitempty"`
	Credentials []string `json:"credentials,omitempty"`
}

// GroupMember is an agent or a group in a group.
type GroupMember struct {
	Name string `json:"name"`
	access.Membership
}

func (tx *txn) showGroup(g access.Group) Group {
	out := Group{Name: g.Name, Members: []GroupMember{}, Remote: g.Endpoint != ""}
	for id, m := range g.Members {
		out.Members = append(out.Members, GroupMember{tx.principalName(id), m})
	}
	slices.SortFunc(out.Members, func(a, b GroupMember) int { return cmp.Or(a.Level-b.Level, strings.Compare(a.Name, b.Name)) })
	if tx.owner && out.Remote {
		out.Endpoint = g.Endpoint
		for _, t := range groupTokens.all(tx) {
			if t.Group == g.ID {
				out.Credentials = append(out.Credentials, tx.nameOf(t.Agent))
			}
		}
	}
	return out
}

// NewGroup is a group to make.
type NewGroup struct {
	Name string `json:"name"`
	// Space is the one whose admins manage the group. An agent must name one,
	// and needs principals:write on it.
	Space string `json:"space,omitempty"`
	// Endpoint is asked who the members are, and knows the group as RemoteID,
	// or else by its name. Only the owner may set one.
	Endpoint string `json:"endpoint,omitempty"`
	RemoteID string `json:"remote_id,omitempty"`
}

// CreateGroup makes a group with no members.
func (v *Vault) CreateGroup(c Caller, in NewGroup) (Group, error) {
	return update(v, c, granted, actGroup, func(tx *txn) (_ Group, err error) {
		g := access.Group{ID: crypto.NewID(), Name: strings.TrimSpace(in.Name)}
		if in.Space != "" || !tx.owner {
			home, err := tx.spaceFor(in.Space, access.ResPrincipals, access.VerbWrite)
			if err != nil {
				return Group{}, err
			}
			g.Home = home.Path
		}
		if err := firstError(tx.checkGroupName(g.Name), checkText("remote_id", in.RemoteID, MaxLabel), within("endpoint", in.Endpoint, MaxURL)); err != nil {
			return Group{}, err
		}
		if in.Endpoint != "" || in.RemoteID != "" {
			if !tx.owner {
				return Group{}, Errorf(Forbidden, "only the owner sets a credentials endpoint")
			}
			if g.Endpoint, err = credentials.ParseEndpoint(in.Endpoint); err != nil {
				return Group{}, invalid(err)
			}
			g.RemoteID = cmp.Or(in.RemoteID, g.Name)
		}
		tx.putGroup(g)
		tx.entry.Asked, tx.entry.Outcome = "create "+g.Name, g.Endpoint
		return tx.showGroup(g), nil
	})
}

func (tx *txn) checkGroupName(name string) error {
	_, isAgent := tx.listedAgent(name)
	_, isGroup := tx.groupNamed(name)
	switch {
	case name == "" || strings.Contains(name, ":"):
		return Errorf(BadRequest, "a group needs a name with no colon in it, such as platform-team")
	case isAgent || isGroup || slices.Contains([]string{OwnerName, StrangerName, VaultName}, strings.ToLower(name)):
		return Errorf(BadRequest, "the name %.100q is taken; choose another", name)
	case groups.count(tx) >= maxGroups:
		return Errorf(TooLarge, "a vault holds at most %d groups; delete some first", maxGroups)
	}
	return checkText("the group's name", name, MaxName)
}

// Seat names a member of a group and, to add it, its place there.
type Seat struct {
	Group  string `json:"group"`
	Member string `json:"member"`
	Role   string `json:"role,omitempty"` // member if empty
	// Allow and Deny change the flags of the role's preset, and Level its auth_level.
	Allow access.Flags `json:"allow,omitempty"`
	Deny  access.Flags `json:"deny,omitempty"`
	Level *int         `json:"auth_level,omitempty"`
}

func (s Seat) membership() (access.Membership, error) {
	role, err := access.ParseRole(cmp.Or(s.Role, string(access.RoleMember)))
	m := role.Preset()
	m.Flags = (m.Flags | s.Allow) &^ s.Deny
	if assign(&m.Level, s.Level); m.Level < 0 || m.Level >= access.NoAuthority {
		return m, Errorf(BadRequest, "auth_level is %d; it counts up from 0, the highest authority", m.Level)
	}
	return m, invalid(err)
}

// vacate finds a seat's group and member, and returns the group without that
// member. One who holds less than a member does cannot unseat it.
func (tx *txn) vacate(s Seat) (g access.Group, id string, seated bool, err error) {
	if g, err = tx.managedGroup(s.Group, access.VerbEdit); err != nil {
		return g, "", false, err
	}
	if id, err = tx.principalID(s.Member); err != nil {
		return g, "", false, err
	}
	if g.Endpoint != "" {
		return g, "", false, Errorf(BadRequest, "%s takes its members from its credentials endpoint; "+
			"change them there, and keep each agent's token with `locket group credential`", g.Name)
	}
	old, seated := g.Members[id]
	if seated {
		err = forbidden(tx.directory().MaySeat(tx.acting(""), g.ID, old, tx.now))
	}
	return withoutMember(g, id), id, seated, err
}

// AddMember puts an agent or a group in a group, or changes its place there.
func (v *Vault) AddMember(c Caller, in Seat) (Group, error) {
	return update(v, c, granted, actGroup, func(tx *txn) (Group, error) {
		g, id, _, err := tx.vacate(in)
		m, badSeat := in.membership()
		if err := firstError(err, badSeat); err != nil {
			return Group{}, err
		}
		if tx.directory().WouldCycle(g.ID, id) {
			return Group{}, Errorf(BadRequest, "adding %s to %s would make a cycle: a group cannot be inside itself", tx.principalName(id), g.Name)
		}
		if err := tx.directory().MaySeat(tx.acting(""), g.ID, m, tx.now); err != nil {
			return Group{}, forbidden(err)
		}
		if g.Members == nil {
			g.Members = map[string]access.Membership{}
		}
		g.Members[id] = m
		tx.putGroup(g)
		tx.entry.Asked = fmt.Sprintf("add %s to %s as %s, auth_level %d, with [%s]", tx.principalName(id), g.Name, m.Role, m.Level, m.Flags)
		return tx.showGroup(g), nil
	})
}

// RemoveMember takes an agent or a group out of a group.
func (v *Vault) RemoveMember(c Caller, in Seat) (Group, error) {
	return update(v, c, granted, actGroup, func(tx *txn) (Group, error) {
		g, id, seated, err := tx.vacate(in)
		if err != nil {
			return Group{}, err
		}
		if !seated {
			return Group{}, Errorf(NotFound, "%s is not a member of %s; see `locket group list`", tx.principalName(id), g.Name)
		}
		tx.putGroup(g)
		tx.entry.Asked = fmt.Sprintf("remove %s from %s", tx.principalName(id), g.Name)
		return tx.showGroup(g), nil
	})
}

// GroupRef names a group.
type GroupRef struct {
	Group string `json:"group"`
}

// DeleteGroup deletes a group and its grants. Its spaces stay, and fall to the owner.
func (v *Vault) DeleteGroup(c Caller, ref GroupRef) (Nothing, error) {
	return update(v, c, granted, actGroup, func(tx *txn) (Nothing, error) {
		g, err := tx.managedGroup(ref.Group, access.VerbDelete)
		if err != nil {
			return Nothing{}, err
		}
		if err := tx.directory().MaySeat(tx.acting(""), g.ID, access.RoleOwner.Preset(), tx.now); err != nil {
			return Nothing{}, forbidden(err)
		}
		tx.leaveSpaces(g.ID)
		groups.delete(tx, g.ID)
		tx.entry.Asked = "delete " + g.Name
		return Nothing{}, nil
	})
}

// Groups lists the groups over which the caller has principals:read.
func (v *Vault) Groups(c Caller, p Paging) (Paged[Group], error) {
	return view(v, c, granted, actSpaces, func(tx *txn) (Paged[Group], error) {
		tx.unlogOwner()
		actor := tx.acting("")
		known := slices.DeleteFunc(groups.all(tx), func(g access.Group) bool {
			return !tx.directory().Manages(actor, g.ID, access.ResPrincipals.To(access.VerbRead), tx.now)
		})
		return paged(tx, known, p, tx.showGroup)
	})
}
