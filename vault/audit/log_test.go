package audit

import (
	"path/filepath"
	"reflect"
	"testing"
	"time"

	"locket/vault/store"
)

const passphrase = "correct horse"

var epoch = time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newLog(t testing.TB) (*Log, string) {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "vault")
	_, err := store.Create(dir, passphrase)
	check(t, err)
	return openLog(t, dir), dir
}

func openLog(t testing.TB, dir string) *Log {
	t.Helper()
	st, err := store.Open(dir, passphrase)
	check(t, err)
	t.Cleanup(func() { check(t, st.Close()) })
	l, err := Open(st)
	check(t, err)
	t.Cleanup(func() { check(t, l.Close()) })
	return l
}

func TestEntryAndChangesSurviveCompactionAndRestart(t *testing.T) {
	l, dir := newLog(t)
	changes := make([]store.Change, 20_000)
	for i := range changes {
		changes[i] = store.Change{Kind: store.Memory, ID: entryID(uint64(i)), Value: []byte("tea")}
	}
	want, err := l.Append(Entry{
		Time: epoch, Agent: "notes", AgentID: "n1", Action: "remember", Allowed: true, MemoryIDs: []string{"a", "b"},
		Categories: []string{"note"}, Space: "acme", Asked: "tea?", Outcome: "2 added", Via: "mcp",
	}, changes)
	check(t, err)
	check(t, l.store.Compact())
	check(t, l.Close())
	check(t, l.store.Close())

	l = openLog(t, dir)
	page, err := l.Read(Filter{})
	check(t, err)
	if !reflect.DeepEqual(page, Page{Entries: []Entry{want}}) || want.Seq != 1 {
		t.Errorf("read %+v, want %+v", page, want)
	}
	if value, err := l.store.Get(store.Memory, entryID(19_999)); string(value) != "tea" {
		t.Errorf("the change reads %q, %v", value, err)
	}
	if report, err := l.Verify(); report != (Report{OK: true, Entries: 1}) {
		t.Errorf("Verify = %+v, %v", report, err)
	}
}
