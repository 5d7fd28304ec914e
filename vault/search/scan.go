package search

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// maxWordBytes bounds a word. Longer ones, such as keys and hashes, are cut
// alike in memories and queries, so they still match.
const maxWordBytes = 96

// form says how a token came out of the text.
type form uint8

const (
	plain    form = iota // a word between separators
	compound             // joined words as a whole: snake_case, a@b.org
	fragment             // a piece that only memories offer: "case" of camelCase
	gram                 // a few characters of a script without spaces
	particle             // such characters that are mostly grammar
)

// scanner cuts folded text into lower-case tokens. The bytes given to emit are
// valid only during the call.
type scanner struct {
	emit   func(token []byte, f form)
	query  bool // the text is a query, which needs no fragments
	token  []byte
	bounds []int
}

func (s *scanner) scan(text string) {
	for i := 0; i < len(text); {
		r, size := runeAt(text, i)
		switch c := classOf(r); c {
		case separator:
			i += size
		case symbol:
			s.send(text[i:i+size], gram)
			i += size
		case letter:
			i = s.joinedWords(text, i)
		default:
			i = s.unspaced(text, i, c)
		}
	}
}

// joinedWords emits the words that start at text[start] and are joined by
// punctuation, then the whole if there are several. It returns their end.
func (s *scanner) joinedWords(text string, start int) int {
	end, words := start, 0
	for at := start; ; at = end + joinerAt(text, end) {
		next := wordEnd(text, at)
		if next == at {
			break
		}
		if words > 0 && text[end] == '\'' && isClitic(text[at:next]) {
			s.whole(text[start:end], words)
			return next
		}
		end = next
		if isNegation(text, end) {
			s.send("not", plain)
			return end + len("'t")
		}
		s.send(text[at:end], plain)
		s.fragments(text[at:end])
		words++
	}
	s.whole(text[start:end], words)
	return end
}

// whole emits joined words as one token, without the marks that writers
// disagree on: wi-fi is wifi and 1,400 is 1400.
func (s *scanner) whole(text string, words int) {
	if words > 1 {
		s.send(looseJoiners.Replace(text), compound)
	}
}

var looseJoiners = strings.NewReplacer("-", "", "'", "", ",", "", "_", "")

// fragments emits the pieces of camelCase and of a number with its unit.
func (s *scanner) fragments(word string) {
	if s.query {
		return
	}
	from := 0
	for i := 1; i < len(word); i++ {
		camel := isLower(word[i-1]) && isUpper(word[i]) && i+1 < len(word) && !isDigit(word[i+1])
		unit := isDigit(word[i-1]) && !isDigit(word[i]) && isQuantity(word, i)
		if camel || unit {
			s.send(word[from:i], fragment)
			from = i
		}
	}
	if from > 0 {
		s.send(word[from:], fragment)
	}
}

// isQuantity reports whether word has digits before i and none after: 500mg.
func isQuantity(word string, i int) bool {
	return isNumber(word[:i]) && !strings.ContainsAny(word[i:], "0123456789")
}

func (s *scanner) send(text string, f form) {
	s.token = s.token[:0]
	for i := 0; i < len(text) && len(s.token) < maxWordBytes; {
		if c := text[i]; c < utf8.RuneSelf {
			if isUpper(c) {
				c += 'a' - 'A'
			}
			s.token = append(s.token, c)
			i++
			continue
		}
		r, size := utf8.DecodeRuneInString(text[i:])
		s.token = utf8.AppendRune(s.token, unicode.ToLower(r))
		i += size
	}
	s.emit(s.token, f)
}

// wordEnd returns the end of the word at text[start], with the signs of names
// such as C++ and F#.
func wordEnd(text string, start int) int {
	end := start
	for end < len(text) {
		r, size := runeAt(text, end)
		if classOf(r) != letter {
			break
		}
		end += size
	}
	switch rest := text[end:]; {
	case end == start || isDigit(text[end-1]):
	case strings.HasPrefix(rest, "++"):
		end += len("++")
	case end == start+1 && strings.HasPrefix(rest, "#"):
		end += len("#")
	}
	return end
}

// joinerAt returns the length of the punctuation at text[i] that may join two
// words, or 0.
func joinerAt(text string, i int) int {
	if i+1 >= len(text) {
		return 0
	}
	switch text[i] {
	case '_', '-', '.', '@', '\'', '+', '&':
		return 1
	case ',', ':':
		if isDigit(text[i-1]) && isDigit(text[i+1]) {
			return 1
		}
	}
	return 0
}

// isClitic reports whether word is what follows the apostrophe of "Ana's".
func isClitic(word string) bool {
	switch strings.ToLower(word) {
	case "s", "m", "d", "ll", "re", "ve":
		return true
	}
	return false
}

// isNegation reports whether the word that ends at i goes on as "n't". Its
// first half is no word of its own: "won't" must not match "won".
func isNegation(text string, i int) bool {
	return i+2 <= len(text) && text[i] == '\'' && strings.EqualFold(text[i-1:i+2], "n't") && wordEnd(text, i+1) == i+2
}

func runeAt(text string, i int) (r rune, size int) {
	if c := text[i]; c < utf8.RuneSelf {
		return rune(c), 1
	}
	return utf8.DecodeRuneInString(text[i:])
}

func isLower(c byte) bool { return 'a' <= c && c <= 'z' }
func isUpper(c byte) bool { return 'A' <= c && c <= 'Z' }
func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isNumber(s string) bool {
	for i := range len(s) {
		if !isDigit(s[i]) {
			return false
		}
	}
	return s != ""
}
