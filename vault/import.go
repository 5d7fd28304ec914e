package vault

import (
	"cmp"
	"fmt"
	"runtime"
	"strings"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"locket/vault/access"
	"locket/vault/audit"
	"locket/vault/exchange"
)

const actImport audit.Action = "import"

// ImportName stands as the writer of a memory whose file names none. Such a
// memory is not confirmed: another program said it, and it may be out of date.
const ImportName = "import"

// Import is a file's memories, to be added all or none.
type Import struct {
	exchange.Batch
	Source   string // the file's name, for the list of imports
	Category string // if set, the category of every row
	DryRun   bool
}

// ImportReport says what an import did, or would do.
type ImportReport struct {
	// ID undoes the import. It is empty if nothing changed.
	ID         string                  `json:"id"`
	Source     string                  `json:"source"`
	Format     exchange.Format         `json:"format"`
	DryRun     bool                    `json:"dry_run"`
	Added      int                     `json:"added"`
	Merged     int                     `json:"merged"`
	Skipped    int                     `json:"skipped"`
	Questions  int                     `json:"questions"`  // how many conflicts now wait for an answer
	Categories map[access.Category]int `json:"categories"` // of what was added
	// Lines are the first few rows that were added and all others, in the file's order.
	Lines []ImportLine `json:"lines"`
	Notes []string     `json:"notes"`
}

// Skipped is the outcome of a row that was left out of an import.
const Skipped Outcome = "skipped"

// ImportLine is what became of one row.
type ImportLine struct {
	exchange.Place
	Status   Outcome         `json:"status"`           // added, merged or skipped
	Reason   string          `json:"reason,omitempty"` // why it was skipped
	MemoryID string          `json:"memory_id,omitempty"`
	Category access.Category `json:"category,omitempty"`
	Content  string          `json:"content,omitempty"` // only of a row that was added
}

// ImportProgress is told how many of an import's steps are done. It must not
// block, and may be called from several goroutines. An error stops the import.
type ImportProgress func(done, total int) error

// importStride is how many rows are handled between two reports of progress.
const importStride = 512

// Import adds a file's memories in one transaction. It retires nothing and
// changes no text: a conflict becomes a question, and a repeat adds only its tags.
func (v *Vault) Import(c Caller, in Import, progress ImportProgress) (ImportReport, error) {
	// Filing is slow with a model, so it runs outside the gate, for the owner alone.
	if _, err := view(v, c, ownerOnly, unlogged, func(*txn) (Nothing, error) { return Nothing{}, nil }); err != nil {
		return ImportReport{}, err
	}
	var done atomic.Int64
	advance := func(rows int) error { return progress(int(done.Add(int64(rows))), 2*len(in.Rows)) }
	arrivals, unfit := v.readRows(c, in, advance)
	return update(v, c, ownerOnly, actImport, func(tx *txn) (ImportReport, error) {
		if unfit != nil {
			return ImportReport{}, unfit
		}
		report := ImportReport{Source: in.Source, Format: in.Format, DryRun: in.DryRun, Notes: in.Notes, Skipped: len(in.Skipped)}
		for _, skip := range in.Skipped {
			report.Lines = append(report.Lines, ImportLine{Place: skip.Place, Status: Skipped, Reason: skip.Reason})
		}
		report, err := tx.bringIn(report, arrivals, advance)
		if in.DryRun {
			// Doing it and taking it back is the one way to report exactly what it would do.
			tx.rollBack()
			tx.drewSeq, tx.entry.Action, report.ID = false, unlogged, ""
		}
		return report, err
	})
}

// arrival is a memory on its way in from a file.
type arrival struct {
	*record
	place    exchange.Place
	text     gist
	lacks    lacking
	settled  bool  // it comes from a vault in which the owner had confirmed it, and no question was open on it
	rejected error // why it cannot be a memory
}

// readRows checks and files the rows on every core. It takes no lock.
func (v *Vault) readRows(c Caller, in Import, advance func(rows int) error) ([]arrival, error) {
	if in.Category != "" {
		if _, err := access.ParseCategory(in.Category); err != nil {
			return nil, invalid(err)
		}
	}
	arrivals := make([]arrival, len(in.Rows))
	var workers errgroup.Group
	workers.SetLimit(runtime.GOMAXPROCS(0))
	for start := 0; start < len(in.Rows); start += importStride {
		workers.Go(func() error {
			if err := advance(0); err != nil {
				return err
			}
			rows := in.Rows[start:min(start+importStride, len(in.Rows))]
			records := make([]*record, 0, len(rows))
			for i := range rows {
				a := arrivalOf(&rows[i], in.Category)
				if arrivals[start+i] = a; a.rejected == nil {
					records = append(records, a.record)
				}
			}
			v.file(c, records)
			return advance(len(rows))
		})
	}
	return arrivals, workers.Wait()
}

func arrivalOf(row *exchange.Row, category string) arrival {
	r := &record{
		ID: row.ID, Space: row.Space, Content: row.Content, Kind: row.Kind, Key: row.Key, Thread: row.Thread, Tags: row.Tags,
		Confidence: scoreOr(row.Confidence, DefaultConfidence), Importance: scoreOr(row.Importance, DefaultImportance),
		OccurredAt: row.OccurredAt, CreatedAt: row.CreatedAt, ExpiresAt: row.ExpiresAt,
		Writer: cmp.Or(row.Writer, ImportName), Confirmed: row.Confirmed, Pinned: row.Pinned,
	}
	if !row.RetiredAt.IsZero() {
		r.Retired = &retirement{At: row.RetiredAt, By: cmp.Or(row.RetiredBy, ImportName), Reason: row.RetiredReason}
	}
	if name := cmp.Or(category, row.Category); name != "" {
		var err error
		if r.Category, err = access.ParseCategory(name); err != nil {
			// Made into a name, "Health & fitness" would lie outside health. Filing is safer.
			r.Tags = append(r.Tags[:len(r.Tags):len(r.Tags)], name)
		}
	}
	a := arrival{record: r, place: row.Place, text: textGist(r.Content), settled: row.Confirmed && !row.Disputed}
	a.rejected = firstError(r.tidy(), checkText("writer", r.Writer, MaxLabel), checkTime("created_at", r.CreatedAt),
		checkTime("retired_at", row.RetiredAt), checkText("retired_reason", row.RetiredBy+row.RetiredReason, MaxContent))
	if r.Category == "" {
		a.lacks |= lacksCategory
	}
	if r.Kind == KindEvent && r.OccurredAt.IsZero() && r.CreatedAt.IsZero() {
		a.lacks |= lacksTime
	}
	return a
}

func scoreOr(s exchange.Score, otherwise int) int {
	if s.Given {
		return s.Value
	}
	return otherwise
}

// isID reports whether a file's id has the form of the vault's own, on which
// the keys of a memory's history rely.
func isID(id string) bool {
	return len(id) == 20 && strings.Trim(id, "abcdefghijklmnopqrstuvwxyz234567") == ""
}

func (r ImportReport) summary() string {
	return fmt.Sprintf("added %d, merged %d, skipped %d", r.Added, r.Merged, r.Skipped)
}
