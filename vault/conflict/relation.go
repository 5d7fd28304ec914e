package conflict

// claimRelations claims the attributes that the verb gives with each of its
// prepositions ("works as a nurse at Northwind"), and reports whether any did.
// The other phrases qualify them: "lives in Nice in summer".
func (c *clause) claimRelations(out *claims) bool {
	type given struct {
		attribute uint64
		value     phrase
	}
	found := make([]given, 0, 3)
	slot, verb, passive, rest := c.topic(), c.verb.id, c.passive, c.rest
	if verb == idBe && rest.at(0).has(states) && rest.at(1).has(preposition) {
		verb, passive, rest = rest[0].id, true, rest[1:] // "is married to"
	}
	for len(rest) > 0 {
		by, value, size := nextComplement(rest)
		r, ok := c.relation(verb, by, passive, value)
		switch {
		case ok && c.fills(r, value):
			found = append(found, given{r.attribute, value})
		case by == idWith, by == idIn && len(found) > 0 && c.named(value), by == 0 && value.has(opposites):
			// With whom, in which town and "remotely" narrow nothing.
		default:
			slot += rest[:size].bag(0)
		}
		rest = rest[size:]
	}
	for _, f := range found {
		if f.attribute == idCall && len(c.subject) > 0 {
			c.claimValue(out, slot, f.attribute, f.value) // see attributeSlot
		} else {
			c.claimValue(out, slot+f.attribute, f.attribute, f.value)
		}
	}
	return len(found) > 0 && verb != idOf("drive") // a car can also be sold
}

// nextComplement returns the first preposition of p (zero for a direct object),
// the words that it governs, and the length of both.
func nextComplement(p phrase) (by uint64, value phrase, size int) {
	start := 0
	if p[0].has(preposition) {
		by, start = p[0].id, 1
	}
	size = start + p[start:].index(preposition)
	for p.at(size).id == idOfPrep {
		size += 1 + p[size+1:].index(preposition) // "the Bank of Ireland"
	}
	return by, p[start:size], size
}

func (c *clause) fills(r relation, value phrase) bool {
	if value.words() == 0 || value.has(moment|label) {
		return false
	}
	return c.named(value) || !r.named && !describes(value) && !value.has(quantity)
}

// relation returns the attribute that a verb and preposition give. The cases
// here depend on the subject or the value, which lexicon/relations.txt cannot say.
func (c *clause) relation(verb, by uint64, passive bool, value phrase) (relation, bool) {
	attends := verb == idOf("go") || verb == idOf("attend") || verb == idBe && by == idAt
	switch {
	case c.modal && (verb == idLive || verb == idWork):
		return relation{}, false // not yet
	case attends && c.personal() && c.hasKind(value, idSchool):
		return relation{attribute: idSchool, named: true}, true
	case verb == idOf("study") && by == 0 && c.hasKind(c.rest, idSchool):
		return relation{attribute: idOf("major")}, true
	case verb == idWork && by == idIn && c.hasKind(value, idOf("industry")):
		return relation{attribute: idOf("industry")}, true
	case verb == idBe && by != idFrom && (c.personal() || c.verbless):
		return relation{}, false // where a person is, and with whom, is passing
	case verb == idBe && (by == idIn || by == idAt):
		return relation{attribute: idCity, named: true}, !value.has(choices)
	case verb == idOf("run") && (by != idOn && c.personal() || value.has(versioned|opposites)):
		return relation{}, false // people run in parks, and a program on many systems
	}
	r, ok := c.relations[relationKey(verb, by, passive)]
	return r, ok
}

func (c *clause) claimJob(out *claims) {
	if c.rest.core().has(states | gathering) {
		return // a retired teacher, a volunteer firefighter
	}
	c.claimValue(out, c.topic()+idJob, idJob, c.rest.core())
	if at := min(c.rest.find(idAt), c.rest.find(idFor)); at < len(c.rest) && !c.denied && c.named(c.rest[at+1:]) {
		c.claimValue(out, c.topic()+idEmployer, idEmployer, c.rest[at+1:].core())
	}
}

// claimWhereabouts reads "the passport is in the top drawer", and reports
// whether the clause was of that shape.
func (c *clause) claimWhereabouts(out *claims) bool {
	by := c.rest[0].id
	if by != idIn && by != idOf("under") || c.personal() || c.verbless || !c.rest.at(1).has(definite|mine) {
		return false
	}
	spot := c.rest[2:]
	if len(spot) == 0 || len(spot) > 2 || spot.has(functionWord|typed|choices|capital|numeral) || c.subject.head().has(several) {
		return false
	}
	c.claimValue(out, c.topic()+idIn, 0, spot)
	return true
}
