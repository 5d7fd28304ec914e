package questions

import (
	"slices"
	"strings"

	"locket/localapi/owner"
	"locket/tui/look"
	"locket/tui/preview"
)

// View implements screen.Screen.
func (s *Screen) View(width, height int) []string {
	pane := look.Pane{Title: "Waiting for you", Note: look.Dim.Of("decided for you →"), Footer: s.pairs.Position(s.env.Pulse.Questions), Focused: true}
	if s.decided {
		pane.Title, pane.Note, pane.Footer = "Decided for you", look.Dim.Of("← waiting for you"), s.pairs.Position(0)
	}
	p, ok := s.pairs.Current()
	if !ok {
		pane.Focused = false
		return pane.Draw(s.empty(width-2, height-2), width, height)
	}
	above := min(max(len(s.pairs.Items), 3)+2, max(height*2/5, 3))
	rows := s.pairs.View(width-2, above-2, true, func(p pair, width int) string {
		half := (width - 27) / 2
		text := preview.Category(p.New.Category, 13) + " " + look.Fit(look.Text(p.Old.Content, half), half) + look.Dim.Of(" → ") + look.Text(p.New.Content, half)
		return look.Spread(text, look.Dim.Of(look.When(p.RaisedAt, s.env.Now())), width)
	})
	why := look.Fill(look.Indent(look.Indent(look.Dim.Of("Why  ")+look.Text(p.Reason, width-9))...), width, 1)
	return slices.Concat(pane.Draw(rows, width, above), why, s.sideBySide(p, width, height-above-1))
}

func (s *Screen) empty(width, height int) []string {
	switch {
	case !s.pairs.Loaded():
		return nil
	case s.decided:
		return look.Empty("Nothing was decided for you", []string{
			"When one of two conflicting memories is clearly newer or surer, the other is retired. Each such decision is listed here, and you can undo it.",
		}, width, height)
	}
	return look.Empty("No question is waiting", []string{
		"When two memories cannot both be true and it is not clear which is, they wait here for you. Until you answer, agents get both, marked as disputed.",
	}, width, height)
}

func (p pair) titles() (old, newer string) {
	if p.decided {
		return "Retired", "Kept"
	}
	return "Old", "New"
}

func (s *Screen) sideBySide(p pair, width, height int) []string {
	// More than fills the panes need not be compared on every frame.
	start := func(text string) string { return strings.ToValidUTF8(text[:min(len(text), 2*width*height)], "") }
	oldText, newText := look.Diff(start(p.Old.Content), start(p.New.Content))
	oldTitle, newTitle := p.titles()
	return look.Beside(s.side(oldTitle, p.Old, oldText, width/2, height), s.side(newTitle, p.New, newText, width-width/2, height))
}

func (s *Screen) side(title string, m owner.Memory, text string, width, height int) []string {
	inner := width - 4
	who := look.Text(m.Writer, inner-10)
	if m.Confirmed && m.Writer != owner.Name {
		who += look.Good.Of(", confirmed")
	}
	facts := []string{
		"", look.Fact("Said by", who),
		look.Fact("When", look.Stamp(m.OccurredAt)+look.Dim.Of(" "+look.When(m.OccurredAt, s.env.Now()))),
		look.Fact("Sure", look.Number(m.Confidence)+"%"),
	}
	body := look.Head(look.Flow(text, inner), max(height-2-len(facts), 1), inner)
	pane := look.Pane{Title: title, Note: strings.TrimRight(preview.Category(m.Category, 20), " ")}
	return pane.Draw(look.Indent(append(body, facts...)...), width, height)
}

func (p pair) whole(width int) []string {
	oldText, newText := look.Diff(p.Old.Content, p.New.Content)
	oldTitle, newTitle := p.titles()
	return slices.Concat([]string{look.Bold.Of(oldTitle)}, look.Flow(oldText, width), []string{"", look.Bold.Of(newTitle)}, look.Flow(newText, width))
}
