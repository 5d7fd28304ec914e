package access

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// MaxScopes is the most scopes in one manifest, request or grant.
const MaxScopes = 500

// Scope is one permission of an agent on personal memory.
type Scope string

// The scopes that take no qualifier.
const (
	IdentityRead    Scope = "identity:read"
	HostChat        Scope = "ai:host:chat"
	HostCompanion   Scope = "ai:host:companion"
	SignalEmit      Scope = "signal:emit"
	SignalSubscribe Scope = "signal:subscribe"
)

var featureWords = map[Scope]string{
	IdentityRead:    "See your display name, tone note and a brief of what it may read",
	HostChat:        "Chat through your language model",
	HostCompanion:   "Run a companion on your language model",
	SignalEmit:      "Send signals to other agents",
	SignalSubscribe: "Hear signals, and of new memories that it may read",
}

// Use is the part of a scope before its pattern.
type Use string

// The uses that take a pattern. Intents are spelled like categories.
const (
	MemoryRead  Use = "memory:read:"
	MemoryWrite Use = "memory:write:"
	ContextRead Use = "context:read:"
)

var uses = []Use{MemoryRead, MemoryWrite, ContextRead}

// On is the scope that allows the use on p.
func (u Use) On(p Pattern) Scope { return Scope(string(u) + string(p)) }

// ParseScope reads one scope. A bare "*" means memory:read:*.
func ParseScope(s string) (Scope, error) {
	s = strings.TrimSpace(s)
	if s == string(Everything) {
		return MemoryRead.On(Everything), nil
	}
	if _, ok := featureWords[Scope(s)]; ok {
		return Scope(s), nil
	}
	use, pattern := Scope(s).Split()
	if use == "" {
		return "", fmt.Errorf("unknown scope %.80q; scopes are memory:read:CATEGORY, memory:write:CATEGORY, context:read:INTENT, "+
			"identity:read, ai:host:chat, ai:host:companion, signal:emit and signal:subscribe", s)
	}
	pattern, err := ParsePattern(string(pattern))
	if err != nil {
		return "", fmt.Errorf("scope %.80q: %w", s, err)
	}
	return use.On(pattern), nil
}

// Split returns the use and the pattern, both empty if s takes no qualifier.
func (s Scope) Split() (Use, Pattern) {
	for _, use := range uses {
		if pattern, ok := strings.CutPrefix(string(s), string(use)); ok {
			return use, Pattern(pattern)
		}
	}
	return "", ""
}

// Covers reports whether holding s implies holding other.
func (s Scope) Covers(other Scope) bool {
	use, pattern := s.Split()
	otherUse, otherPattern := other.Split()
	return s == other || use != "" && use == otherUse && pattern.Covers(otherPattern)
}

// Sensitive reports whether s names a sensitive category.
func (s Scope) Sensitive() bool {
	use, pattern := s.Split()
	base, _ := pattern.Base()
	return use != ContextRead && base.Sensitive()
}

// Words says what s allows, for the owner.
func (s Scope) Words() string {
	use, pattern := s.Split()
	base, wild := pattern.Base()
	what := string(base)
	switch {
	case use == "":
		return featureWords[s]
	case use == ContextRead && pattern == Everything:
		return "Get context for any purpose, from what it may read"
	case use == ContextRead:
		return "Get context for " + string(pattern) + ", from what it may read"
	case pattern == Everything:
		what = "every category"
	case wild:
		what += " and all below it"
	}
	if use == MemoryWrite {
		return "Write to " + what
	}
	return "Read " + what
}

// Scopes is a set of scopes, in the order given.
type Scopes []Scope

// ParseScopes reads scopes. Each element may hold several, between spaces or
// commas. Repeats are dropped, and the result is never nil.
func ParseScopes[S ~string](lists ...S) (Scopes, error) {
	scopes := Scopes{}
	for _, list := range lists {
		for field := range strings.FieldsFuncSeq(string(list), func(r rune) bool { return r == ',' || unicode.IsSpace(r) }) {
			scope, err := ParseScope(field)
			if err != nil {
				return nil, err
			}
			if !slices.Contains(scopes, scope) {
				scopes = append(scopes, scope)
			}
			if len(scopes) > MaxScopes {
				return nil, fmt.Errorf("more than %d scopes; use a wildcard such as memory:read:note.*", MaxScopes)
			}
		}
	}
	return scopes, nil
}

// Covers reports whether some scope of the set implies scope.
func (ss Scopes) Covers(scope Scope) bool {
	return slices.ContainsFunc(ss, func(s Scope) bool { return s.Covers(scope) })
}

// Reads reports whether the set allows reading c.
func (ss Scopes) Reads(c Category) bool { return ss.allows(MemoryRead, c) }

// Writes reports whether the set allows writing to c. It does not imply Reads.
func (ss Scopes) Writes(c Category) bool { return ss.allows(MemoryWrite, c) }

func (ss Scopes) allows(use Use, c Category) bool {
	return slices.ContainsFunc(ss, func(s Scope) bool {
		pattern, ok := strings.CutPrefix(string(s), string(use))
		return ok && Pattern(pattern).Matches(c)
	})
}

// Patterns lists what the set allows the use on.
func (ss Scopes) Patterns(use Use) []string {
	var patterns []string
	for _, s := range ss {
		if u, pattern := s.Split(); u == use {
			patterns = append(patterns, string(pattern))
		}
	}
	return patterns
}

// Beyond lists the scopes of the set that limit does not cover.
func (ss Scopes) Beyond(limit Scopes) Scopes {
	return slices.DeleteFunc(slices.Clone(ss), limit.Covers)
}

// With returns a new set that also holds what more adds to this one.
func (ss Scopes) With(more Scopes) Scopes {
	return append(append(Scopes{}, ss...), more.Beyond(ss)...)
}

// String joins the scopes with spaces, as OAuth does.
func (ss Scopes) String() string {
	names := make([]string, len(ss))
	for i, s := range ss {
		names[i] = string(s)
	}
	return strings.Join(names, " ")
}
