package access

import (
	"slices"
	"strings"
	"testing"
	"time"
)

func TestNobodyGivesWhatTheyDoNotHold(t *testing.T) {
	d := acme(GroupEditors)
	for _, c := range []struct {
		giver      Actor
		permission string
		space      SpacePath
		lasts      time.Duration
		refusal    string
	}{
		{as(SystemAdmin), "all", company, 0, ""},
		{as("admin"), "memories:delete", project, 0, ""},
		{as("admin"), "knowledge:delete", team, 0, "lacks knowledge:delete"},
		{as("admin", only("read")), "memories:write", team, 0, "lacks memories:write"},
		{as("sharer"), "memories:read", company, 0, "lacks memories:read"}, // held only by the upward read
		{as("temp"), "read", team, time.Hour, ""},
		{as("temp"), "read", team, time.Hour + time.Second, "ends sooner"},
		{as("temp"), "read", team, 0, "ends sooner"},
		{as("muted"), "memories:write", team, 0, "flags publish"},
		{as("mutedsharer"), "memories:write", company, 0, "flags publish below acme"},
	} {
		g := SpaceGrant{Principal: "x", Permissions: perms(c.permission)}
		if c.lasts > 0 {
			g.ExpiresAt = noon.Add(c.lasts)
		}
		err := d.MayGrant(c.giver, c.space, g, noon)
		if (err == nil) != (c.refusal == "") || err != nil && !strings.Contains(err.Error(), c.refusal) {
			t.Errorf("%s gives %s on %s: %v, want %q", c.giver.ID, c.permission, c.space, err, c.refusal)
		}
	}
	if d.MayHandOver(as("boss"), team, noon) == nil || d.MayHandOver(as("direct"), project, noon) != nil {
		t.Error("only one who holds all 38 permissions hands a space over")
	}
}

func TestMaySeat(t *testing.T) {
	d := acme(GroupEditors)
	for _, c := range []struct {
		actor, group string
		seat         Membership
		allowed      bool
	}{
		{"admin", "platform", RoleAdmin.Preset(), true},
		{"admin", "platform", RoleOwner.Preset(), false},
		{"admin", "platform", Membership{RoleMember, memberFlags, 0}, false},
		{"admin", "inner", RoleOwner.Preset(), true}, // inner is only an admin of platform
		{"direct", "inner", RoleMember.Preset(), false},
		{"moderator", "platform", Membership{RoleMember, FlagOverwrite, 5}, false},
		{"admin", "guests", RoleOwner.Preset(), true},
		{"sharer", "guests", RoleMember.Preset(), false},
	} {
		if err := d.MaySeat(as(c.actor), c.group, c.seat, noon); (err == nil) != c.allowed {
			t.Errorf("%s seats %+v in %s: %v", c.actor, c.seat, c.group, err)
		}
	}
}

func TestWouldCycle(t *testing.T) {
	d := acme(GroupEditors)
	for pair, want := range map[[2]string]bool{
		{"inner", "inner"}: true, {"inner", "platform"}: true, {"innermost", "platform"}: true,
		{"platform", "innermost"}: false, {"guests", "platform"}: false,
	} {
		if got := d.WouldCycle(pair[0], pair[1]); got != want {
			t.Errorf("adding %s to %s: cycle = %v", pair[1], pair[0], got)
		}
	}
}

func TestGrantsAddUpAndKeepTheLaterExpiry(t *testing.T) {
	s := Space{}.With(SpaceGrant{"a", perms("memories:read"), time.Time{}}).
		With(SpaceGrant{"a", perms("memories:*"), noon}).
		With(SpaceGrant{"a", perms("memories:write"), time.Time{}}).
		With(SpaceGrant{"b", perms("read"), noon}).
		Without("a", perms("memories:edit")).Without("b", AllPermissions)
	want := []SpaceGrant{{"a", perms("memories:read", "memories:write"), time.Time{}}, {"a", perms("memories:delete"), noon}}
	if !slices.Equal(s.Grants, want) {
		t.Errorf("got %v, want %v", s.Grants, want)
	}
}

func TestTokenLimitCovers(t *testing.T) {
	for _, c := range []struct {
		wide, narrow TokenLimit
		want         bool
	}{
		{only("read"), only("memories:read"), true},
		{only("read"), only("memories:write"), false},
		{only("all"), inside(team), true},
		{inside(team), inside(project), true},
		{inside(team), inside(project, sibling), false},
		{inside(team), only("read"), false},
	} {
		if got := c.wide.Covers(c.narrow); got != c.want {
			t.Errorf("%v covers %v = %v", c.wide, c.narrow, got)
		}
	}
}
