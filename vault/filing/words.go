package filing

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Words that stand for a class of text. The lexicons spell them the same way.
const (
	start    = "<" // the start of a sentence
	number   = "#"
	clock    = "@" // a time of day such as 7:40
	currency = "$"
	name     = "^" // in a lexicon, any capitalised word
)

// A word is a run of letters, one character of a script that has no spaces, or
// one of the classes above.
type word struct {
	raw string // as written
	key string // in lower case, without accents or a plural s
}

func (w word) capitalised() bool {
	r, _ := utf8.DecodeRuneInString(w.raw)
	return unicode.IsUpper(r)
}

// split appends the words of text to words.
func split(words []word, text string) []word {
	if !isASCII(text) {
		text = fold(text)
	}
	words = append(words, word{key: start})
	for text != "" {
		r, n := utf8.DecodeRuneInString(text)
		key := ""
		switch {
		case unspaced(r):
			key = text[:n]
		case unicode.IsLetter(r):
			n = lettersLen(text)
			key = singular(strings.ToLower(text[:n]))
		case isDigit(text[0]):
			n, key = numberLen(text), number
			if strings.Contains(text[:n], ":") {
				key = clock
			}
		case r == '$' || r >= utf8.RuneSelf && unicode.Is(unicode.Sc, r):
			key = currency
		case r == '%':
			key = "percent"
		case r == '\n' || strings.ContainsRune(".!?:;", r) && (n == len(text) || text[n] == ' '):
			key = start
		}
		if key != "" {
			words = append(words, word{raw: text[:n], key: key})
		}
		text = text[n:]
	}
	return words
}

func lettersLen(text string) int {
	for i, r := range text {
		if !unicode.IsLetter(r) || unspaced(r) {
			return i
		}
	}
	return len(text)
}

// numberLen measures a number with its separators: 1,400.50, 7:40 or 120/80.
func numberLen(text string) int {
	n := 0
	for n < len(text) && (isDigit(text[n]) || strings.IndexByte(".,:/", text[n]) >= 0 && n+1 < len(text) && isDigit(text[n+1])) {
		n++
	}
	return n
}

// singular drops the s of a plural or a verb. It need not make a real word,
// since the lexicons pass through it too.
func singular(w string) string {
	switch {
	case len(w) < 4 || w[len(w)-1] != 's' || strings.IndexByte("sui", w[len(w)-2]) >= 0:
		return w
	case len(w) > 5 && strings.HasSuffix(w, "ies"):
		return w[:len(w)-3] + "y"
	case strings.HasSuffix(w, "shes") || strings.HasSuffix(w, "tches") || strings.HasSuffix(w, "sses") || strings.HasSuffix(w, "xes"):
		return w[:len(w)-2]
	default:
		return w[:len(w)-1]
	}
}

// fold removes accents and invisible characters and unifies Unicode forms, so
// that none of them hides a word.
func fold(text string) string {
	return norm.NFC.String(strings.Map(func(r rune) rune {
		if r >= 0x300 && r <= 0x36f || unicode.Is(unicode.Cf, r) {
			return -1
		}
		return r
	}, norm.NFKD.String(text)))
}

func unspaced(r rune) bool {
	return r >= 0xe00 && unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Hangul, unicode.Thai)
}

func isDigit(c byte) bool { return c >= '0' && c <= '9' }

func isASCII(text string) bool {
	for i := range len(text) {
		if text[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}
