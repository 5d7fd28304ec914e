//go:build interop

package model_test

import (
	"bytes"
	"encoding/json"
	"os"
	"slices"
	"testing"

	"locket/vault/model"
)

func miniLM(t testing.TB) *model.Model {
	t.Helper()
	m, err := model.MiniLM.Load(os.Getenv("LOCKET_TEST_MODEL"))
	if err != nil {
		t.Fatalf("LOCKET_TEST_MODEL must name the model's folder: %v", err)
	}
	return m
}

func TestVectorsMatchSentenceTransformers(t *testing.T) {
	m := miniLM(t)
	data, err := os.ReadFile("testdata/reference.jsonl")
	if err != nil || len(data) == 0 {
		t.Fatalf("no reference vectors: %v", err)
	}
	lowest := 1.0
	for line := range bytes.Lines(data) {
		var want struct {
			Text   string
			IDs    []int32
			Vector []float32
		}
		must(t, json.Unmarshal(line, &want))
		if got := m.Tokenize(want.Text); !slices.Equal(got, want.IDs) {
			t.Errorf("%.40q:\n got %v\nwant %v", want.Text, got, want.IDs)
		}
		cosine := dot(m.Embed(want.Text), want.Vector)
		if !(cosine >= 0.9999) {
			t.Errorf("%.40q: cosine %v", want.Text, cosine)
		}
		lowest = min(lowest, cosine)
	}
	t.Logf("lowest cosine %.6f", lowest)
}

func BenchmarkLoad(b *testing.B) {
	for b.Loop() {
		miniLM(b)
	}
}

func BenchmarkQuery(b *testing.B) {
	m := miniLM(b)
	for b.Loop() {
		m.Embed("When did she last go to the book club?")
	}
}

func BenchmarkHundredMemories(b *testing.B) {
	m := miniLM(b)
	memories := slices.Repeat([]string{"User is putting money aside for a deposit on a flat near the river."}, 100)
	for b.Loop() {
		m.EmbedAll(memories)
	}
}
