package vault_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"locket/vault"
	"locket/vault/vaulttest"
)

func wantContents(t *testing.T, v *vaulttest.Vault, c vault.Caller, want ...string) {
	t.Helper()
	if got := v.Contents(c); !slices.Equal(got, want) {
		t.Fatalf("the memories are %q, want %q", got, want)
	}
}

func TestWhatAnAgentForgetsOrEditsTheOwnerBringsBack(t *testing.T) {
	t.Parallel()
	v := vaulttest.New(t)
	bot, editor := v.Agent("bot", "*", "memory:write:*"), v.Agent("editor", "*", "memory:write:*")
	id := v.Write(bot, vault.Draft{Content: "green tea", Category: "note"}).ID
	vaulttest.Must(v.Update(editor, vault.Patch{ID: id, Content: new("black tea")}))(t)
	if seen := vaulttest.Must(v.History(bot, vault.Ref{ID: id}))(t); len(seen) != 2 || seen[0].Content != "" || seen[1].By != "" {
		t.Errorf("an agent sees %+v", seen)
	}
	vaulttest.Must(v.Forget(bot, vault.Refs{IDs: []string{id}}))(t)
	vaulttest.Refused(v.Get(bot, vault.Ref{ID: id}))(t, vault.NotFound)
	v.Reopen()
	wantContents(t, v, v.Owner)

	vaulttest.Must(v.Restore(v.Owner, vault.Restoration{IDs: []string{id}}))(t)
	wantContents(t, v, bot, "black tea")
	vaulttest.Must(v.Restore(v.Owner, vault.Restoration{IDs: []string{id}, Version: 1}))(t)
	var got []string
	for _, version := range vaulttest.Must(v.History(v.Owner, vault.Ref{ID: id}))(t) {
		got = append(got, fmt.Sprint(version.By, " ", version.Change, " ", version.Content))
	}
	want := []string{"bot written green tea", "editor edited black tea", "bot retired black tea", "owner restored black tea", "owner restored green tea"}
	if !slices.Equal(got, want) {
		t.Errorf("the history is %q", got)
	}

	vaulttest.Must(v.Forget(v.Owner, vault.Refs{IDs: []string{id}}))(t)
	vaulttest.Refused(v.History(v.Owner, vault.Ref{ID: id}))(t, vault.NotFound)
	vaulttest.Refused(v.Restore(v.Owner, vault.Restoration{IDs: []string{id}}))(t, vault.NotFound)
}

func TestAnExpiredMemoryIsRetiredAtOnce(t *testing.T) {
	t.Parallel()
	v := vaulttest.New(t)
	bot := v.Agent("bot", "*")
	id := v.Write(v.Owner, vault.Draft{Content: "parked on level 3", Category: "note", ExpiresAt: v.Now().Add(1500 * time.Millisecond)}).ID
	v.Advance(1499 * time.Millisecond)
	wantContents(t, v, bot, "parked on level 3")
	v.Advance(time.Millisecond)
	if got := vaulttest.Must(v.Access(bot, vault.Nothing{}))(t); len(got.Categories) > 0 {
		t.Errorf("it is still counted: %+v", got)
	}
	vaulttest.Must(v.Restore(v.Owner, vault.Restoration{IDs: []string{id}}))(t)
	wantContents(t, v, bot, "parked on level 3")
}

func TestAnAgentsWorkIsTakenBackInOneStep(t *testing.T) {
	t.Parallel()
	v := vaulttest.New(t)
	good, bad := v.Agent("good", "*", "memory:write:*"), v.Agent("bad", "*", "memory:write:*")
	edited := v.Write(good, vault.Draft{Content: "edited", Category: "note"}).ID
	forgotten := v.Write(v.Owner, vault.Draft{Content: "forgotten", Category: "note"}).ID
	v.Write(good, vault.Draft{Content: "replaced", Category: "note", Key: "k", Confidence: new(20)})
	v.Write(bad, vault.Draft{Content: "earlier", Category: "note"})
	v.Advance(time.Minute)
	since := v.Now()
	for _, text := range []string{"spoilt", "spoilt again"} {
		vaulttest.Must(v.Update(bad, vault.Patch{ID: edited, Content: &text}))(t)
	}
	vaulttest.Must(v.Forget(bad, vault.Refs{IDs: []string{forgotten}}))(t)
	v.Write(bad, vault.Draft{Content: "usurper", Category: "note", Key: "k"})
	v.Write(good, vault.Draft{Content: "bystander", Category: "note"})

	dry := vaulttest.Must(v.RetireWrites(v.Owner, vault.AgentWrites{Agent: "bad", Since: since, DryRun: true}))(t)
	wantContents(t, v, good, "spoilt again", "earlier", "usurper", "bystander")
	done := vaulttest.Must(v.RetireWrites(v.Owner, vault.AgentWrites{Agent: "bad", Since: since}))(t)
	wantContents(t, v, good, "edited", "forgotten", "replaced", "earlier", "bystander")
	if fmt.Sprint(dry) != fmt.Sprint(done) {
		t.Errorf("the dry run said %v, and the real one %v", dry, done)
	}
}

func TestATypedAnswerTakesThePlaceOfBoth(t *testing.T) {
	t.Parallel()
	v := vaulttest.New(t)
	bot := v.Agent("bot", "*", "memory:write:*")
	v.Write(bot, vault.Draft{Content: "Lisbon", Category: "profile", Key: "home"})
	v.Write(bot, vault.Draft{Content: "Porto", Category: "location", Key: "home"})
	q := vaulttest.Must(v.Questions(v.Owner, vault.Window{}))(t)[0]
	vaulttest.Refused(v.Answer(v.Owner, vault.Answer{ID: q.ID, Text: " "}))(t, vault.BadRequest)
	wantContents(t, v, bot, "Lisbon", "Porto")

	kept := vaulttest.Must(v.Answer(v.Owner, vault.Answer{ID: q.ID, Text: "Faro"}))(t).Kept
	wantContents(t, v, bot, "Faro")
	if m := vaulttest.Must(v.Get(v.Owner, vault.Ref{ID: kept[0]}))(t); m.Category != "location" || m.Key != "home" || !m.Confirmed {
		t.Errorf("got %+v", m)
	}
}

func TestAnEditOrARestoreNeverLeavesTwins(t *testing.T) {
	t.Parallel()
	v := vaulttest.New(t)
	tea := v.Write(v.Owner, vault.Draft{Content: "tea", Category: "note"}).ID
	coffee := v.Write(v.Owner, vault.Draft{Content: "coffee", Category: "note"}).ID
	if m := vaulttest.Must(v.Update(v.Owner, vault.Patch{ID: coffee, Content: new("Tea")}))(t); m.ID != tea {
		t.Errorf("got %+v", m)
	}
	vaulttest.Must(v.Retire(v.Owner, vault.Refs{IDs: []string{tea}}))(t)
	v.Write(v.Owner, vault.Draft{Content: "TEA", Category: "note"})
	vaulttest.Must(v.Restore(v.Owner, vault.Restoration{IDs: []string{tea}}))(t)
	wantContents(t, v, v.Owner, "tea")
}
