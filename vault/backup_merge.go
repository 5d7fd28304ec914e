package vault

import (
	"encoding/base32"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"locket/vault/audit"
	"locket/vault/store"
)

const actMergeBackup audit.Action = "merge_backup"

// MergedBackup counts what became of a backup's current memories.
type MergedBackup struct {
	Added     int `json:"added"`
	Known     int `json:"known"`     // this vault has, or had, the same
	Questions int `json:"questions"` // raised by those added
	InSpaces  int `json:"in_spaces"` // left out, as a space's rules do not come along
}

// MergeBackup brings in the current personal memories of a backup, all or none.
// It retires nothing and gives no agent access: each conflict becomes a
// question. Merging the same backup again changes nothing.
func (v *Vault) MergeBackup(c Caller, from BackupFile) (MergedBackup, error) {
	theirs, err := withFiles(v, c, unlogged, "", func(*state) (foreign, error) { return readForeign(from) })
	return update(v, c, ownerOnly, actMergeBackup, func(tx *txn) (out MergedBackup, _ error) {
		if tx.entry.Asked = from.Path; err != nil {
			return out, err
		}
		asked := questions.count(tx)
		for _, r := range theirs.records {
			r.Writer, r.Editor = theirs.actor(tx, r.Writer), theirs.actor(tx, r.Editor)
			if err := tx.mergeRecord(r, &out); err != nil {
				return out, err
			}
		}
		out.Questions = questions.count(tx) - asked
		tx.entry.Outcome = fmt.Sprintf("added %d, knew %d, raised %d questions", out.Added, out.Known, out.Questions)
		return out, nil
	})
}

// foreign is what a merge takes from a backup.
type foreign struct {
	records []*record
	names   map[string]string // of agents, by id
}

func readForeign(from BackupFile) (foreign, error) {
	f := foreign{names: map[string]string{}}
	b, err := OpenBackup(from)
	if err != nil {
		return f, err
	}
	defer b.Close()
	err = b.Scan(func(kind store.Kind, id string, value []byte) error {
		var row storedRow
		var a agent
		switch {
		case kind == store.Memory:
			r, err := decodeRecord(id, value)
			if err == nil && r.current() {
				f.records = append(f.records, r)
			}
			return err
		case kind == store.Row && json.Unmarshal(value, &row) == nil && row.Table == agents.name && json.Unmarshal(row.Value, &a) == nil:
			f.names[a.ID] = a.Name
		}
		return nil
	})
	sortByWriting(f.records)
	return f, backupError(err)
}

// actor keeps the name of an agent whose id means nothing in this vault.
func (f foreign) actor(tx *txn, id string) string {
	if _, here := agents.get(tx, id); here || f.names[id] == "" {
		return id
	}
	return f.names[id]
}

func (tx *txn) mergeRecord(r *record, out *MergedBackup) error {
	if r.Space != "" {
		out.InSpaces++
		return nil
	}
	if !r.ExpiresAt.IsZero() && !r.ExpiresAt.After(tx.now) {
		return nil
	}
	// Both vaults may descend from one, and the other may have edited since.
	ours, known := tx.memories.byID[r.ID], false
	if ours != nil {
		steps, err := tx.steps(ours)
		if err != nil {
			return err
		}
		r.ID = tx.forkID(r)
		known = tx.memories.byID[r.ID] != nil || slices.ContainsFunc(steps, func(s step) bool { return s.after.Content == r.Content })
	}
	if known || tx.twin(r) != nil {
		out.Known++
		return nil
	}
	r.Revisions = 0
	tx.add(r, byAsking)
	if ours.current() && !slices.ContainsFunc(questions.find(tx, r.ID), func(q question) bool { return q.OldID == ours.ID }) {
		tx.raise(ours, r, "the same memory reads differently in the backup")
	}
	tx.note(r)
	out.Added++
	return nil
}

// forkID gives another wording of a memory an id of its own: as good as random,
// but the same in each merge, so that an answered question is not asked again.
func (tx *txn) forkID(r *record) string {
	mac := tx.store.Key("merge").MAC([]byte(r.ID + r.Content))
	return strings.ToLower(base32.StdEncoding.EncodeToString(mac))[:len(r.ID)]
}
