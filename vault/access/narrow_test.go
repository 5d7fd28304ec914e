package access

import (
	"slices"
	"strings"
	"testing"
)

func TestWithoutTakesAwayOneCategoryAndAddsNothing(t *testing.T) {
	known := []Category{"note", "note.reading", "note.reading.old", "note.work", "notebook", "health.meds", "secret"}
	for _, held := range []string{"*", "memory:read:note.*", "memory:read:note,memory:read:note.work", "memory:read:note.reading.* signal:emit"} {
		before, err := ParseScopes(held)
		if err != nil {
			t.Fatal(err)
		}
		for _, gone := range append(slices.Clone(known), "health") {
			after := before.Without(MemoryRead, gone, known)
			if extra := after.Beyond(before); len(extra) > 0 {
				t.Errorf("%s without %s gained %s", held, gone, extra)
			}
			if before.Covers(SignalEmit) != after.Covers(SignalEmit) {
				t.Errorf("%s without %s lost another scope", held, gone)
			}
			for _, c := range slices.Concat(Standard, known) {
				if want := before.Reads(c) && !gone.AndBelow().Matches(c); after.Reads(c) != want {
					t.Errorf("%s without %s reads %s: %v", held, gone, c, !want)
				}
			}
		}
	}
}

func TestWithoutNamesNoCategoryThatTheAgentCannotRead(t *testing.T) {
	after := Scopes{"memory:write:*"}.Without(MemoryWrite, "health", []Category{"secret", "note.secret"})
	if strings.Contains(after.String(), "secret") || !after.Writes("note.secret") || after.Writes("health") {
		t.Errorf("got %s", after)
	}
}
