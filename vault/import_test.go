package vault_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"locket/vault"
	"locket/vault/exchange"
	"locket/vault/vaulttest"
)

func importOf(t *testing.T, text string) vault.Import {
	t.Helper()
	batch := vaulttest.Must(exchange.Read(exchange.Input{Files: []exchange.File{{Data: []byte(text)}}}, exchange.Options{}))(t)
	return vault.Import{Batch: *batch, Source: "file"}
}

func unwatchedImport(_, _ int) error { return nil }

// importText imports, and checks the counts: "added/merged/skipped".
func importText(t *testing.T, v *vaulttest.Vault, text, counts string) vault.ImportReport {
	t.Helper()
	r := vaulttest.Must(v.Import(v.Owner, importOf(t, text), unwatchedImport))(t)
	if got := fmt.Sprintf("%d/%d/%d", r.Added, r.Merged, r.Skipped); got != counts {
		t.Fatalf("added/merged/skipped = %s, want %s: %+v", got, counts, r.Lines)
	}
	return r
}

func exportAll(t *testing.T, v *vaulttest.Vault) []exchange.Record {
	t.Helper()
	return vaulttest.Must(v.Export(v.Owner, vault.Export{Retired: true}))(t)
}

func exportText(t *testing.T, v *vaulttest.Vault) string {
	t.Helper()
	var out strings.Builder
	if err := exchange.Write(&out, exchange.ExportJSONL, exportAll(t, v)); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestImportingTwiceAddsNothingWhateverHappenedBetween(t *testing.T) {
	v := vaulttest.New(t)
	const file = "content,category,kind,key\n" +
		"Lives in Bern,location,,city\nLives in Oslo,location,,city\nRan 5 km,,event,\nLikes tea,,,\nOwns a kayak,note,,\nDoesn't ski,,,\n"
	importText(t, v, file, "6/0/0")
	all := exportAll(t, v)
	q := vaulttest.Must(v.Questions(v.Owner, vault.Window{}))(t)[0]
	vaulttest.Must(v.Answer(v.Owner, vault.Answer{ID: q.ID, Keep: vault.KeepNew}))(t)
	vaulttest.Must(v.Update(v.Owner, vault.Patch{ID: all[3].ID, Content: new("Likes green tea")}))(t)
	vaulttest.Must(v.Move(v.Owner, vault.Move{IDs: []string{all[4].ID, all[5].ID}, Category: "sport"}))(t)
	v.Advance(time.Hour)
	v.Reopen()

	before := exportText(t, v)
	again := importText(t, v, strings.ReplaceAll(file, "'", "’"), "0/4/2")
	if exportText(t, v) != before || again.ID != "" {
		t.Errorf("the second import changed the vault: %+v", again)
	}
	if line := again.Lines[0]; line.Line != 2 || !strings.Contains(line.Reason, "locket unretire "+all[0].ID) {
		t.Errorf("the row that lost a question: %+v", line)
	}
}

func TestImportRetiresNothingAndAsksInstead(t *testing.T) {
	v := vaulttest.New(t)
	agent := v.Agent("a", "memory:read:*", "memory:write:*")
	v.Write(agent, vault.Draft{Content: "Lives in Rome", Category: "location", Key: "city", Confidence: new(10)})
	r := importText(t, v, "content,category,key,confidence,date\nLives in Bern,location,city,100,2020-01-01\nLives in Oslo,location,city,100,2026-01-01\n", "2/0/0")
	if got := v.Contents(agent); len(got) != 3 || r.Questions != 3 {
		t.Errorf("current: %q, with %d questions; want all three, each asked about", got, r.Questions)
	}
}

func TestImportFilesWhatHasNoUsableCategory(t *testing.T) {
	v := vaulttest.New(t)
	v.Write(v.Owner, vault.Draft{Content: "Sees Pat on Mondays", Category: "health"})
	importText(t, v, "content,category,type\nIs allergic to penicillin,,note\nWas diagnosed with asthma,Body & mind,\nSees Pat on Mondays,,\n", "2/1/0")
	for _, rec := range exportAll(t, v) {
		if rec.Category != "health" {
			t.Errorf("%q escaped to %s", rec.Content, rec.Category)
		}
	}
}

func TestImportSkipsRowsByLineAndKeepsTheRest(t *testing.T) {
	v := vaulttest.New(t)
	r := importText(t, v, `{"content":"`+strings.Repeat("a", vault.MaxContent+1)+`"}
{"content":"Old pass","expires_at":"2020-01-01"}
{"locket":1,"content":"Ours","space":"acme"}
{"content":"Took a pill","kind":"event","date":"2025-05-01"}
{"content":"Took a pill","kind":"event","date":"2025-05-02"}
{"content":"took a  pill","kind":"event","date":"2025-05-02"}
{"locket":1,"id":"a","content":"Has a short id"}
`, "3/1/3")
	for i, want := range []string{"the limit is 65536", "expired on 2020-01-01", `space "acme"`} {
		if line := r.Lines[i]; line.Line != i+1 || !strings.Contains(line.Reason, want) {
			t.Errorf("line %d: %+v, want %q", i+1, line, want)
		}
	}
	if id := exportAll(t, v)[2].ID; id == "a" {
		t.Error("an id that is a prefix of others was kept")
	}
}

func TestImportLandsWholeOrNotAtAll(t *testing.T) {
	v := vaulttest.New(t)
	v.Write(v.Owner, vault.Draft{Content: "Note number 1"})
	before := exportText(t, v)
	file := "content,tags\n"
	for i := range 2000 {
		file += fmt.Sprintf("Note number %d,new\n", i)
	}
	stop := errors.New("stop")
	_, err := v.Import(v.Owner, importOf(t, file), func(done, total int) error {
		if done > total*3/4 {
			return stop
		}
		return nil
	})
	if !errors.Is(err, stop) {
		t.Fatalf("error = %v", err)
	}
	dry := importOf(t, file)
	dry.DryRun = true
	if r := vaulttest.Must(v.Import(v.Owner, dry, unwatchedImport))(t); r.Added != 1999 || r.Merged != 1 || r.ID != "" {
		t.Errorf("the dry run would add %d and merge %d, as %q", r.Added, r.Merged, r.ID)
	}
	for range 2 {
		if exportText(t, v) != before || len(vaulttest.Must(v.Imports(v.Owner, vault.Nothing{}))(t)) > 0 {
			t.Fatal("a stopped import or a dry run left something behind")
		}
		v.Reopen()
	}
	importText(t, v, file, "1999/1/0")
}

func TestUndoImportLeavesTheVaultAsItWas(t *testing.T) {
	v := vaulttest.New(t)
	v.Write(v.Owner, vault.Draft{Content: "Lives in Rome", Category: "location", Key: "city", Tags: []string{"mine"}, Confidence: new(50)})
	before := exportText(t, v)
	const file = "content,category,key,tags\nLives in Rome,location,,theirs\nLives in Oslo,location,city,\nLikes tea,,,a\nLikes tea,,,b\n"
	importText(t, v, file, "2/2/0")
	if all := exportAll(t, v); !slices.Equal(all[0].Tags, []string{"mine", "theirs"}) || !slices.Equal(all[2].Tags, []string{"a", "b"}) {
		t.Errorf("repeats did not add their tags: %+v", all)
	}
	v.Reopen()
	if out := vaulttest.Must(v.UndoImport(v.Owner, vault.Ref{}))(t); out.Erased != 2 || exportText(t, v) != before {
		t.Errorf("undone: %+v, leaving\n%s", out, exportText(t, v))
	}
	vaulttest.Refused(v.UndoImport(v.Owner, vault.Ref{}))(t, vault.NotFound)
	importText(t, v, file, "2/2/0")
}

func TestUndoImportKeepsLaterWork(t *testing.T) {
	v := vaulttest.New(t)
	v.Write(v.Owner, vault.Draft{Content: "Lives in Rome", Category: "location", Key: "city"})
	first := importText(t, v, "content,category,key\nLives in Oslo,location,city\nLikes tea,,\nOwns a kayak,,\n", "3/0/0")
	importText(t, v, "Plays chess\n", "1/0/0")
	q := vaulttest.Must(v.Questions(v.Owner, vault.Window{}))(t)[0]
	vaulttest.Must(v.Answer(v.Owner, vault.Answer{ID: q.ID, Keep: vault.KeepNew}))(t)
	vaulttest.Must(v.Update(v.Owner, vault.Patch{ID: exportAll(t, v)[2].ID, Content: new("Likes green tea")}))(t)

	out := vaulttest.Must(v.UndoImport(v.Owner, vault.Ref{ID: first.ID}))(t)
	if got := v.Contents(v.Owner); len(out.Kept) != 2 || !slices.Equal(got, []string{"Lives in Oslo", "Likes green tea", "Plays chess"}) {
		t.Errorf("undone: %+v, leaving %q", out, got)
	}
}

func TestExportRebuildsTheSameMemoriesInAnotherVault(t *testing.T) {
	v := vaulttest.New(t)
	agent := v.Agent("claude", "memory:read:*", "memory:write:*")
	zoned := time.Date(2025, 5, 2, 9, 30, 0, 0, time.FixedZone("", 19800))
	gone := v.Write(agent, vault.Draft{Content: "Likes tea"})
	vaulttest.Must(v.Forget(agent, vault.Refs{IDs: []string{gone.ID}}))(t)
	v.Write(v.Owner, vault.Draft{Content: "Likes tea", Pinned: true, Importance: new(0), Thread: "t", OccurredAt: zoned, ExpiresAt: zoned.AddDate(9, 0, 0)})
	for _, key := range []string{"kept", "open"} {
		v.Write(agent, vault.Draft{Content: key + " one", Category: "note", Key: key})
		v.Write(agent, vault.Draft{Content: key + " two", Category: "note", Key: key})
	}
	q := vaulttest.Must(v.Questions(v.Owner, vault.Window{}))(t)[0]
	vaulttest.Must(v.Answer(v.Owner, vault.Answer{ID: q.ID, Keep: vault.KeepBoth}))(t)
	other := vaulttest.New(t)
	for _, vaultWithSpace := range []*vaulttest.Vault{v, other} {
		vaulttest.Must(vaultWithSpace.CreateSpace(vaultWithSpace.Owner, vault.SpaceSettings{Space: "acme"}))(t)
	}
	v.Write(v.Owner, vault.Draft{Content: "Likes tea", Space: "acme"})

	file := exportText(t, v)
	if r := importText(t, other, file, "7/0/0"); r.Questions != 1 {
		t.Errorf("%d questions, want only the one that was open", r.Questions)
	}
	other.Reopen()
	if got := exportText(t, other); got != file {
		t.Errorf("got\n%swant\n%s", got, file)
	}
	importText(t, other, file, "0/7/0")
}

func TestOnlyTheOwnerImportsAndExports(t *testing.T) {
	v := vaulttest.New(t)
	importText(t, v, "Likes tea\n", "1/0/0")
	agent := v.Agent("a", "memory:read:*", "memory:write:*")
	vaulttest.Refused(v.Import(agent, importOf(t, "Owns a kayak\n"), unwatchedImport))(t, vault.Unauthorized)
	vaulttest.Refused(v.Imports(agent, vault.Nothing{}))(t, vault.Unauthorized)
	vaulttest.Refused(v.UndoImport(agent, vault.Ref{}))(t, vault.Unauthorized)
	vaulttest.Refused(v.Export(agent, vault.Export{}))(t, vault.Unauthorized)
}
