package filing

import (
	"os"
	"slices"
	"strings"
	"testing"
)

type labelled struct {
	want []string // any of these is right
	text string
}

func readCases(t testing.TB, path string) []labelled {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	var cases []labelled
	for line := range strings.Lines(string(data)) {
		if want, text, ok := strings.Cut(strings.TrimRight(line, "\r\n"), "\t"); ok {
			cases = append(cases, labelled{strings.Split(want, "|"), text})
		}
	}
	if len(cases) == 0 {
		t.Fatalf("%s has no cases", path)
	}
	return cases
}

func TestByRules(t *testing.T) {
	for _, c := range readCases(t, "testdata/tuning.txt") {
		if got := ByRules(c.text); !slices.Contains(c.want, got) {
			t.Errorf("ByRules(%q) = %s, want %s", c.text, got, c.want)
		}
	}
}

func TestADiagnosisIsFoundWhereverItHides(t *testing.T) {
	filler := strings.Repeat("User likes the Python API of the build server. ", 1000)
	for _, text := range []string{filler + "User has leukaemia.", "User has can\u200bcer.", "USER HAS EPILEPSY", "user_has_asthma"} {
		if got := ByRules(text); got != "health" {
			t.Errorf("ByRules(…%q) = %s, want health", text[max(0, len(text)-30):], got)
		}
	}
}

func FuzzByRules(f *testing.F) {
	for _, text := range []string{"", "\xff", "has", "takes", "1", "É 1 1 É", "1:", "$", "a.\n"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if got := ByRules(text); !slices.Contains(names[:categories], got) {
			t.Errorf("ByRules(%q) = %q, which is no standard category", text, got)
		}
	})
}

func BenchmarkByRules(b *testing.B) {
	cases := readCases(b, "testdata/tuning.txt")
	lexicon()
	b.ReportAllocs()
	for i := 0; b.Loop(); i++ {
		ByRules(cases[i%len(cases)].text)
	}
}
