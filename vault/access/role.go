package access

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
)

// Flags is a set of member flags, which narrow what read and write allow on one item.
type Flags uint16

// The member flags.
const (
	FlagRead Flags = 1 << iota
	FlagPublish
	FlagRevise
	FlagPropose
	FlagOverwrite
	FlagComment
	FlagRetractOwn
	FlagRetractAny
	FlagModerate

	AllFlags    = FlagModerate<<1 - 1
	memberFlags = FlagRead | FlagPublish | FlagPropose | FlagComment | FlagRetractOwn
)

var flagNames = []string{
	"read", "publish", "revise", "propose", "overwrite", "comment", "retract_own", "retract_any", "moderate",
}

// ParseFlags reads flag names, with or without the prefix "can_". A name may be a list with commas.
func ParseFlags(names ...string) (set Flags, err error) {
	for _, list := range names {
		for name := range strings.SplitSeq(list, ",") {
			plain := strings.ReplaceAll(strings.ToLower(strings.TrimSpace(name)), "-", "_")
			bit := slices.Index(flagNames, strings.TrimPrefix(plain, "can_"))
			if bit < 0 {
				return 0, fmt.Errorf("%.60q is not a flag (there are: %s)", name, AllFlags)
			}
			set |= 1 << bit
		}
	}
	return set, nil
}

// Has reports whether f holds all of g.
func (f Flags) Has(g Flags) bool { return f&g == g }

// Names returns the name of each flag.
func (f Flags) Names() []string {
	names := []string{}
	for bit, name := range flagNames {
		if f.Has(1 << bit) {
			names = append(names, name)
		}
	}
	return names
}

func (f Flags) String() string { return strings.Join(f.Names(), ", ") }

// MarshalJSON writes the list of names.
func (f Flags) MarshalJSON() ([]byte, error) { return json.Marshal(f.Names()) }

// UnmarshalJSON reads a list of what ParseFlags accepts.
func (f *Flags) UnmarshalJSON(data []byte) (err error) {
	var names []string
	if err := json.Unmarshal(data, &names); err != nil {
		return fmt.Errorf(`flags are a list such as ["publish"]: %w`, err)
	}
	*f, err = ParseFlags(names...)
	return err
}

// NoAuthority is the auth_level of a principal that holds nothing.
const NoAuthority = math.MaxInt32

// Rank is what a principal holds in one place. A lower Level is a higher authority.
type Rank struct {
	Permissions Permissions `json:"permissions"`
	Flags       Flags       `json:"flags"`
	Level       int         `json:"auth_level"`
}

var (
	noRank   = Rank{Level: NoAuthority}
	fullRank = Rank{AllPermissions, AllFlags, 0}
)

// HasAuthority reports whether r has an auth_level. A read that flows up brings none.
func (r Rank) HasAuthority() bool { return r.Level != NoAuthority }

// join adds two sources up.
func (r Rank) join(s Rank) Rank {
	return Rank{r.Permissions | s.Permissions, r.Flags | s.Flags, min(r.Level, s.Level)}
}

// meet keeps what both have: a chain of memberships is as strong as its weakest link.
func (r Rank) meet(s Rank) Rank {
	return Rank{r.Permissions & s.Permissions, r.Flags & s.Flags, max(r.Level, s.Level)}
}

// Role is a member's place in a group.
type Role string

// The roles. Editor and moderator have a member's permissions and more flags.
const (
	RoleMember    Role = "member"
	RoleEditor    Role = "editor"
	RoleModerator Role = "moderator"
	RoleAdmin     Role = "admin"
	RoleOwner     Role = "owner"
)

var presets = map[Role]Rank{
	RoleMember:    {memberPermissions, memberFlags, 5},
	RoleEditor:    {memberPermissions, memberFlags | FlagRevise, 3},
	RoleModerator: {memberPermissions, memberFlags | FlagRevise | FlagRetractAny | FlagModerate, 2},
	RoleAdmin:     {adminPermissions, AllFlags, 1},
	RoleOwner:     {ownerPermissions, AllFlags, 0},
}

// ParseRole reads a role's name.
func ParseRole(s string) (Role, error) {
	role := Role(strings.ToLower(strings.TrimSpace(s)))
	if _, ok := presets[role]; !ok {
		return "", fmt.Errorf("%.60q is not a role (there are: member, editor, moderator, admin, owner)", s)
	}
	return role, nil
}

// Membership is a role in a group, with the flags and auth_level that go with it.
type Membership struct {
	Role  Role  `json:"role"`
	Flags Flags `json:"flags"`
	Level int   `json:"auth_level"`
}

// Preset returns the membership that a role starts from.
func (r Role) Preset() Membership { return Membership{r, presets[r].Flags, presets[r].Level} }

// Rank returns what the membership gives on the spaces that its group owns.
func (m Membership) Rank() Rank { return Rank{presets[m.Role].Permissions, m.Flags, m.Level} }
