package access

import "slices"

// Without returns the set with a use taken away on c and on all below it.
// Scopes cannot say "all but", so a wildcard that reaches c is replaced by the
// other categories that it covers now: the standard ones, and those of known.
//
// An agent sees its scopes, so one of the owner's own categories is spelled out
// only if the set reads it. A write scope would otherwise tell that it exists.
func (ss Scopes) Without(use Use, c Category, known []Category) Scopes {
	gone := c.AndBelow()
	kept := Scopes{}
	for _, scope := range ss {
		u, pattern := scope.Split()
		switch {
		case u == use && gone.Covers(pattern):
		case u == use && pattern.Matches(c):
			for _, other := range slices.Concat(Standard, known) {
				if pattern.Matches(other) && !gone.Matches(other) && (slices.Contains(Standard, other) || ss.Reads(other)) {
					kept = kept.With(Scopes{use.On(widestBeside(other, c, pattern))})
				}
			}
		default:
			kept = kept.With(Scopes{scope})
		}
	}
	return kept
}

// widestBeside is the widest pattern within limit that covers other and not c.
func widestBeside(other, c Category, limit Pattern) Pattern {
	for i := 1; i <= len(other); i++ {
		if i < len(other) && other[i] != '.' {
			continue
		}
		if wide := other[:i].AndBelow(); limit.Covers(wide) && !wide.Matches(c) {
			return wide
		}
	}
	return Pattern(other)
}
