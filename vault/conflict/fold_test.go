package conflict

import "testing"

func TestFoldIsEqualForRepeatsOnly(t *testing.T) {
	for _, c := range []struct {
		a, b string
		same bool
	}{
		{"I love olives", "  i LOVE\t olives\r\n", true},
		{"Café", "CAFE\u0301", true},
		{"Straße 1", "STRASSE\u00a01", true},
		{"ＡＢＣ　１", "abc 1", true},
		{"Blood type A+", "Blood type A-", false},
		{"10²", "102", false},
		{"résumé", "resume", false},
		{"now here", "nowhere", false},
	} {
		if got := Fold(c.a) == Fold(c.b); got != c.same {
			t.Errorf("Fold(%q) = %q, Fold(%q) = %q", c.a, Fold(c.a), c.b, Fold(c.b))
		}
	}
}
