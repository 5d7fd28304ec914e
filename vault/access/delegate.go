package access

import (
	"errors"
	"fmt"
	"time"
)

// Nobody gives what they don't hold. These checks come on top of the
// permission that an act of giving needs, such as sharing:write.

// endOfTime stands for "never expires" when a holding is tested at a grant's last moment.
var endOfTime = time.Date(9999, time.December, 31, 0, 0, 0, 0, time.UTC)

// MayGive checks that the actor holds all of rank on path and on each space
// below it, for as long as the gift would last.
func (d *Directory) MayGive(a Actor, path SpacePath, rank Rank, expiresAt, now time.Time) error {
	last := endOfTime
	if !expiresAt.IsZero() {
		last = expiresAt.Add(-time.Nanosecond)
	}
	if lack := shortOf(d.Held(a, path, now), rank); lack != "" {
		return fmt.Errorf("nobody gives what they don't hold, and %s lacks %s on %s", a.Name, lack, path)
	}
	if shortOf(d.Held(a, path, last), rank) != "" {
		return fmt.Errorf("nobody gives for longer than they hold, and the grant of %s on %s ends sooner; set an earlier expiry", a.Name, path)
	}
	// Permissions only grow downward, but a role below can take flags away.
	for _, below := range d.Subtree(path) {
		if lack := shortOf(d.Held(a, below, last), rank); lack != "" {
			return fmt.Errorf("nobody gives what they don't hold, and %s lacks %s below %s", a.Name, lack, path)
		}
	}
	return nil
}

func shortOf(held, given Rank) string {
	switch {
	case !held.Permissions.Has(given.Permissions):
		return (given.Permissions &^ held.Permissions).String()
	case !held.Flags.Has(given.Flags):
		return "the flags " + (given.Flags &^ held.Flags).String()
	case held.Level > given.Level:
		return fmt.Sprintf("auth_level %d", given.Level)
	}
	return ""
}

// MayGrant checks a grant on path, which also gives a member's flags.
func (d *Directory) MayGrant(a Actor, path SpacePath, g SpaceGrant, now time.Time) error {
	return d.MayGive(a, path, grantRank(g.Permissions, fullRank), g.ExpiresAt, now)
}

// MayHandOver checks a change of the owner of path, which gives everything for good.
func (d *Directory) MayHandOver(a Actor, path SpacePath, now time.Time) error {
	return d.MayGive(a, path, fullRank, time.Time{}, now)
}

// Manages reports whether the actor has permission in a space that has
// authority over the group: its home, or one that it owns.
func (d *Directory) Manages(a Actor, group string, permission Permissions, now time.Time) bool {
	if a.ID == SystemAdmin || d.Held(a, d.groups[group].Home, now).Permissions.Has(permission) {
		return true
	}
	for _, path := range d.anchors[group] {
		if d.spaces[path].Owner == group && d.Held(a, path, now).Permissions.Has(permission) {
			return true
		}
	}
	return false
}

// errBeyondReach names no space, as the actor may not know of the one at fault.
var errBeyondReach = errors.New("nobody gives or takes what they don't hold, " +
	"and that place in the group carries permissions, flags or an auth_level beyond the caller's")

// MaySeat checks that the actor holds all that a membership of group carries,
// wherever it carries it. That is asked of one who gives the membership and of
// one who takes it away. It includes a member's flags, since a principal that
// loses its role falls back on those of its grants.
func (d *Directory) MaySeat(a Actor, group string, m Membership, now time.Time) error {
	seat := m.Rank()
	seat.Flags |= memberFlags
	seat.Level = min(seat.Level, presets[RoleMember].Level)
	ranks := map[string]Rank{}
	d.climb(ranks, group, seat)
	for id, rank := range ranks {
		rank.Flags |= memberFlags
		for _, path := range d.anchors[id] {
			node := d.spaces[path]
			if node.Owner == id && d.MayGive(a, path, rank, time.Time{}, now) != nil {
				return errBeyondReach
			}
			for _, g := range node.grants[id] {
				if g.Live(now) && d.MayGrant(a, path, g, now) != nil {
					return errBeyondReach
				}
			}
		}
	}
	return nil
}
