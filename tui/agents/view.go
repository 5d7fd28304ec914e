package agents

import (
	"slices"
	"strings"
	"time"

	"locket/localapi/owner"
	"locket/tui/look"
)

const (
	nameWidth, stateWidth, timeWidth = 17, 8, 10
	roomy                            = 104 // from this width the grid also shows last use and expiry
)

// View implements screen.Screen.
func (s *Screen) View(width, height int) []string {
	a, ok := s.agents.Current()
	if !ok {
		var lines []string
		if s.loaded {
			lines = look.Empty("No agent has access", []string{
				"An agent comes here when you approve its request. To give a script a token yourself:", "",
				"  " + look.Accent.Of("locket grant my-script --scope memory:read:note"),
			}, width-2, height-2)
		}
		return look.Pane{Title: "Agents"}.Draw(lines, width, height)
	}
	details := s.details(a, width-4)
	below := min(max(height-len(s.agents.Items)-3, 8), max(height/2, 3))
	pane := look.Pane{Title: look.Text(a.Name, 40)}
	if len(details) > below-2 {
		pane.Footer = "i for all"
	}
	return append(s.grid(width, height-below), pane.Draw(look.Indent(details...), width, below)...)
}

func (s *Screen) grid(width, height int) []string {
	now, wide := s.env.Now(), width >= roomy
	header := look.Fit("agent", nameWidth) + look.Fit("state", stateWidth)
	if wide {
		header += look.Fit("last use", timeWidth) + look.Fit("expires", timeWidth)
	}
	columns := s.inSight(width - 4 - look.Width(header))
	chosen, _ := s.columns.Current()
	current, _ := s.agents.Current()
	header = look.Dim.Of(header)
	for _, c := range columns {
		style := look.Dim
		if c == chosen {
			style = look.Bold
		}
		header += look.Fit(style.Of(c.title()), c.width())
	}
	rows := s.agents.View(width-2, height-3, true, func(a owner.Agent, _ int) string {
		line := look.Fit(name(a), nameWidth) + look.Fit(state(a), stateWidth)
		if wide {
			line += look.Dim.Of(look.Fit(when(a.LastUsedAt, now), timeWidth) + look.Fit(expiry(a, now), timeWidth))
		}
		for _, c := range columns {
			line += cell(a, c, c == chosen && a.ID == current.ID)
		}
		return line
	})
	pane := look.Pane{Title: "Agents", Footer: s.agents.Position(), Focused: true}
	var more []string
	if s.left > 0 {
		more = append(more, "← "+look.Number(s.left)+" more")
	}
	if right := len(s.columns.Items) - s.left - len(columns); right > 0 {
		more = append(more, look.Number(right)+" more →")
	}
	pane.Note = look.Dim.Of(strings.Join(more, "  "))
	return pane.Draw(append(look.Indent(header), rows...), width, height)
}

// name keeps the verified mark in a place of its own, where no name can put one.
func name(a owner.Agent) string {
	mark := "  "
	if a.Verified {
		mark = look.Good.Of("✓ ")
	}
	return mark + look.Text(a.Name, nameWidth-3)
}

func state(a owner.Agent) string {
	switch a.Status {
	case owner.AgentActive:
		return look.Good.Of(a.Status)
	case owner.AgentRevoked:
		return look.Bad.Of(a.Status)
	}
	return look.Warn.Of(a.Status)
}

func when(t *time.Time, now time.Time) string {
	if t == nil {
		return "never"
	}
	return look.When(*t, now)
}

func expiry(a owner.Agent, now time.Time) string {
	if a.Status == owner.AgentRevoked {
		return "–"
	}
	return when(a.ExpiresAt, now)
}

func (s *Screen) details(a owner.Agent, width int) []string {
	now, trust := s.env.Now(), "not verified"
	if a.Verified {
		trust = "verified"
	}
	summary := []string{state(a), trust, "last use " + when(a.LastUsedAt, now)}
	if a.Status != owner.AgentRevoked {
		summary = append(summary, "expires "+expiry(a, now))
	}
	lines := []string{
		look.Fact("State", strings.Join(summary, look.Dim.Of(" · "))),
		look.Fact("Last hour", Activity(a, 30)),
	}
	if a.Status == owner.AgentRevoked {
		return append(lines, look.Fact("Access", "None. It must ask again."))
	}
	if reads := a.Scopes.Patterns(owner.MemoryRead); len(reads) > 0 {
		lines = append(lines, look.Facts("Reads", strings.Join(reads, ", ")+" ("+look.Count(s.env.Readable(a.Scopes), "memory")+")", width)...)
	}
	lines = append(lines, look.Facts("Writes", strings.Join(a.Scopes.Patterns(owner.MemoryWrite), ", "), width)...)
	for _, loan := range a.Loans {
		lines = append(lines, look.Facts("Lent", words(loan.Scopes)+", ends "+look.When(loan.ExpiresAt, now), width)...)
	}
	features := slices.DeleteFunc(slices.Clone(a.Scopes), func(scope owner.Scope) bool {
		use, _ := scope.Split()
		return use == owner.MemoryRead || use == owner.MemoryWrite
	})
	return slices.Concat(lines, look.Facts("May also", words(features), width),
		look.Facts("About", a.Description, width), look.Facts("Website", a.Website, width))
}

func words(scopes owner.Scopes) string {
	var all []string
	for _, scope := range scopes {
		all = append(all, scope.Words())
	}
	return strings.Join(all, "; ")
}

// Activity draws an agent's calls of the last hour as bars, with their sum.
func Activity(a owner.Agent, bars int) string {
	counts, total := make([]int, bars), 0
	for minute, calls := range a.Activity {
		counts[minute*bars/len(a.Activity)] += calls
		total += calls
	}
	return look.Sparkline(counts) + " " + look.Dim.Of(look.Count(total, "call"))
}
