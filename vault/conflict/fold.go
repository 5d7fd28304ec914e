package conflict

import (
	"strings"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// Fold returns a form of text that is equal for repeats: case, spacing and
// Unicode form are folded. Punctuation is kept, as "A+" is not "A-", and so
// are superscripts and fractions, as "10²" is not "102".
func Fold(text string) string {
	if !isASCII(text) {
		text = cases.Fold().String(norm.NFD.String(strings.Map(narrow, text)))
		return strings.Join(strings.Fields(norm.NFC.String(text)), " ")
	}
	var out strings.Builder
	out.Grow(len(text))
	gap := false
	for i := range len(text) {
		c := text[i]
		if c == ' ' || '\t' <= c && c <= '\r' {
			gap = out.Len() > 0
			continue
		}
		if gap {
			out.WriteByte(' ')
			gap = false
		}
		out.WriteByte(lower(c))
	}
	return out.String()
}

// narrow maps the full-width forms of East Asian keyboards to ASCII.
func narrow(r rune) rune {
	if '！' <= r && r <= '～' {
		return r - '！' + '!'
	}
	return r
}

func isASCII(s string) bool {
	for i := range len(s) {
		if s[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}

func lower(c byte) byte {
	if 'A' <= c && c <= 'Z' {
		return c + 'a' - 'A'
	}
	return c
}
