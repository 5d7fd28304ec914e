package conflict

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A text beyond these bounds is a note, not a statement: it conflicts by key only.
const (
	maxTextBytes = 512
	maxTokens    = 64
)

// scanner turns text into tokens.
type scanner struct {
	*lexicon
	tokens phrase
	// caseless is true of a text in which capitals do not mark the names.
	caseless bool
}

// scan appends the tokens of text to s.tokens. It reports false for a question
// and for a text that is too long.
func (s *scanner) scan(text string) bool {
	low := strings.ToLower(text)
	s.caseless = low == text
	if len(low) != len(text) {
		text = low
	}
	for i := 0; i < len(low); {
		if len(s.tokens) > maxTokens {
			return false
		}
		if end := wordEnd(low, i); end > i {
			s.word(low[i:end], low[i:end] != text[i:end])
			if end-i > 1 && 'A' <= text[end-1] && text[end-1] <= 'Z' {
				s.tokens[len(s.tokens)-1].class |= noun // an acronym is a thing, not a person
			}
			i = end
			continue
		}
		r, size := utf8.DecodeRuneInString(low[i:])
		if r == '?' {
			return false
		}
		s.sign(r, low[i:i+size])
		i += size
	}
	s.joinPhrases()
	return true
}

// wordEnd returns where the word at i ends. Signs between letters and digits
// belong to the word, as in an address, a time or "don't".
func wordEnd(text string, i int) int {
	end := i
	for j := i; j < len(text); {
		r, size := rune(text[j]), 1
		if r >= utf8.RuneSelf {
			r, size = utf8.DecodeRuneInString(text[j:])
		}
		switch {
		case 'a' <= r && r <= 'z', isDigit(text[j]), r >= utf8.RuneSelf && unicode.In(r, unicode.L, unicode.M):
			end = j + size
		case j == i:
			if !strings.ContainsRune("/~+-", r) || r == '-' && (j+1 == len(text) || !isDigit(text[j+1])) {
				return i
			}
		case r == ',':
			if !isDigit(text[j-1]) || j+1 == len(text) || !isDigit(text[j+1]) {
				return end
			}
		case r == ':' && !isDigit(text[j-1]) && !strings.HasPrefix(text[j:], "://") && !strings.ContainsAny(text[i:j], "./"):
			return end
		case r == '+' || r == '#' || r == '-' && j-i <= 2 && (j+1 == len(text) || strings.ContainsRune(" .,", rune(text[j+1]))):
			if end > i {
				end = j + 1 // C++, C#, A+, O-
			}
		case !strings.ContainsRune("-./:@_'’~", r):
			return end
		}
		j += size
	}
	return end
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func (s *scanner) sign(r rune, text string) {
	switch r {
	case ' ':
	case '.', ';', '!', '\n':
		if r == '.' && s.tokens.at(len(s.tokens)-1).has(abbreviation) {
			return
		}
		s.tokens = append(s.tokens, token{class: clauseBreak})
	case ',', '(', '—':
		s.tokens = append(s.tokens, token{class: comma})
	case ':', '=':
		s.tokens = append(s.tokens, token{class: colon})
	case '&':
		s.push("and", 0)
	case '–':
		s.push("to", 0)
	case '$', '€', '£', '¥', '₹', '%', '°':
		s.push(text, 0)
	}
}

func (s *scanner) push(text string, extra class) { s.pushSpelling(s.lookup(text), extra) }

func (s *scanner) pushSpelling(w spelling, extra class) {
	s.tokens = append(s.tokens, w.token(extra))
}

func (w spelling) token(extra class) token {
	t := token{id: w.id, lemma: w.lemma, class: w.class | extra, number: w.number, sets: w.sets, dimension: w.dimension, form: w.form}
	if w.word == &unknown {
		t.id, t.class = w.lemma, t.class|unlisted
	}
	return t
}

func (s *scanner) word(text string, upper bool) {
	var extra class
	if upper {
		extra = capital
		if n := len(s.tokens); n == 0 || s.tokens[n-1].has(clauseBreak) {
			extra = initial
		}
	}
	if w, ok := s.spellings[text]; ok {
		if last := s.tokens.at(len(s.tokens) - 1); last.has(possessive) && (w.class.has(indefinite|definite|preposition) || w.id == idCall && w.form == pastForm) {
			last.class &^= possessive // "my cat's called Tofu"
			s.push("is", 0)
		}
		s.pushSpelling(s.disambiguate(w, text, extra), extra)
		return
	}
	switch sign := strings.IndexFunc(text, func(r rune) bool { return r < 'a' || r == '~' || r == '’' }); {
	case sign < 0:
		if !isASCII(text) {
			extra |= foreign
		} else if hasAdjectiveEnding(text) && extra != capital {
			extra |= adjective
		}
		s.push(text, extra)
	case isDigit(text[0]) || len(text) > 1 && sign == 0 && isDigit(text[1]) && text[0] != '/':
		s.numeric(text)
	default:
		s.compound(text, upper, extra)
	}
}

// disambiguate reads the few words whose capital changes their meaning.
func (s *scanner) disambiguate(w spelling, text string, extra class) spelling {
	switch {
	case text == "go" && extra == capital:
		return s.lookup("golang")
	case text == "us" && extra == capital:
		return s.lookup("usa")
	case text == "may" && extra == 0 && !s.tokens.at(len(s.tokens)-1).has(preposition|numeral|copula):
		return s.lookup("might")
	}
	return w
}

func hasAdjectiveEnding(text string) bool {
	for _, ending := range [...]string{"ful", "ous", "ive", "able", "ible", "less", "ly"} {
		if len(text) > len(ending)+2 && strings.HasSuffix(text, ending) {
			return true
		}
	}
	return false
}

// compound reads a word with signs or digits in it.
func (s *scanner) compound(text string, upper bool, extra class) {
	text = strings.ReplaceAll(text, "’", "'")
	if root, ending, ok := strings.Cut(text, "'"); ok && s.contraction(root, ending, upper) {
		return
	}
	switch root, tail, hyphen := strings.Cut(text, "-"); {
	case text == "a.m" || text == "p.m":
		s.push(text[:1]+"m", 0)
	case text[0] == '/' && s.lookup(text[1:]).dimension == duration:
		s.push("per", 0)
		s.push(text[1:], 0)
	case text[0] == 'v' && isDigit(text[1]):
		s.push("version", 0)
		s.numeric(text[1:])
	case hyphen && root == "non":
		s.push("not", 0)
		s.word(tail, false)
	case hyphen && root != "" && tail != "" && len(text) != len("en-gb") && !strings.ContainsAny(text, "0123456789./@_+"):
		s.word(root, upper)
		s.word(tail, upper && extra == capital)
	default:
		s.pushCode(text)
	}
}

func (s *scanner) contraction(root, ending string, upper bool) bool {
	if root == "" || ending == "" {
		return false
	}
	switch ending {
	case "t":
		if root == "can" || root == "won" {
			root = "do"
		}
		if root = strings.TrimSuffix(root, "n"); root != "" {
			s.word(root, upper)
		}
		s.push("not", 0)
	case "s":
		s.word(root, upper)
		switch t := &s.tokens[len(s.tokens)-1]; {
		case t.has(self):
			t.class = mine
		case t.has(pronoun | definite):
			s.push("is", 0)
		default:
			t.class |= possessive
		}
	case "m", "re":
		s.word(root, upper)
		s.push("am", 0)
	case "ve":
		s.word(root, upper)
		s.push("have", 0)
	case "d", "ll":
		s.word(root, upper)
	default:
		if root != "l" && root != "j" { // French elision
			return false
		}
		s.word(ending, false)
	}
	return true
}

func (s *scanner) pushCode(text string) {
	text = strings.TrimPrefix(strings.TrimPrefix(strings.TrimPrefix(text, "https://"), "http://"), "www.")
	s.tokens = append(s.tokens, token{id: hashString(text), class: code})
}

// joinPhrases replaces the words of each listed phrase by one token, longest first.
func (s *scanner) joinPhrases() {
	const longest = 3
	in, out := s.tokens, s.tokens[:0]
	for i := 0; i < len(in); i++ {
		t := in[i]
		if s.starts[t.lemma] {
			first, start, key := t, i, t.lemma
			for j := start + 1; j < min(start+longest, len(in)); j++ {
				key = mix(key) + in[j].lemma
				if w, ok := s.phrases[key]; ok {
					t, i = w.token(first.class&(capital|initial)|in[j].class&possessive), j
					if t.has(verb) && w.form != pastForm {
						t.form = first.form
					}
				}
			}
		}
		out = append(out, t)
	}
	s.tokens = out
}

// atoi reads a run of digits, or gives -1.
func atoi(text string) int {
	if text == "" || len(text) > 9 || strings.ContainsFunc(text, func(r rune) bool { return r < '0' || r > '9' }) {
		return -1
	}
	n, _ := strconv.Atoi(text) // nine digits always fit
	return n
}
