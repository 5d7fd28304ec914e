package search

import (
	"strings"
	"unicode/utf8"
)

// queryWord is one token of a query.
type queryWord struct {
	text string
	form form
}

// parsedQuery is what the text of a query asks for. Every text has a reading:
// there is no syntax.
type parsedQuery struct {
	words    []queryWord // those worth matching, in order
	periods  []period
	asksWhen bool
	// unfinished is the last word, if nothing shows that its writer had ended it.
	unfinished string
}

func parseQuery(q *Query) parsedQuery {
	var content, stops []queryWord
	var spelled []string
	text := fold(q.Text)
	names := namesIn(text)
	sc := scanner{query: true, emit: func(token []byte, f form) {
		w := queryWord{string(token), f}
		if f == particle || stopWords[w.text] && !names[w.text] {
			stops = append(stops, w)
		} else {
			content = append(content, w)
		}
		if f == plain {
			spelled = append(spelled, w.text)
		}
	}}
	sc.scan(text)

	p := parsedQuery{words: content, periods: periodsIn(spelled, q.Now), asksWhen: asksWhen(spelled)}
	if len(content) == 0 {
		p.words = stops
	}
	if last, _ := utf8.DecodeLastRuneInString(text); classOf(last) == letter {
		p.unfinished = wordAt(spelled, len(spelled)-1)
	}
	return p
}

func asksWhen(words []string) bool {
	opening := strings.Join(words[:min(len(words), 3)], " ") + " "
	for _, phrase := range []string{
		"when ", "how long ", "what year ", "which year ", "what month ", "which month ", "what day ", "what date ",
	} {
		if strings.Contains(" "+opening, " "+phrase) {
			return true
		}
	}
	return false
}

// namesIn returns the stop words that text capitalises as names: "Will" and
// "May" where they do not open a question, "US" and "IT" anywhere.
func namesIn(text string) map[string]bool {
	names := map[string]bool{}
	for i, word := range strings.FieldsFunc(text, func(r rune) bool { return classOf(r) != letter }) {
		opensQuestion := i == 0 && !strings.HasPrefix(text, word+"'")
		if word == "US" || word == "IT" || (word == "Will" || word == "May") && !opensQuestion {
			names[strings.ToLower(word)] = true
		}
	}
	return names
}
