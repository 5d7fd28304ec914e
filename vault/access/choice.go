package access

import (
	"maps"
	"slices"
)

// Choice is one line of a consent prompt.
type Choice struct {
	Scope     Scope  `json:"scope"`
	Words     string `json:"words"`
	Memories  int    `json:"memories"` // how many the scope would expose
	Sensitive bool   `json:"sensitive"`
	Ticked    bool   `json:"ticked"`
	// Parts break a wildcard up, so that the owner can narrow it. Where there
	// are parts, their ticks decide.
	Parts []Choice `json:"parts,omitempty"`
}

// Choices lays out a request for the owner, with everything ticked but the
// sensitive categories. counts holds the number of memories in each category.
func Choices(asked Scopes, counts map[Category]int) []Choice {
	prompt := prompt{asked: asked, counts: counts, categories: slices.Sorted(maps.Keys(counts))}
	choices := make([]Choice, len(asked))
	for i, scope := range asked {
		choices[i] = prompt.choice(scope)
	}
	return choices
}

type prompt struct {
	asked      Scopes
	counts     map[Category]int
	categories []Category
}

func (p prompt) choice(scope Scope) Choice {
	c := Choice{Scope: scope, Words: scope.Words(), Sensitive: scope.Sensitive(), Ticked: !scope.Sensitive()}
	use, pattern := scope.Split()
	if use != MemoryRead && use != MemoryWrite {
		return c
	}
	for _, category := range p.categories {
		if use == MemoryRead && pattern.Matches(category) {
			c.Memories += p.counts[category]
		}
	}
	for _, part := range p.parts(pattern) {
		c.Parts = append(c.Parts, p.choice(use.On(part)))
	}
	return c
}

// parts names what lies in a wildcard. It offers one of the owner's own
// categories only to an agent that asks to read it: a write scope would
// otherwise tell the agent that the category exists.
func (p prompt) parts(pattern Pattern) []Pattern {
	base, wild := pattern.Base()
	if !wild {
		return nil
	}
	parts := []Pattern{Pattern(base)}
	if pattern == Everything {
		parts = nil
		for _, c := range Standard {
			parts = append(parts, c.AndBelow())
		}
	}
	for _, c := range p.categories {
		part := Pattern(c)
		if pattern == Everything {
			part = c.Root().AndBelow()
		}
		if pattern.Matches(c) && p.asked.Reads(c) && !slices.Contains(parts, part) {
			parts = append(parts, part)
		}
	}
	if len(parts) == 1 {
		return nil
	}
	return parts
}

// Ticked returns the scopes that the choices give. A wildcard is given whole
// only if all of its parts are ticked; otherwise as the list of those that are.
func Ticked(choices []Choice) Scopes {
	scopes := Scopes{}
	for _, c := range choices {
		if c.Whole() {
			scopes = scopes.With(Scopes{c.Scope})
		} else {
			scopes = scopes.With(Ticked(c.Parts))
		}
	}
	return scopes
}

// Whole reports whether all of the choice is ticked.
func (c Choice) Whole() bool {
	if len(c.Parts) == 0 {
		return c.Ticked
	}
	return !slices.ContainsFunc(c.Parts, func(part Choice) bool { return !part.Whole() })
}
