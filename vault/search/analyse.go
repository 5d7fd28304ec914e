package search

import (
	"math"
	"strings"
)

// traits are what the ranking knows about a memory besides its words.
type traits uint8

const (
	isLine    traits = 1 << iota // an event: something said or done, in its order
	asks                         // ends on a question, so the next line may answer
	tellsTime                    // says when something happened
)

// analyser reads the words and traits of memories, one at a time.
type analyser struct {
	scanner scanner
	use     func(token []byte, flags posting)

	flags  posting
	length int
	traits traits
}

// newAnalyser returns an analyser that calls use for each token of a memory.
func newAnalyser(use func(token []byte, flags posting)) *analyser {
	a := &analyser{use: use}
	a.scanner.emit = a.token
	return a
}

// analyse reads a memory's text, key and tags.
func (a *analyser) analyse(d *Doc) (length uint16, t traits) {
	text := fold(d.Text)
	a.length, a.traits = 0, 0
	subject := subjectEnd(text)
	a.flags = subjectFlag
	a.scanner.scan(text[:subject])
	a.flags = 0
	a.scanner.scan(text[subject:])
	length, t = uint16(min(a.length, math.MaxUint16)), a.traits

	// Labels are chosen with care, so each counts as two uses and adds no length.
	for range 2 {
		a.scanner.scan(fold(d.Key))
		for _, tag := range d.Tags {
			a.scanner.scan(fold(tag))
		}
	}
	if d.Kind == "event" {
		t |= isLine
	}
	if i := strings.LastIndexAny(text, ".!?"); i >= 0 && text[i] == '?' {
		t |= asks
	}
	return length, t
}

func (a *analyser) token(token []byte, f form) {
	if f != compound && f != fragment {
		a.length++
	}
	if isTimeWord(token) {
		a.traits |= tellsTime
	}
	a.use(token, a.flags)
}

// subjectEnd returns the end of the words that say whom a text is by or about:
// the label of "Ana Reis: hello", or else a capitalised first word.
func subjectEnd(text string) int {
	const maxLabelBytes, maxLabelWords = 40, 3
	label, _, found := strings.Cut(text[:min(len(text), maxLabelBytes)], ": ")
	if found && strings.Count(label, " ") < maxLabelWords {
		return len(label)
	}
	if text != "" && isUpper(text[0]) {
		return max(0, strings.IndexByte(text, ' '))
	}
	return 0
}

func isTimeWord(token []byte) bool {
	switch string(token) {
	case "yesterday", "today", "tonight", "tomorrow", "ago", "last", "next", "recently", "since",
		"week", "weeks", "weekend", "month", "months", "year", "years",
		"monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday",
		"january", "february", "march", "april", "june", "july", "august",
		"september", "october", "november", "december":
		return true
	}
	return false
}
