package screen

import (
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"locket/localapi/owner"
	"locket/tui/widget"
)

// A Term is a length of time that the owner can pick.
type Term struct {
	Label string
	For   string // as the vault reads it
}

// Terms returns the usual terms, shortest first. The last has no end, and the
// given label.
func Terms(endless string) []Term {
	return []Term{{"1 hour", "1h"}, {"1 day", "1d"}, {"30 days", "30d"}, {"90 days", "90d"}, {"1 year", "365d"}, {endless, owner.Forever}}
}

// PickTerm opens a menu of Terms.
func (e *Env) PickTerm(title, endless string, pick func(Term) tea.Cmd) {
	var choices []widget.Choice
	for _, term := range Terms(endless) {
		choices = append(choices, widget.Choice{Label: term.Label, Pick: func() tea.Cmd { return pick(term) }})
	}
	e.Open(widget.NewMenu(title, choices...))
}

// PickSince opens a menu of spans that end now. For all time, since is zero.
func (e *Env) PickSince(title string, pick func(label string, since time.Time) tea.Cmd) {
	const day = 24 * time.Hour
	span := func(label string, length time.Duration) widget.Choice {
		return widget.Choice{Label: label, Pick: func() tea.Cmd { return pick(label, e.Now().Add(-length)) }}
	}
	e.Open(widget.NewMenu(title,
		span("in the last 10 minutes", 10*time.Minute), span("in the last hour", time.Hour), span("in the last day", day),
		span("in the last week", 7*day), span("in the last 30 days", 30*day),
		widget.Choice{Label: "at any time", Pick: func() tea.Cmd { return pick("at any time", time.Time{}) }},
	))
}
