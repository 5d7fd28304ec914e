package search

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// class sorts characters by how their words are found.
type class uint8

const (
	separator class = iota
	letter          // letters, digits and marks of scripts with spaces
	symbol          // an emoji or the like, a word by itself
	han
	hangul
	hiragana
	katakana
	thai // also Lao, Khmer and Burmese
)

const (
	longVowelMark = 'ー'
	// hanParticles are Chinese pronouns and function words.
	hanParticles = "的了是我你他她它们們在有吗嗎呢吧什么麼这這那哪和也很都个個"
	// hangulParticles are the one-syllable endings of Korean nouns.
	hangulParticles = "은는이가을를에의도로와과만"
)

var asciiClasses = func() (classes [utf8.RuneSelf]class) {
	for c := range byte(utf8.RuneSelf) {
		if isLower(c) || isUpper(c) || isDigit(c) {
			classes[c] = letter
		}
	}
	return classes
}()

func classOf(r rune) class {
	if r < utf8.RuneSelf {
		return asciiClasses[r]
	}
	return wideClassOf(r)
}

func wideClassOf(r rune) class {
	const firstUnspaced = 0xe00
	switch {
	case !unicode.In(r, unicode.L, unicode.N, unicode.M):
		if r != utf8.RuneError && unicode.Is(unicode.So, r) {
			return symbol
		}
		return separator
	case r < firstUnspaced:
		return letter
	case unicode.Is(unicode.Han, r):
		return han
	case unicode.Is(unicode.Hangul, r):
		return hangul
	case unicode.Is(unicode.Hiragana, r):
		return hiragana
	case r == longVowelMark || unicode.Is(unicode.Katakana, r):
		return katakana
	case unicode.In(r, unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar):
		return thai
	}
	return letter
}

// gramLength is how many characters of a script make a match mean something.
func (c class) gramLength() int {
	if c == han || c == hangul {
		return 2
	}
	return 3
}

// unspaced emits the grams of the run of one script at text[start], and
// returns its end. With no dictionary to find the words, a memory offers every
// gram up to the script's length, and a query asks for the longest it has.
func (s *scanner) unspaced(text string, start int, c class) int {
	s.bounds = append(s.bounds[:0], start)
	end := start
	for end < len(text) {
		r, size := runeAt(text, end)
		if classOf(r) != c && (r != longVowelMark || c != hiragana) {
			break
		}
		end += size
		s.bounds = append(s.bounds, end)
	}
	length := len(s.bounds) - 1
	longest := min(c.gramLength(), length)
	if c == hiragana && length < c.gramLength() {
		s.grams(text, longest, particle)
	} else {
		s.grams(text, longest, gram)
	}
	if s.query {
		s.loneCharacters(text, c)
		return end
	}
	for n := 1; n < longest; n++ {
		s.grams(text, n, fragment)
	}
	return end
}

func (s *scanner) grams(text string, n int, f form) {
	for i := 0; i+n < len(s.bounds); i++ {
		s.send(text[s.bounds[i]:s.bounds[i+n]], f)
	}
}

// loneCharacters emits the words of one character in a query's run: those
// with only particles beside them, as the cat in 我的猫 and the house in 집에.
func (s *scanner) loneCharacters(text string, c class) {
	length := len(s.bounds) - 1
	char := func(i int) string { return text[s.bounds[i]:s.bounds[i+1]] }
	isBreak := func(i int) bool { return i < 0 || i >= length || strings.Contains(hanParticles, char(i)) }
	switch {
	case c == hangul && length == 2 && strings.Contains(hangulParticles, char(1)):
		s.send(char(0), gram)
	case c == han && length > 1:
		for i := range length {
			if !isBreak(i) && isBreak(i-1) && isBreak(i+1) {
				s.send(char(i), gram)
			}
		}
	}
}
