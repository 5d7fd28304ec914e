package requests

import (
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"locket/tui/screen"
)

// Pause is how long a request must be in sight, with no key pressed in vain,
// before it can be approved or denied.
const Pause = 600 * time.Millisecond

// guard keeps keys that were typed for something else away from a request.
// Each key that it drops starts the pause again, so no run of typing, however
// long, gets through.
type guard struct {
	shown string // the id of the request in sight
	until time.Time
	// sudden says that the owner did not call the request up. Then every key is
	// dropped, since a stray space would tick a sensitive category.
	sudden bool
}

func (g *guard) show(id string, byKey bool, now time.Time) tea.Cmd {
	if id == g.shown {
		return nil
	}
	g.shown, g.sudden = id, !byKey
	return g.hold(now)
}

func (g *guard) hold(now time.Time) tea.Cmd {
	g.until = now.Add(Pause)
	return screen.After(Pause, func() tea.Cmd { return nil })
}

func (g *guard) ready(now time.Time) bool { return g.shown != "" && !now.Before(g.until) }

func (g *guard) intercept(decides bool, now time.Time) (tea.Cmd, bool) {
	if g.shown == "" || g.ready(now) || !decides && !g.sudden {
		return nil, false
	}
	return g.hold(now), true
}
