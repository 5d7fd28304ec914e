package widget

import (
	"errors"
	"strconv"
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"

	"locket/tui/keys"
	"locket/tui/tuitest"
)

func press(form *Form, names ...string) {
	for _, name := range names {
		if action, ok := keys.Find(form.Actions(), tuitest.Key(name)); ok {
			action.Run()
		} else {
			form.Type(tuitest.Key(name))
		}
	}
}

func text(lines []string) string { return ansi.Strip(strings.Join(lines, "\n")) }

func TestListDrawsOnlyRowsInSightAndFollowsItsItem(t *testing.T) {
	list := List[int]{Items: make([]int, 100_000)}
	for i := range list.Items {
		list.Items[i] = i
	}
	drawn := 0
	row := func(n, _ int) string { drawn++; return strconv.Itoa(n) }
	list.MoveTo(50_000)
	before := text(list.View(10, 3, true, row))
	if drawn != 3 || !strings.Contains(before, "▌50000") {
		t.Fatalf("drew %d rows:\n%s", drawn, before)
	}
	list.Replace(append([]int{-1, -2}, list.Items...), strconv.Itoa)
	if after := text(list.View(10, 3, true, row)); after != before {
		t.Errorf("new items moved the view:\n%s", after)
	}
	list.Replace([]int{7}, strconv.Itoa)
	if n, _ := list.Current(); n != 7 {
		t.Errorf("the cursor is on %d", n)
	}
}

func TestEditingKeepsControlCharactersAndNeverPrintsThem(t *testing.T) {
	const original = "one\n\ttwo \x1b[2J\u202e語"
	in := NewInput(original)
	in.Multiline = true
	in.Type(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune("\r\nthree"), Paste: true})
	if got := in.Value(); got != original+"\nthree" {
		t.Errorf("value %+q", got)
	}
	if got := text(in.View(30, 2, true, "")); got != "    two ␛[2J<U+202E>語 \nthree " {
		t.Errorf("view %+q", got)
	}
}

func TestFormCompletesAndKeepsTextWhenRefused(t *testing.T) {
	secret, category := NewField("Passphrase", ""), NewField("Category", "")
	secret.Secret = true
	category.Options = func(string) []string { return []string{"goal", "health"} }
	submits := 0
	form := &Form{Fields: []*Field{secret, category}, Stepwise: true, Submit: func() tea.Cmd { submits++; return nil }}
	press(form, "hunter2", "enter", "he", "right", "enter", "enter", "ignored while busy")
	form.Fail(errors.New("the disk is full"))
	view := text(form.View(80, 20))
	if submits != 1 || category.Value() != "health" || secret.Value() != "hunter2" || form.Closed() {
		t.Errorf("%d submits of %q and %q", submits, secret.Value(), category.Value())
	}
	if strings.Contains(view, "hunter2") || !strings.Contains(view, "the disk is full") {
		t.Errorf("view:\n%s", view)
	}
}
