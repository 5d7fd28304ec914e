package access

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"
)

func perms(keys ...string) Permissions {
	set, err := ParsePermissions(keys...)
	if err != nil {
		panic(err)
	}
	return set
}

func TestRolePermissions(t *testing.T) {
	member := "memories:rw knowledge:rw collections:rw skills:rw sessions:w graph:r promotions:rw scopes:r principals:r tokens:r sharing:r"
	for _, c := range []struct {
		role         Role
		count, level int
		permissions  string
		flags        string
	}{
		{RoleMember, 16, 5, member, "read, publish, propose, comment, retract_own"},
		{RoleEditor, 16, 3, member, "read, publish, revise, propose, comment, retract_own"},
		{RoleModerator, 16, 2, member, "read, publish, revise, propose, comment, retract_own, retract_any, moderate"},
		{RoleAdmin, 27, 1, "memories:rwed knowledge:rwe collections:rwe skills:rwe sessions:w graph:r promotions:rwe " +
			"scopes:rwe principals:re tokens:re sharing:rw", AllFlags.String()},
		{RoleOwner, 35, 0, "memories:rwed knowledge:rwed collections:rwed skills:rwed sessions:w graph:r promotions:rwed " +
			"scopes:rwed principals:red tokens:red sharing:rwd", AllFlags.String()},
	} {
		r := c.role.Preset().Rank()
		if len(r.Permissions.Keys()) != c.count || r.Permissions.Compact() != c.permissions || r.Level != c.level || r.Flags.String() != c.flags {
			t.Errorf("%s: %d permissions (%s), level %d, flags %s", c.role, len(r.Permissions.Keys()), r.Permissions.Compact(), r.Level, r.Flags)
		}
	}
	if n := len(AllPermissions.Keys()); n != 38 {
		t.Errorf("%d permissions, want 38", n)
	}
}

func TestShorthandsExpandAcrossResources(t *testing.T) {
	for shorthand, count := range map[string]int{"read": 11, "write": 10, "edit": 8, "delete": 9} {
		keys := perms(shorthand).Keys()
		if len(keys) != count || slices.ContainsFunc(keys, func(k string) bool { return !strings.HasSuffix(k, ":"+shorthand) }) {
			t.Errorf("%s = %v, want %d", shorthand, keys, count)
		}
	}
}

func TestParsePermissions(t *testing.T) {
	for in, want := range map[string]string{
		" Memories:Read": "memories:read", "spaces:edit": "scopes:edit", "sessions:*": "sessions:read, sessions:write",
		"read,skills:write": "read, skills:write", "read,write,edit,delete": "all",
		"graph:write": "graph has: graph:read", "sharing:edit": "sharing has:", "sessions:delete": "sessions has:",
		"memory:read:note": "one of: memories", "": "is not a permission", "memories": "memories has:",
	} {
		set, err := ParsePermissions(in)
		if err == nil && set.String() != want || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("ParsePermissions(%q) = %s, %v; want %s", in, set, err, want)
		}
	}
}

func TestRankIsStoredByName(t *testing.T) {
	want := Rank{perms("graph:read", "sharing:delete"), FlagRetractOwn | FlagRead, 4}
	data, err := json.Marshal(want)
	if text := `{"permissions":["graph:read","sharing:delete"],"flags":["read","retract_own"],"auth_level":4}`; err != nil || string(data) != text {
		t.Fatalf("got %s, %v", data, err)
	}
	var got Rank
	if err := json.Unmarshal(data, &got); err != nil || got != want {
		t.Errorf("read back %+v, %v", got, err)
	}
	if err := json.Unmarshal([]byte(`{"flags":["kick"]}`), &got); err == nil {
		t.Error("an unknown flag was accepted")
	}
}
