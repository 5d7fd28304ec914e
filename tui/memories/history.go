package memories

import (
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"locket/localapi/owner"
	"locket/tui/keys"
	"locket/tui/look"
	"locket/tui/screen"
	"locket/tui/widget"
)

// record is all that is known of one memory. A nil list is still being read.
type record struct {
	owner.Memory
	versions []owner.Version
	readers  []owner.Reader
}

// open shows a memory with its history and its readers. Finding the readers
// searches the whole audit log, which is why the list does not show them.
func (s *Screen) open(m owner.Memory) tea.Cmd {
	r := &record{Memory: m}
	pager := &widget.Pager{Title: look.Text(string(m.Category), 40), Text: func(width int) []string { return s.describe(r, width) }}
	pager.More = func() []keys.Action {
		if len(r.versions) < 2 {
			return nil
		}
		return []keys.Action{keys.Restore.As("go back to a version").Set(func() { s.pickVersion(r, pager) })}
	}
	s.env.Open(pager)
	return tea.Batch(
		screen.Ask(s.env, owner.History, owner.Ref{ID: m.ID}, func(versions []owner.Version) {
			r.versions = versions
			pager.Redraw()
		}),
		screen.Ask(s.env, owner.Readers, owner.Ref{ID: m.ID}, func(readers []owner.Reader) {
			r.readers = readers
			pager.Redraw()
		}),
	)
}

func (s *Screen) describe(r *record, width int) []string {
	lines := slices.Concat(look.Wrap(r.Content, width), []string{""}, s.facts(r.Memory, width), []string{"", look.Bold.Of("Read by")})
	switch {
	case r.readers == nil:
		lines = append(lines, look.Dim.Of("Searching the audit log…"))
	case len(r.readers) == 0:
		lines = append(lines, look.Dim.Of("No agent has read it."))
	}
	for _, reader := range r.readers {
		lines = append(lines, look.Fit(look.Text(reader.Agent, 24), 25)+look.Dim.Of(look.Count(reader.Times, "time")+", last "+look.When(reader.LastAt, s.env.Now())))
	}
	lines = append(lines, "", look.Bold.Of("History"))
	for i, v := range slices.Backward(r.versions) {
		step := look.Dim.Of(look.Number(v.Version)+"  "+look.Stamp(v.Time)+"  ") + string(v.Change) + " by " + look.Text(v.By, 24)
		lines = append(lines, look.Cut(step+"  "+look.Dim.Of(look.Text(v.Note, width)), width))
		if i > 0 && r.versions[i-1].Content == v.Content || len(r.versions) == 1 {
			continue
		}
		earlier := v.Content
		if i > 0 {
			earlier = r.versions[i-1].Content
		}
		_, text := look.Diff(earlier, v.Content)
		for _, line := range look.Head(look.Flow(text, width-5), 6, width-5) {
			lines = append(lines, look.Border.Of("   ┃ ")+line)
		}
	}
	return lines
}

func (s *Screen) pickVersion(r *record, pager *widget.Pager) {
	var choices []widget.Choice
	for _, v := range slices.Backward(r.versions[:len(r.versions)-1]) {
		choices = append(choices, widget.Choice{Label: look.Number(v.Version) + "  " + string(v.Category) + ": " + v.Content, Pick: func() tea.Cmd {
			pager.Close()
			return screen.Do(s.env, owner.Restore, owner.Restoration{IDs: []string{r.ID}, Version: v.Version}, func(owner.Refs) {
				s.env.Say("Back to version " + look.Number(v.Version) + "; the later ones stay in its history")
			})
		}})
	}
	s.env.Open(widget.NewMenu("Go back to", choices...))
}
