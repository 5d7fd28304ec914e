package exchange

import "testing"

func TestDateSpellings(t *testing.T) {
	for want, spellings := range map[string][]string{
		"2025-05-31T00:00:00Z": {
			"2025-05-31", "2025/5/31", "2025.05.31", "20250531", "31/05/2025", "5/31/2025", "31.5.25", "31-May-25", "May 31, 2025",
			"31st of May 2025", "Saturday, 31 May 2025", "31. Mai 2025", "31 de mayo de 2025", "2025年5月31日", "45808", "5/31/2025 12:00 AM",
		},
		"2025-05-31T14:30:00Z": {
			"2025-05-31 14:30", "2025-05-31T14:30:00", "2025-05-31t14:30:00z", "2025-05-31 14:30:00 UTC", "2025-05-31 14:30:00+00",
			"May 31, 2025 at 2:30\u202fPM", "Sat, 31 May 2025 14:30:00 GMT", "Sat May 31 14:30:00 UTC 2025", "1748701800", "1748701800000",
			"45808.6041666667", "20250531T143000Z",
		},
		"2025-05-31T14:30:00.25-07:00": {"2025-05-31T14:30:00.25-07:00", "2025-05-31 14:30:00.250 -0700"},
		"2025-05-01T00:00:00Z":         {"2025-05", "May 2025"},
		"":                             {"", "N/A", "unknown"},
	} {
		for _, s := range spellings {
			if got, err := new(dateReader).read(s, Place{}); err != nil || stamp(got) != want {
				t.Errorf("%q = %s, %v; want %s", s, stamp(got), err, want)
			}
		}
	}
}

func TestWhatIsNotADateIsNotGuessed(t *testing.T) {
	for _, s := range []string{
		"2025-02-30", "31/31/2025", "May 5", "yesterday", "7", "2025-05-31 25:00", "2025-05-31 14:30 CST", "1.75E+09", "13:00 PM", "NaN1", "Inf",
	} {
		if got, err := new(dateReader).read(s, Place{}); err == nil {
			t.Errorf("%q = %s, want an error", s, got)
		}
	}
}

func TestDateOrder(t *testing.T) {
	for order, want := range map[dateOrder]string{dayFirst: "2005-04-03", monthFirst: "2005-03-04", yearFirst: "2003-04-05"} {
		if got, _ := (&dateReader{order: order}).read("03/04/05", Place{}); stamp(got)[:10] != want {
			t.Errorf("%s: got %s, want %s", order, got, want)
		}
	}
	if _, err := (&dateReader{order: monthFirst}).read("31/05/2025", Place{}); err == nil {
		t.Error("a date against the order given was accepted")
	}
}
