package requests

import (
	"strings"

	"locket/localapi/owner"
	"locket/tui/look"
	"locket/tui/plain"
)

// The least room for the prompt, and for the preview beside or below it.
const cardWidth, previewWidth, previewHeight = 74, 36, 4

// View implements screen.Screen.
func (s *Screen) View(width, height int) []string {
	p, ok := s.prompts.Current()
	if !ok {
		return look.Pane{Title: "Requests"}.Draw(s.empty(width-2, height-2), width, height)
	}
	if width >= cardWidth+previewWidth {
		left := max(cardWidth, width/2)
		pane, lines := s.card(p, left, height)
		return look.Beside(pane.Draw(lines, left, height), s.preview.Pane(width-left, height, false))
	}
	pane, lines := s.card(p, width, height)
	if used := len(lines) + 2; height-used >= previewHeight {
		return append(pane.Draw(lines, width, used), s.preview.Pane(width, height-used, false)...)
	}
	return pane.Draw(lines, width, height)
}

func (s *Screen) empty(width, height int) []string {
	if !s.loaded {
		return nil
	}
	headline := "No request is waiting"
	if s.env.Guided {
		return look.Empty(headline, []string{"An agent's request appears here at once. It sees nothing until you approve."}, width, height)
	}
	if s.env.Pulse.Agents == 0 {
		headline = "Connect your first agent"
	}
	command := func(line string) string { return "  " + strings.Join(look.Accent.Each(strings.Fields(line)), " ") }
	return look.Empty(headline, []string{
		"In another terminal, set up an assistant that you already use:", "",
		command("locket setup claude-code") + "    " + look.Dim.Of("(`locket setup` lists them all)"), "",
		"or ask for access as any program would:", "",
		command("locket connect notes-bot --scope memory:read:preference"), "",
		"Its request appears here at once. It sees nothing until you approve.",
	}, width, height)
}

func (s *Screen) card(p *prompt, width, height int) (look.Pane, []string) {
	inner, now := width-4, s.env.Now()
	pane := look.Pane{Title: look.Text(p.Agent, 30) + " asks for access", Footer: "expires " + look.When(p.ExpiresAt, now), Focused: true}
	if p.Additive {
		pane.Title = look.Text(p.Agent, 30) + " asks for more"
	}
	if len(s.prompts.Items) > 1 {
		pane.Note = look.Warn.Of("← " + s.prompts.Position() + " →")
	}
	// The agent's own words give way to the scopes in a small window.
	head := p.facts(inner, min(max(height-17, 1), 4))
	foot := []string{p.termLine(inner), s.verdict(p)}
	if height >= 18 {
		head = append([]string{""}, head...)
	}
	room := max(height-2-len(head)-len(foot)-2, 1)
	rows := p.rows.View(width-2, min(room, len(p.rows.Items)), true, p.row)
	more := ""
	if below := p.rows.Below(); below > 0 {
		more = look.Warn.Of("↓ " + look.Count(below, "more line"))
	}
	lines := append(look.Indent(append(head, "")...), rows...)
	return pane, append(lines, look.Indent(append([]string{more}, foot...)...)...)
}

// facts says who asks and why. The reason stays one paragraph behind a bar, so
// that it cannot pass for a line of the prompt.
func (p *prompt) facts(width, reasonLines int) []string {
	room := width - look.Width(look.Fact("", ""))
	trust := look.Dim.Of("not verified: any program can claim a name")
	if p.Verified {
		trust = look.Good.Of("✓ verified")
	}
	lines := []string{
		look.Fact("Code", look.Badge.Of(" "+plain.Line(p.UserCode)+" ")+look.Dim.Of("  must match the code that the agent shows")),
		look.Fact("Agent", look.Bold.Of(look.Text(p.Agent, max(room-look.Width(trust)-2, 16)))+"  "+trust),
	}
	if p.Program != "" {
		lines = append(lines, look.Head(look.Facts("Sent by", p.Program, width), min(reasonLines, 2), width)...)
	}
	if p.RedirectURI != "" {
		lines = append(lines, look.Fact("Goes to", look.Text(p.RedirectURI, room)))
	}
	if p.Reason == "" {
		lines = append(lines, look.Fact("Why", look.Dim.Of("It gave no reason.")))
	} else {
		label := "Why"
		for _, line := range look.Head(look.Flow(plain.Line(p.Reason), room-2), reasonLines, room-2) {
			lines, label = append(lines, look.Fact(label, look.Border.Of("┃ ")+line)), ""
		}
	}
	if p.Namesake {
		lines = append(lines, look.Bad.Of("! Another agent already has access under this name. This is a new one."))
	}
	if len(p.Holds) > 0 && !p.Additive {
		lines = append(lines, look.Warn.Of("! Approving replaces the "+look.Count(len(p.Holds), "scope")+" that it holds now."))
	}
	return lines
}

func (p *prompt) row(r row, width int) string {
	c := *r.choice
	box, note := look.Tick(c.Whole()), ""
	if c.Sensitive {
		note = look.Warn.Of("sensitive")
	}
	if len(c.Parts) > 0 {
		sign := "▸"
		if p.unfolded[c.Scope] {
			sign = "▾"
		}
		if !c.Whole() && anyTicked(c) {
			box, note = look.Good.Of("[-]"), look.Warn.Of(leftOut(c))
		}
		note = look.Dim.Of(sign) + " " + note
	}
	if r.parent != nil {
		box = "    " + box
	}
	count := ""
	if use, _ := c.Scope.Split(); use == owner.MemoryRead {
		count = look.Count(exposed(c), "memory")
	}
	return look.Spread(box+" "+plain.Line(c.Words)+"  "+note, look.Dim.Of(count), width)
}

// exposed counts what a line gives: of a narrowed wildcard, the ticked parts.
func exposed(c owner.Choice) int {
	if c.Whole() || !anyTicked(c) {
		return c.Memories
	}
	n := 0
	for _, part := range c.Parts {
		if anyTicked(part) {
			n += exposed(part)
		}
	}
	return n
}

func leftOut(wildcard owner.Choice) string {
	var names []string
	for _, part := range wildcard.Parts {
		if !part.Whole() {
			_, pattern := part.Scope.Split()
			base, _ := pattern.Base()
			names = append(names, plain.Line(string(base)))
		}
	}
	if len(names) > 3 {
		return look.Number(len(names)) + " left out"
	}
	return "not " + strings.Join(names, ", ")
}

func (p *prompt) termLine(width int) string {
	chosen := look.Badge.Of("‹" + p.terms[p.term].Label + "›")
	var options []string
	for _, term := range p.terms {
		options = append(options, look.Dim.Of(" "+term.Label+" "))
	}
	options[p.term] = chosen
	if line := look.Fact("For", strings.Join(options, "")); look.Width(line) <= width {
		return line
	}
	return look.Fact("For", chosen)
}

func (s *Screen) verdict(p *prompt) string {
	exposes := look.Fact("Exposes", look.Bold.Of(look.Count(s.env.Readable(p.resulting()), "memory")))
	if !s.guard.ready(s.env.Now()) {
		return exposes + look.Dim.Of("    one moment…")
	}
	return exposes + "    " + look.Good.Of("Approve? "+look.Bold.Of("a")) + "   " + look.Bad.Of("Deny? "+look.Bold.Of("d"))
}

// details is the request with nothing cut short.
func (p *prompt) details(width int) []string {
	var lines []string
	for _, fact := range [][2]string{
		{"Agent", p.Agent}, {"Sent by", p.Program}, {"Goes to", p.RedirectURI}, {"Why", p.Reason}, {"About", p.Description},
		{"Website", p.Website}, {"Asks for", p.Scopes.String()}, {"Holds", p.Holds.String()},
	} {
		lines = append(lines, look.Facts(fact[0], fact[1], width)...)
	}
	return lines
}
