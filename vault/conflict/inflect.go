package conflict

import "strings"

// inflect adds the regular forms of every word. Some are not English
// ("openned"), which is harmless and spares a table of exceptions.
func (l *lexicon) inflect() {
	forms := map[string]spelling{}
	add := func(s spelling, f form, texts ...string) {
		s.form = f
		for _, text := range texts {
			// Where two words share a form ("hoping"), the order of the map
			// must not decide.
			if other, taken := forms[text]; !taken || s.lemma < other.lemma {
				forms[text] = s
			}
		}
	}
	for text, s := range l.spellings {
		if len(text) < 2 || s.form == pastForm || s.class.has(functionWord|copula|month|country|region) || strings.Contains(text, "_") {
			continue
		}
		add(s, sForm, plural(text))
		if s.class.has(verb) {
			root, last := strings.TrimSuffix(text, "e"), text[len(text)-1:]
			add(s, pastForm, root+"ed", text+last+"ed", strings.TrimSuffix(text, "y")+"ied")
			add(s, ingForm, root+"ing", text+"ing", text+last+"ing")
		}
	}
	for text, s := range forms {
		if _, taken := l.spellings[text]; !taken {
			l.spellings[text] = s
		}
	}
}

func plural(text string) string {
	last, before := text[len(text)-1], text[len(text)-2]
	switch {
	case last == 'y' && !strings.ContainsRune("aeiou", rune(before)):
		return text[:len(text)-1] + "ies"
	case last == 's' || last == 'x' || text == "go" || last == 'h' && (before == 'c' || before == 's'):
		return text + "es"
	}
	return text + "s"
}

func formOf(text string) form {
	switch n := len(text); {
	case n > 5 && strings.HasSuffix(text, "ing"):
		return ingForm
	case n > 4 && strings.HasSuffix(text, "ed") && text[n-3] != 'e':
		return pastForm
	case n > 2 && text[n-1] == 's' && text[n-2] != 's':
		return sForm
	}
	return baseForm
}

// stem cuts the endings that English inflection adds or changes.
func stem(text string) string {
	text = text[:len(text)-[...]int{baseForm: 0, sForm: 1, pastForm: 2, ingForm: 3}[formOf(text)]]
	for len(text) > 3 {
		last := text[len(text)-1]
		if last != 'e' && last != 'i' && last != 'y' && (last != text[len(text)-2] || last < 'a') {
			break
		}
		text = text[:len(text)-1]
	}
	return text
}

// singularID is equal for a noun and its plural. It cuts less than stem does,
// so that Ann and Anne, Carl and Carly, stay different people.
func singularID(text string) uint64 {
	if formOf(text) == sForm {
		text = text[:len(text)-1]
	}
	if root, ok := strings.CutSuffix(text, "y"); ok {
		return mix(hashString(root))
	}
	if root, ok := strings.CutSuffix(text, "ie"); ok {
		return mix(hashString(root)) // "cherries" and "cookies"
	}
	for _, ending := range [...]string{"che", "she", "sse", "xe", "oe"} {
		if strings.HasSuffix(text, ending) {
			return hashString(text[:len(text)-1])
		}
	}
	return hashString(text)
}
