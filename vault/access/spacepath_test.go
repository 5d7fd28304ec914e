package access

import (
	"slices"
	"strings"
	"testing"
)

func TestParseSpacePath(t *testing.T) {
	for in, want := range map[string]SpacePath{
		"acme": "acme", " /Acme/Platform/ ": "acme/platform", "a/v1.2_x-y": "a/v1.2_x-y",
		"": "", "/": "", "a//b": "", "a/../b": "", "a b": "", "a/-b": "", "é": "", "a\x1b[2J": "", `a\b`: "",
		strings.Repeat("a/", MaxSpaceDepth) + "a": "", strings.Repeat("a", MaxSpaceBytes+1): "",
	} {
		got, err := ParseSpacePath(in)
		if got != want || (err == nil) != (want != "") {
			t.Errorf("ParseSpacePath(%q) = %q, %v; want %q", in, got, err, want)
		}
	}
}

func TestSpacePathContains(t *testing.T) {
	for _, c := range []struct {
		p, q SpacePath
		want bool
	}{
		{"a", "a", true}, {"a", "a/b/c", true}, {"a", "ab", false}, {"a/b", "a", false},
		{"", "a", false}, {"a", "", false}, {"", "", false},
	} {
		if got := c.p.Contains(c.q); got != c.want {
			t.Errorf("%q.Contains(%q) = %v", c.p, c.q, got)
		}
	}
}

func TestSubtreeSkipsSiblingsThatSortBetween(t *testing.T) {
	d := NewDirectory([]Space{{Path: "a-b"}, {Path: "a/b"}, {Path: "a"}, {Path: "a.b"}, {Path: "a/b/c"}, {Path: "b"}}, nil)
	if got, want := d.Subtree("a"), []SpacePath{"a", "a/b", "a/b/c"}; !slices.Equal(got, want) {
		t.Errorf("Subtree(a) = %v, want %v", got, want)
	}
}
