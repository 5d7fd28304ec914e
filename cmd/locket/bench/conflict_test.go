package bench

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"locket/cmd/locket/lockettest"
	"locket/localapi/owner"
	"locket/vault"
)

func conflictData(b *testing.B, name string) []byte {
	b.Helper()
	dir := os.Getenv("LOCKET_BENCH_DATA")
	if dir == "" {
		b.Skip("LOCKET_BENCH_DATA is not set")
	}
	data, err := os.ReadFile(filepath.Join(dir, name))
	if err != nil {
		b.Fatal(err)
	}
	return data
}

func conflictVault(b *testing.B) (*lockettest.Home, lockettest.Agent) {
	b.Helper()
	h := lockettest.New(b)
	return h, h.Grant("bench", "memory:read:*", "memory:write:*")
}

// conflictWrite writes drafts in full batches, and returns their ids.
func conflictWrite(b *testing.B, a lockettest.Agent, drafts ...vault.Draft) []string {
	b.Helper()
	var ids []string
	for batch := range slices.Chunk(drafts, 1000) {
		ids = append(ids, lockettest.Call[vault.Remembered](a, http.StatusOK, "POST", "/v1/memories", vault.Batch{Memories: batch}).MemoryIDs...)
	}
	if len(ids) != len(drafts) {
		b.Fatalf("%d of %d memories were accepted", len(ids), len(drafts))
	}
	return ids
}

// conflictTroubled counts the memories that are disputed or, being hidden, retired.
func conflictTroubled(a lockettest.Agent, ids []string) (n int) {
	for _, id := range ids {
		answer := a.Send("GET", "/v1/memories/"+id, nil)
		var m vault.Memory
		if answer.Status != http.StatusOK || json.Unmarshal(answer.Body, &m) != nil || m.Disputed {
			n++
		}
	}
	return n
}

// BenchmarkConflictPairs writes each labelled pair into an otherwise empty
// vault, and reports the share of conflicts found and of other pairs flagged.
func BenchmarkConflictPairs(b *testing.B) {
	data := conflictData(b, "conflict-pairs.jsonl")
	h, agent := conflictVault(b)
	client := h.Owner()
	var pairs, flagged [2]float64 // of the other pairs, and of the conflicts
	for line := range bytes.Lines(bytes.TrimSpace(data)) {
		var p struct{ Category, Old, New, Label string }
		if err := json.Unmarshal(line, &p); err != nil {
			b.Fatal(err)
		}
		label := 0
		if p.Label == "conflict" {
			label = 1
		}
		ids := conflictWrite(b, agent, vault.Draft{Content: p.Old, Category: p.Category})
		ids = append(ids, conflictWrite(b, agent, vault.Draft{Content: p.New, Category: p.Category})...)
		if pairs[label]++; conflictTroubled(agent, ids) > 0 {
			flagged[label]++
		}
		if _, err := owner.Forget.Call(b.Context(), client, vault.Refs{IDs: slices.Compact(ids)}); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(flagged[1]/pairs[1], "found")
	b.ReportMetric(flagged[0]/pairs[0], "flagged")
}

// BenchmarkConflictLoCoMo fills a vault with each conversation's facts, dated
// by their sitting, and reports the share that end up disputed or retired.
func BenchmarkConflictLoCoMo(b *testing.B) {
	var conversations []struct {
		Conversation map[string]any
		Observation  map[string]map[string][][]any // by sitting and speaker: text, evidence
	}
	if err := json.Unmarshal(conflictData(b, "locomo-dev.json"), &conversations); err != nil {
		b.Fatal(err)
	}
	var facts, troubled int
	for _, c := range conversations {
		var drafts []vault.Draft
		for name, speakers := range c.Observation {
			sitting := name[:len(name)-len("_observation")]
			date, err := time.Parse("3:04 pm on 2 January, 2006", fmt.Sprint(c.Conversation[sitting+"_date_time"]))
			if err != nil {
				b.Fatal(err)
			}
			for _, entries := range speakers {
				for _, entry := range entries {
					drafts = append(drafts, vault.Draft{Content: fmt.Sprint(entry[0]), Category: "general", Thread: sitting, OccurredAt: date})
				}
			}
		}
		slices.SortFunc(drafts, func(x, y vault.Draft) int { return x.OccurredAt.Compare(y.OccurredAt) })
		_, agent := conflictVault(b)
		facts, troubled = facts+len(drafts), troubled+conflictTroubled(agent, conflictWrite(b, agent, drafts...))
	}
	b.ReportMetric(float64(facts), "facts")
	b.ReportMetric(float64(troubled)/float64(facts), "disputed-or-retired")
}

// conflictFact is the nth of a series of facts that all make claims and agree.
// Another variant of the same n contradicts it.
func conflictFact(n, variant int) vault.Draft {
	forms := []string{"Client%d lives in Town%d.", "The rent of flat %d is $9%d0 a month.", "Room%d's cleaning is at 9:1%d.", "Client%d's manager is Lead%d."}
	return vault.Draft{Content: fmt.Sprintf(forms[n%len(forms)], n, variant), Category: "fact"}
}

// BenchmarkConflictWriteAmongFacts compares the median time of one write among
// 100,000 facts with that among 10,000. Every other write raises a question.
// The two vaults take turns, so that the machine's noise falls on both.
func BenchmarkConflictWriteAmongFacts(b *testing.B) {
	const writes = 400
	sizes := [2]int{10_000, 100_000}
	var agents [2]lockettest.Agent
	for i, size := range sizes {
		_, agents[i] = conflictVault(b)
		drafts := make([]vault.Draft, size)
		for n := range drafts {
			drafts[n] = conflictFact(n, 1)
		}
		conflictWrite(b, agents[i], drafts...)
	}
	var times [2][]time.Duration
	var ids [2][]string
	for n := range writes {
		draft := conflictFact(n/2*49+n%2*1_000_000, 2)
		for i, agent := range agents {
			start := time.Now()
			ids[i] = append(ids[i], conflictWrite(b, agent, draft)...)
			times[i] = append(times[i], time.Since(start))
		}
	}
	var medians [2]float64
	for i, agent := range agents {
		if got := conflictTroubled(agent, ids[i]); got != writes/2 {
			b.Fatalf("%d writes among %d facts were disputed, want %d", got, sizes[i], writes/2)
		}
		slices.Sort(times[i])
		medians[i] = times[i][writes/2].Seconds() * 1e6
		b.ReportMetric(medians[i], fmt.Sprintf("µs-among-%d", sizes[i]))
	}
	b.ReportMetric(medians[1]/medians[0], "ratio")
}
