package filing

import (
	"regexp"
	"slices"
	"strings"
	"sync"
)

// A numeral is a way of writing a number that gives away what it is.
type numeral struct {
	digits  int // the fewest that it holds, which spares most texts the pattern
	pattern *regexp.Regexp
	cue
}

var numerals = sync.OnceValue(func() []numeral {
	return []numeral{
		{10, regexp.MustCompile(`\b[A-Z]{2}\d\d ?[A-Z\d]{4}( ?\d{4}){2}`), cue{finance, sure}},                 // IBAN
		{14, regexp.MustCompile(`\b[3-6]\d{3}[ -]?\d{4}[ -]?\d\d[ -]?\d\d[ -]?\d{2,4}\b`), cue{finance, sure}}, // card
		{9, regexp.MustCompile(`\b\d{3}-\d\d-\d{4}\b`), cue{finance, sure}},                                    // US social security
		{8, regexp.MustCompile(`\d\.\d{3,}°? ?[NS]?, ?-?\d{1,3}\.\d{3,}`), cue{location, sure}},                // coordinates
		{5, regexp.MustCompile(`, [A-Z]{2} \d{5}\b`), cue{location, sure}},                                     // US state and ZIP code
	}
})

// weighShapes adds the evidence that no list of words can hold.
func weighShapes(e *evidence, text string, words []word) {
	digits := 0
	for i, w := range words {
		rest := words[i+1:]
		switch w.key {
		case number:
			digits += len(w.raw)
			if namesStreet(rest) || i > 0 && isPostcode(words[i-1:]) {
				e.add(location, sure)
			}
		case "has", "have", "had", "developed", "caught":
			if isBareNoun(rest) {
				e.add(health, likely)
			}
		case "take", "taking", "took":
			if isTakenRegularly(rest) {
				e.add(health, likely)
			}
		}
	}
	if digits == 0 {
		return
	}
	for _, n := range numerals() {
		if digits >= n.digits && n.pattern.MatchString(text) {
			e.add(n.topic, n.weight)
		}
	}
}

var streetKinds = strings.Fields(`street st road rd avenue ave lane ln drive dr boulevard blvd court ct
	place pl terrace close crescent way square garden mew row parkway highway circle grove quay walk hill trail`)

// namesStreet reports whether the words after a number read like "Elm Park Road".
func namesStreet(words []word) bool {
	for i, w := range words[:min(len(words), 5)] {
		if i > 0 && slices.Contains(streetKinds, w.key) {
			return w.capitalised() || i == 1 && slices.Contains(streetKinds[:6], w.key)
		}
		if !w.capitalised() && (i > 0 || len(w.raw) == 3) {
			return false
		}
	}
	return false
}

// isPostcode recognises the British and Canadian forms, N1 9GU and K1A 0B1, in
// which short runs of capitals and digits alternate.
func isPostcode(words []word) bool {
	var shape []byte
	for _, w := range words[:min(len(words), 6)] {
		switch {
		case w.key == number && len(w.raw) <= 2:
			shape = append(shape, '9')
		case len(w.raw) <= 2 && w.capitalised() && w.raw == strings.ToUpper(w.raw):
			shape = append(shape, "AB"[len(w.raw)-1])
		default:
			shape = append(shape, ' ')
		}
	}
	for _, form := range []string{"A99B", "B99B", "A9A9B", "B9A9B", "A9A9A9"} {
		if strings.HasPrefix(string(shape), form) {
			return true
		}
	}
	return false
}

var notAnIllness = strings.Fields(`a an the no one two three some any many been to it this that them time
	lunch dinner breakfast coffee tea fun access experience left gone done plenty enough none nothing
	everything my his her their our your not never good great long short`)

// isBareNoun reports whether the sentence ends in a singular noun of a word or
// two with no article. After "has", that is how English names an illness, and
// little else: "has gout", but "has a dog" and "has twins".
func isBareNoun(words []word) bool {
	end := slices.IndexFunc(words[:min(len(words), 3)], func(w word) bool { return w.key == start })
	if end < 0 {
		end = len(words)
	}
	if end == 0 || end > 2 {
		return false
	}
	for _, w := range words[:end] {
		known := lexicon().root.next[w.key]
		if known != nil && known.cues != nil || slices.Contains(notAnIllness, w.key) {
			return false
		}
	}
	last := words[end-1]
	return len(last.key) == len(last.raw) && !strings.HasSuffix(last.key, "ed") && !strings.HasSuffix(words[0].key, "ed")
}

var (
	dosing       = strings.Fields("daily nightly twice once every each for at before with when as")
	notAMedicine = strings.Fields(`a an the it them time care part photo picture note walk break nap lesson class
		course turn tea coffee milk sugar lunch place off over transit bus train yoga pride leave call shower #`)
)

// isTakenRegularly reports whether the words after "takes" read like a medicine
// that no lexicon knows: "Zelvora twice a day".
func isTakenRegularly(words []word) bool {
	return len(words) >= 2 && slices.Contains(dosing, words[1].key) && !slices.Contains(notAMedicine, words[0].key)
}
