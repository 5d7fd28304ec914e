package access

import (
	"strings"
	"testing"
	"time"
)

func scopesOf(t *testing.T, text string) Scopes {
	t.Helper()
	scopes, err := ParseScopes(text)
	if err != nil {
		t.Fatal(err)
	}
	return scopes
}

func TestScopesAreReadInTheirPlainForm(t *testing.T) {
	for text, want := range map[string]string{
		"*":                                 "memory:read:*",
		"memory:read:Health":                "memory:read:health",
		"memory:read:ｈｅａｌｔｈ":                "memory:read:health",
		"signal:emit,signal:emit  *":        "signal:emit memory:read:*",
		"context:read:app.session.start":    "context:read:app.session.start",
		"memory:write:note.* identity:read": "memory:write:note.* identity:read",
		"":                                  "",
	} {
		if got := scopesOf(t, text).String(); got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestMalformedScopesAreRefusedByName(t *testing.T) {
	for _, text := range []string{
		"memory", "memory:read", "memory:read:", "memory:delete:note", "memory:read:note*", "memory:read:*.note",
		"memory:read:note..a", "memory:read:.note", "memory:read:a/b", "ai:host:other", "identity:write", "memory:read:note.*.*",
	} {
		if _, err := ParseScopes(text); err == nil || !strings.Contains(err.Error(), text) {
			t.Errorf("%q: got %v", text, err)
		}
	}
}

func TestWhatAScopeCovers(t *testing.T) {
	for _, c := range []struct {
		held, wanted Scope
		covers       bool
	}{
		{"memory:read:note", "memory:read:note", true},
		{"memory:read:note", "memory:read:note.reading", false},
		{"memory:read:note", "memory:read:note.*", false},
		{"memory:read:note.*", "memory:read:note", true},
		{"memory:read:note.*", "memory:read:note.a.b", true},
		{"memory:read:note.*", "memory:read:note.a.*", true},
		{"memory:read:note.*", "memory:read:notebook", false},
		{"memory:read:note.*", "memory:read:*", false},
		{"memory:read:note.a.*", "memory:read:note.*", false},
		{"memory:read:*", "memory:read:health.*", true},
		{"memory:write:*", "memory:read:note", false},
		{"memory:read:*", "memory:write:note", false},
		{"memory:read:*", "identity:read", false},
		{"ai:host:chat", "ai:host:companion", false},
	} {
		if got := c.held.Covers(c.wanted); got != c.covers {
			t.Errorf("%s covers %s: got %v", c.held, c.wanted, got)
		}
	}
}

func TestSensitiveCategoriesStartUnticked(t *testing.T) {
	counts := map[Category]int{"health": 2, "health.sleep": 1, "note": 1, "note.reading": 4, "recipes": 3}
	given := func(text string) Scopes { return Ticked(Choices(scopesOf(t, text), counts)) }

	if got := given("memory:read:note.* memory:read:health memory:write:finance.tax identity:read").String(); got != "memory:read:note.* identity:read" {
		t.Errorf("got %q", got)
	}
	all := given("*")
	for category, want := range map[Category]bool{
		"note.reading": true, "recipes": true, "goal": true,
		"health": false, "health.sleep": false, "finance": false, "location": false, "later": false,
	} {
		if all.Reads(category) != want {
			t.Errorf("reads %s: want %v, with %s", category, want, all)
		}
	}
	if blind := given("memory:write:*"); blind.Writes("recipes") || !blind.Writes("note") {
		t.Errorf("a grant to write names a category that its agent cannot read: %s", blind)
	}
}

func TestAWildcardIsGivenWholeOnlyIfAllOfItIsTicked(t *testing.T) {
	choices := Choices(scopesOf(t, "memory:read:note.*"), map[Category]int{"note.reading": 4, "note.work": 1, "notebook": 9})
	if choices[0].Memories != 5 {
		t.Errorf("it exposes %d memories, want 5", choices[0].Memories)
	}
	choices[0].Parts[2].Ticked = false
	if got := Ticked(choices).String(); got != "memory:read:note memory:read:note.reading" {
		t.Errorf("got %q", got)
	}
}

func TestTerms(t *testing.T) {
	now := time.Date(2027, 1, 1, 0, 0, 0, 0, time.UTC)
	for term, want := range map[string]time.Time{
		"": now.AddDate(1, 0, 0), "30d": now.AddDate(0, 0, 30), "2W": now.AddDate(0, 0, 14), "90m": now.Add(90 * time.Minute), "forever": {},
	} {
		if got, err := Expiry(term, now); err != nil || !got.Equal(want) {
			t.Errorf("%q: got %v, %v", term, got, err)
		}
	}
	for _, term := range []string{"0", "0d", "-1d", "-5m", "30", "d", "soon", "1e9y", "NaNd", "Infd"} {
		if _, err := Expiry(term, now); err == nil {
			t.Errorf("%q was taken", term)
		}
	}
}

func TestALoanEndsBeforeItsGrant(t *testing.T) {
	now := time.Date(2027, 1, 1, 0, 0, 0, 0, time.UTC)
	g := Grant{Scopes: scopesOf(t, "memory:read:note"), ExpiresAt: now.Add(day)}.Widen(scopesOf(t, "memory:read:health"), now, now.Add(time.Hour))
	for after, want := range map[time.Duration]string{0: "memory:read:note memory:read:health", time.Hour: "memory:read:note", day: ""} {
		if got := g.At(now.Add(after)).String(); got != want {
			t.Errorf("after %v: got %q", after, got)
		}
	}
}
