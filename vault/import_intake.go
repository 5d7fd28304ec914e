package vault

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"locket/crypto"
	"locket/vault/access"
)

// addedShown is how many of the rows that were added a report shows.
const addedShown = 10

// intake is an import in progress.
type intake struct {
	*txn
	known  *acquaintance
	report ImportReport
	trace  importTrace
}

// bringIn adds what the vault does not know yet, and completes the report.
func (tx *txn) bringIn(report ImportReport, arrivals []arrival, advance func(rows int) error) (ImportReport, error) {
	known, err := tx.acquaint(arrivals)
	if err != nil {
		return report, err
	}
	in := intake{txn: tx, known: known, report: report, trace: importTrace{AfterSeq: tx.seq, Tagged: map[string]int{}}}
	in.report.Categories = map[access.Category]int{}
	asked := questions.count(tx)
	for part := range slices.Chunk(arrivals, importStride) {
		for i := range part {
			in.take(&part[i])
		}
		if err := advance(len(part)); err != nil {
			return report, err
		}
	}
	in.report.Questions = questions.count(tx) - asked
	return in.conclude(), nil
}

func (in *intake) conclude() ImportReport {
	report := in.report
	report.Lines, report.Notes = append([]ImportLine{}, report.Lines...), append([]string{}, report.Notes...)
	slices.SortStableFunc(report.Lines, func(a, b ImportLine) int {
		return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line))
	})
	if report.Added > 0 || len(in.trace.Tagged) > 0 {
		report.ID = crypto.NewID()
		in.trace.LastSeq = in.seq
		in.trace.PastImport = PastImport{
			ID: report.ID, Time: in.now, Source: report.Source, Format: report.Format,
			Added: report.Added, Merged: report.Merged, Skipped: report.Skipped,
		}
		importTraces.put(in.txn, report.ID, in.trace)
	}
	in.entry.Asked, in.entry.Outcome, in.entry.Space = report.Source, report.summary(), ""
	return report
}

func (in *intake) take(a *arrival) {
	if a.rejected == nil && a.Space != "" {
		path := a.Space
		if a.Space, a.rejected = in.enter(path, spaceAdd); a.rejected != nil {
			a.rejected = fmt.Errorf("it belongs in the space %.80q: %w", path, a.rejected)
		}
	}
	if a.rejected != nil {
		in.skip(a, "", a.rejected)
		return
	}
	match, known := in.match(a)
	switch twin := in.memories.byID[match.id]; {
	case known && match.edited:
		in.skip(a, twin.ID, errors.New("it is an earlier text of a memory that was corrected"))
	case known && !twin.current() && a.current():
		in.skip(a, twin.ID, fmt.Errorf("it was retired here (%s); to bring it back, run `locket unretire %s`", twin.Retired.Reason, twin.ID))
	case known:
		in.mergeInto(twin, a)
	case a.current() && !a.ExpiresAt.IsZero() && !a.ExpiresAt.After(in.now):
		in.skip(a, "", errors.New("it expired on "+a.ExpiresAt.Format(time.DateOnly)))
	default:
		in.addNew(a)
	}
}

// match finds the memory that a row stands for, and clears an id that it cannot keep.
func (in *intake) match(a *arrival) (acquainted, bool) {
	same := in.memories.byID[a.ID]
	if same != nil && same.Space == a.Space && textGist(same.Content) == a.text {
		return acquainted{id: same.ID}, true
	}
	if same != nil || !isID(a.ID) {
		a.ID = ""
	}
	if a.ID != "" && !a.current() {
		return acquainted{}, false // history, which may well repeat what is current
	}
	return in.known.find(a)
}

func (in *intake) skip(a *arrival, memoryID string, reason error) {
	in.report.Skipped++
	in.report.Lines = append(in.report.Lines, ImportLine{Place: a.place, Status: Skipped, Reason: reason.Error(), MemoryID: memoryID})
}

// mergeInto gives a memory the tags of a row that repeats it. Unlike absorb it
// leaves its confidence, key and expiry: a file's defaults are nobody's word.
func (in *intake) mergeInto(twin *record, a *arrival) {
	in.report.Merged++
	in.report.Lines = append(in.report.Lines, ImportLine{Place: a.place, Status: Merged, MemoryID: twin.ID, Category: twin.Category})
	tags := withTags(twin.Tags, a.Tags)
	if len(tags) == len(twin.Tags) || !twin.current() {
		return
	}
	next := twin.copy()
	next.Tags = tags
	if _, again := in.trace.Tagged[twin.ID]; again || twin.Seq > in.trace.AfterSeq {
		in.save(twin, next) // one import is one step of its history
		return
	}
	in.revise(twin, next, Repeated, importTagged)
	in.trace.Tagged[twin.ID] = next.Revisions
	in.note(next)
}

func (in *intake) addNew(a *arrival) {
	in.stamp(a.record)
	if in.add(a.record, byAsking) == Disputed && a.settled {
		in.keepAnswers(a.record)
	}
	if a.current() {
		in.known.learn(a.record, a.text, acquainted{id: a.ID})
	}
	in.note(a.record)
	in.report.Categories[a.Category]++
	if in.report.Added++; in.report.Added <= addedShown {
		in.report.Lines = append(in.report.Lines, ImportLine{Place: a.place, Status: Added, Category: a.Category, Content: a.Content})
	}
}

// keepAnswers does not ask again about two memories of one export of which the owner kept both.
func (in *intake) keepAnswers(r *record) {
	for _, q := range questions.find(in.txn, r.ID) {
		if other := in.memories.byID[q.other(r)]; other.Confirmed && other.Seq > in.trace.AfterSeq {
			questions.delete(in.txn, q.ID)
		}
	}
}
