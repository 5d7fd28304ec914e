package tui

import (
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"locket/tui/importing"
	"locket/tui/keys"
	"locket/tui/screen"
	"locket/tui/widget"
)

// nextKey takes one key from those waiting. Letters typed quickly arrive as
// one message, and are parted unless they are going into a text.
func (m *Model) nextKey() tea.KeyMsg {
	press := m.waiting[0]
	if len(press.Runes) > 1 && !press.Paste && m.typist() == nil {
		m.waiting[0].Runes, press.Runes = press.Runes[1:], press.Runes[:1]
	} else {
		m.waiting = m.waiting[1:]
	}
	return press
}

// A keyTaker is a door, a dialog or a screen.
type keyTaker interface{ Actions() []keys.Action }

// front is what gets the keys.
func (m *Model) front() keyTaker {
	if m.door != nil {
		return m.door
	}
	if dialog := m.env.Dialog(); dialog != nil {
		return dialog
	}
	return m.active
}

// typist is what is taking text now, or nil.
func (m *Model) typist() widget.Typist {
	if typist, ok := m.front().(widget.Typist); ok && typist.Typing() {
		return typist
	}
	return nil
}

// press routes one key.
func (m *Model) press(press tea.KeyMsg) tea.Cmd {
	if m.lockIfIdle() { // a machine that slept has missed its ticks
		return nil
	}
	m.lastKey = m.env.Now()
	if m.tooSmall() {
		return nil
	}
	if m.env.Notice().Failed {
		m.env.Say("") // the owner has seen it, and moves on
	}
	front, typist := m.front(), m.typist()
	isText := press.Type == tea.KeyRunes && !press.Alt || press.Type == tea.KeySpace
	if typist != nil && isText {
		return typist.Type(press)
	}
	global, isGlobal := keys.Find(m.everywhere(), press)
	if front == m.requests && !isGlobal {
		if redraw, tooSoon := m.requests.Intercept(press); tooSoon {
			return redraw
		}
	}
	if action, ok := keys.Find(front.Actions(), press); ok {
		return action.Run()
	}
	switch {
	case typist != nil:
		return typist.Type(press)
	case front != m.active:
		return nil
	case keys.GoToScreen.Matches(press):
		if tabs, n := m.shownTabs(), int(press.Runes[0]-'1'); n < len(tabs) {
			return m.goTo(tabs[n])
		}
	case isGlobal:
		return global.Run()
	}
	return nil
}

// everywhere returns the keys that work on every tab.
func (m *Model) everywhere() []keys.Action {
	step := func(by int) func() tea.Cmd {
		return func() tea.Cmd {
			tabs := m.shownTabs()
			return m.goTo(tabs[(slices.Index(tabs, m.active)+by+len(tabs))%len(tabs)])
		}
	}
	actions := []keys.Action{
		keys.GoToScreen.Set(func() {}), // press handles the ones that exist
		keys.NextScreen.Do(step(1)), keys.PreviousScreen.Do(step(-1)),
		keys.Import.Set(func() { importing.Open(m.env) }),
		keys.InstallModel.Do(func() tea.Cmd { return m.offerModel("Search already goes by meaning") }),
		keys.Lock.Set(func() { m.lock("This window is locked. Agents keep working.") }),
		keys.Help.Set(m.openHelp), keys.Quit.Do(func() tea.Cmd { return tea.Quit }),
	}
	if notice, ok := m.notice(); ok && notice.Undo != nil {
		actions = append(actions, keys.Undo.Do(notice.Undo))
	}
	return actions
}

func (m *Model) shownTabs() []screen.Screen {
	return slices.DeleteFunc(slices.Clone(m.tabs), func(s screen.Screen) bool { return s.Tab().Hidden })
}
