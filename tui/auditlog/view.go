package auditlog

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"locket/localapi/owner"
	"locket/tui/agents"
	"locket/tui/look"
)

const (
	activityWidth = 44  // of one agent's line
	roomy         = 130 // from this width activity stands beside the log
)

// View implements screen.Screen.
func (s *Screen) View(width, height int) []string {
	if len(s.agents) == 0 || height < 16 {
		return s.logAndDetail(width, height)
	}
	pane := look.Pane{Title: "Last hour"}
	if width >= roomy {
		return look.Beside(s.logAndDetail(width-activityWidth, height), pane.Draw(s.activity(activityWidth-2, height-2), activityWidth, height))
	}
	lines := s.activity(width-2, height/10)
	return append(pane.Draw(lines, width, len(lines)+2), s.logAndDetail(width, height-len(lines)-2)...)
}

// activity draws the agents that called last, as many across as fit.
func (s *Screen) activity(width, height int) []string {
	lastUse := func(a owner.Agent) time.Time { return *cmp.Or(a.LastUsedAt, &time.Time{}) }
	recent := slices.SortedStableFunc(slices.Values(s.agents), func(a, b owner.Agent) int { return lastUse(b).Compare(lastUse(a)) })
	across := max(width/38, 1)
	recent = recent[:min(len(recent), across*height)]
	slices.SortFunc(recent, func(a, b owner.Agent) int { return a.CreatedAt.Compare(b.CreatedAt) }) // so that they hold still
	var lines []string
	for row := range slices.Chunk(recent, across) {
		line := ""
		for _, a := range row {
			line += look.Fit(" "+look.Fit(look.Text(a.Name, 13), 14)+agents.Activity(a, 12), width/across)
		}
		lines = append(lines, line)
	}
	return lines
}

func (s *Screen) logAndDetail(width, height int) []string {
	pane := look.Pane{Title: "Audit log", Note: s.filters.words(), Footer: s.entries.Position(0), Focused: true}
	if s.entries.Index() == 0 {
		pane.Title += look.Good.Of(" ● live")
	}
	e, ok := s.entries.Current()
	if !ok {
		return pane.Draw(s.empty(width-2, height-2), width, height)
	}
	below := min(max(height/3, 4), inPane+5)
	detail := look.Pane{Title: look.Text(e.Agent, 30) + " · " + look.Text(string(e.Action), 20), Note: look.Dim.Of(look.Stamp(e.Time))}
	return append(
		pane.Draw(s.entries.View(width-2, height-below-2, true, s.row), width, height-below),
		detail.Draw(look.Indent(look.Head(s.describe(e, inPane, width-4), below-2, width-4)...), width, below)...,
	)
}

func (s *Screen) empty(width, height int) []string {
	switch {
	case !s.entries.Loaded():
		return look.Centre([]string{look.Dim.Of("Searching the log…")}, width, height)
	case s.filters != (filters{}):
		return look.Empty("No call matches", []string{"Press esc to see them all."}, width, height)
	}
	return look.Empty("Nothing has happened yet", []string{"Every read, write and refusal shows here as it happens."}, width, height)
}

func (f filters) words() string {
	words := []string{f.Agent, f.Action, f.Category, f.span}
	if f.Refused {
		words = append(words, "refusals")
	}
	if f.ownReads {
		words = append(words, "with my reads")
	}
	return look.Warn.Of(look.Text(strings.Join(slices.DeleteFunc(words, func(w string) bool { return w == "" }), " · "), 80))
}

func (s *Screen) row(e owner.AuditEntry, width int) string {
	layout := time.TimeOnly
	if e.Time.Local().Format(time.DateOnly) != s.env.Now().Local().Format(time.DateOnly) {
		layout = "Jan 02"
	}
	when := look.Dim.Of(look.Fit(e.Time.Local().Format(layout), 9))
	who, action := look.Fit(look.Text(e.Agent, 14), 15), look.Fit(look.Text(string(e.Action), 11), 12)
	if !e.Allowed {
		return when + look.Bad.Of("✗ "+who+action+look.Text("refused: "+e.Outcome, width-38))
	}
	count := ""
	if len(e.MemoryIDs) > 0 {
		count = look.Dim.Of(look.Count(len(e.MemoryIDs), "memory"))
	}
	what := look.Text(cmp.Or(e.Asked, strings.Join(e.Categories, ", ")), width)
	switch {
	case e.Agent == owner.Name:
		who, what = look.Dim.Of(who), cmp.Or(look.Text(e.Outcome, width), what)
	case e.Outcome != "": // such as a write that was dropped in part
		what = strings.TrimSpace(what + " " + look.Warn.Of(look.Text(e.Outcome, width)))
	}
	return look.Spread(when+"  "+who+look.Accent.Of(action)+what, count, width)
}

// describe says what was asked, what came of it, and the first memories named.
func (s *Screen) describe(e owner.AuditEntry, memories, width int) []string {
	outcome := "Outcome"
	if !e.Allowed {
		outcome = "Refused"
	}
	lines := slices.Concat(look.Facts("Asked", e.Asked, width), look.Facts(outcome, e.Outcome, width), look.Facts("Space", e.Space, width))
	label, shown := "Memories", e.MemoryIDs[:min(len(e.MemoryIDs), memories)]
	for _, id := range shown {
		lines, label = append(lines, look.Fact(label, s.texts.line(id, width-10))), ""
	}
	if rest := len(e.MemoryIDs) - len(shown); rest > 0 {
		lines = append(lines, look.Fact("", look.Dim.Of("and "+look.Number(rest)+" more")))
	}
	if len(shown) == 0 {
		lines = append(lines, look.Fact(label, look.Dim.Of("none")))
	}
	return lines
}
