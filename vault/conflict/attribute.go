package conflict

// uninvert turns "Tomas is my manager" into "my manager is Tomas".
func (c *clause) uninvert() {
	if len(c.subject) == 0 || c.subject.has(mine|possessive|sole) || c.subject.head().has(attribute) || c.labelled {
		return
	}
	owned := c.rest.at(0).has(definite|mine|possessive) && !c.rest.has(typed)
	name := c.subject[0].has(initial|capital) && c.subject[0].has(unlisted) && c.subject[0].form != ingForm
	if owned && (c.rest.head().has(attribute) || c.rest.core().has(sole) || name && c.rest.has(mine) && c.rest.words() == 1 && !c.rest.has(person)) {
		c.subject, c.rest = c.rest, c.subject
		if c.rest[0].has(initial) {
			c.rest[0].class |= capital
		}
	}
}

// attributeSlot hashes a noun phrase that names an attribute. "The dog's name"
// and "the dog" are one slot, as are "phone number" and "phone".
func (c *clause) attributeSlot(p phrase) uint64 {
	slot := p.bag(0) + c.context
	if head := p.head(); p.words() > 1 && (head.id == idCall || head.id == idNumber) {
		slot -= head.id
	}
	return slot
}

// named reports whether a phrase is a proper name.
func (c *clause) named(p phrase) bool {
	if p = p.core(); p.has(capital | code | place) {
		return true
	}
	return c.caseless && len(p) > 0 && len(p) <= 3 && p[0].has(unlisted) && !p[0].has(adjective) && p[0].form != ingForm
}

// claimAttribute claims the value in "ATTRIBUTE is VALUE" and in "uses VALUE
// as ATTRIBUTE", and reports whether the clause was one of those.
func (c *clause) claimAttribute(out *claims) bool {
	switch {
	case c.verb.has(choosing):
		c.claimRole(out)
		c.claimVariety(out)
		c.claimManner(out)
		return false
	case c.instruction:
		c.claimManner(out)
		return false
	case c.verb.id != idBe || len(c.rest) == 0:
		return false
	case c.personal() && c.rest.head().has(job) && !c.rest.has(mine|possessive|definite):
		c.claimJob(out)
		return false
	case c.claimWhereabouts(out):
		return false
	case len(c.subject) == 0 || c.verbless && !(c.rest.has(code) && c.subject.head().has(attribute)):
		return false
	}
	value := c.rest
	slot, head := c.attributeSlot(c.subject), c.subject.head()
	only := c.subject.has(sole) || head.id == idOf("goal") && c.subject.words() > 1 && !c.subject.has(possessive)
	if cut := min(value.find(idFor), value.index(qualifier)); cut > 0 {
		slot, value = slot+value[cut:].bag(0), value[:cut]
	}
	switch first := value[0]; {
	case first.has(preposition) && !(only && first.id == idTo) && !head.has(attribute) || first.has(preposition) && !only && !c.named(value[1:]):
		return false
	case head.id == idAddress && value.words() > 0:
	case value.words() == 0 || value.has(quantity) && value.words() < 2 || first.has(quantity|moment):
		return false
	case only && (head.form != sForm || head.has(attribute)):
	case head.has(several) || head.form == sForm && !head.has(attribute) || c.personal() && !head.has(person):
		return false
	case head.has(attribute) && !head.has(person):
		if !c.named(value) && (describes(value) || first.has(preposition)) {
			return false
		}
		if first.has(preposition) {
			slot += first.id
		}
		if c.kinds[head.id] == idOf("device") && !value.has(capital|indefinite) {
			if !c.named(value) {
				return false // a car is a Mazda, and electric
			}
			slot += mix(saltKind) // a phone is an iPhone, and a number
		}
	case c.labelled && c.subject.words() == 1 && !head.has(person|noun|project) && !value.has(code):
		return false // a speaker and what was said
	case !c.named(value) && !(c.labelled && value.words() <= 2 && !describes(value)), value.has(possessive | mine), !value.has(versioned) && value.has(states|choices):
		return false
	case first.has(indefinite):
		slot += mix(saltKind) // a dog is Biscuit, and a Beagle
	}
	c.claimValue(out, slot, head.id, value)
	if !c.denied && c.subject.has(sole|attribute|mine) && (!head.has(person) || c.subject.words() > 1) {
		c.claimUse(out, value)
	}
	return true
}

// describes reports whether a predicate says what a thing is like and not
// which it is: "slow", "a bit stressful".
func describes(p phrase) bool {
	for i := range p.core() {
		if t := &p[i]; t.has(adjective) || t.has(opposites|choices) && !t.has(versioned) && len(p) == 1 || t.form == pastForm || t.form == ingForm && i == 0 && len(p) > 1 && !p.has(job) {
			return true
		}
	}
	return p.words() > 4
}

// claimUse claims that whoever has a value as an attribute uses it, which
// "switched from Vim" and "hates sushi" deny.
func (c *clause) claimUse(out *claims, value phrase) {
	owner := *c
	owner.subject = nil
	if at := c.subject.index(possessive); at < len(c.subject) {
		owner.subject = c.subject[:at+1]
	}
	verb := idUse
	if c.subject.find(idFavorite) < len(c.subject) {
		verb = idPrefer
	}
	owner.holds(out, verb, value.bag(0), false)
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

// claimRole reads "uses npm as its package manager" and "prefers Ruby for scripts".
func (c *clause) claimRole(out *claims) {
	value := c.rest.core()
	if len(value) == 0 || len(value) >= len(c.rest)-1 || value.has(typed) {
		return
	}
	by, role := c.rest[len(value)].id, c.rest[len(value)+1:]
	tool := value.words() <= 2 && (c.named(value) || value.has(versioned) || len(value) == 1 && value[0].has(unlisted) && value[0].form == baseForm)
	if by == idAs || by == idFor && tool && (c.verb.id == idPrefer || c.instruction || c.changed || !c.personal() || c.subject.words() == 0 && c.verb.form == baseForm || role.head().form != baseForm) {
		c.claimValue(out, c.topic()+role.bag(0), role.head().id, value)
	}
}

// claimVariety reads "prefers oat milk" as which milk is preferred. A word of a
// closed set is left to that set: a morning flight can also be a direct one.
func (c *clause) claimVariety(out *claims) {
	core := c.rest.core()
	if c.verb.id != idPrefer || len(core) < 2 || len(core) > 3 || len(c.rejected) > 0 {
		return
	}
	variety := core[:len(core)-1]
	if !variety.has(functionWord|adjective|opposites|choices|typed|numeral|verb) && !core.has(numeral) {
		c.claimValue(out, c.topic()+idPrefer+c.rest[len(variety):].bag(0), 0, variety)
	}
}

// claimManner reads "prefers invoices by post" and "write dates as DD/MM/YYYY".
func (c *clause) claimManner(out *claims) {
	object := c.rest.core()
	if len(object) == 0 || len(object) >= len(c.rest)-1 || c.verb.id == idUse || c.verb.has(gathering) {
		return
	}
	by, manner := c.rest[len(object)].id, c.rest[len(object)+1:]
	if len(manner) > 2 || manner.has(functionWord|typed|numeral) {
		return
	}
	if by == idOf("by") || by == idOf("via") || by == idAs || by == idIn && c.verb.id == idPrefer && !manner.has(choices|opposites) {
		c.claimValue(out, c.topic()+object.bag(0)+mix(by), 0, manner)
	}
}

// claimOption reads "is on the Pro plan" and "deploy from the main branch".
func (c *clause) claimOption(out *claims) {
	n := len(c.rest)
	which := c.rest.at(n - 2)
	if (n == 2 || c.rest.at(n-3).has(definite|preposition) || c.rest.at(n-3).has(indefinite) && c.verb.has(choosing)) && c.kinds[c.rest[n-1].id] == idOf("variety") && which.content() && !which.has(typed|numeral) && (!which.has(adjective) || c.verb.has(choosing)) && !c.verb.has(gathering) && c.verb.id != idHave {
		slot := c.topic() + c.rest[:n-2].bag(0) + c.rest[n-1].id
		if !c.verb.has(light | choosing) {
			slot += c.verb.id
		}
		out.add(claim{slot: slot + mix(saltKind), kind: exact, value: which.id, denied: c.denied})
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

// claimValue claims words as the value of a slot. Places are claimed level by
// level, since one lives in Lisbon and in Portugal.
func (c *clause) claimValue(out *claims, slot, attribute uint64, value phrase) {
	if attribute != idCity && attribute != idOf("hometown") && attribute != idOf("birthplace") && attribute != idOf("office") {
		out.add(claim{slot: slot, kind: wording, value: value.signature(), denied: c.denied})
		return
	}
	var town uint64
	for i := range value {
		switch t := &value[i]; {
		case t.has(place):
			out.add(claim{slot: slot + mix(uint64(t.class&place)), kind: wording, value: signatureOf(t.id), denied: c.denied})
		case t.has(capital|code) || c.caseless && t.content():
			town |= signatureOf(t.id)
		}
	}
	if value.has(numeral | quantity) {
		slot += idAddress - attribute
		town = value.signature()
	}
	if town != 0 {
		out.add(claim{slot: slot, kind: wording, value: town, denied: c.denied})
	}
}

// claimRelations claims the attributes that the verb gives with each of its
// prepositions ("works as a nurse at Northwind"), and reports whether any did.
func (c *clause) claimRelations(out *claims) bool {
	type found struct {
		attribute uint64
		value     phrase
	}
	var all [3]found
	var qualifiers uint64
	n := 0
	verb, passive, rest := c.verb.id, c.passive, c.rest
	if verb == idBe && rest.at(0).has(states) && rest.at(1).has(preposition) {
		verb, passive, rest = rest[0].id, true, rest[1:] // "is married to"
	}
	for len(rest) > 0 {
		var by uint64
		start := 0
		if rest[0].has(preposition) {
			by, start = rest[0].id, 1
		}
		end := start + rest[start:].index(preposition)
		for rest.at(end).id == idOfPrep {
			end += 1 + rest[end+1:].index(preposition) // "the Bank of Ireland"
		}
		value := rest[start:end]
		r, ok := c.relation(verb, by, passive)
		if (verb == idOf("go") || verb == idOf("attend") || verb == idBe && by == idAt) && c.personal() && c.hasKind(value, idSchool) {
			r, ok = relation{attribute: idSchool, named: true}, true
		}
		if verb == idWork && by == idIn && c.hasKind(value, idOf("industry")) {
			r, ok = relation{attribute: idOf("industry")}, true
		}
		if verb == idOf("study") && by == 0 && c.hasKind(rest, idSchool) {
			r, ok = relation{attribute: idOf("major")}, true
		}
		switch {
		case ok && n < len(all) && value.words() > 0 && !value.has(moment|label) && (c.named(value) || !r.named && !describes(value) && !value.has(quantity)):
			all[n] = found{r.attribute, value}
			n++
		case by != idWith && (by != idIn || n == 0 || !c.named(value)) && (by != 0 || !value.has(opposites)):
			qualifiers += rest[:end].bag(0)
		}
		rest = rest[end:]
	}
	for _, f := range all[:n] {
		slot := c.topic() + qualifiers
		if f.attribute != idCall || len(c.subject) == 0 {
			slot += f.attribute
		}
		c.claimValue(out, slot, f.attribute, f.value)
	}
	return n > 0 && verb != idOf("drive")
}

func (c *clause) relation(verb, by uint64, passive bool) (relation, bool) {
	if verb == idBe && by == idWith && (c.personal() || c.verbless) {
		return relation{}, false
	}
	if verb == idBe && (by == idIn || by == idAt) && !c.personal() && !c.verbless {
		return relation{attribute: idCity, named: true}, true // where a person is, is passing
	}
	r, ok := c.relations[relationKey(verb, by, passive)]
	if r.attribute == idOf("host") && by != idOn && c.personal() && !c.instruction && c.verb.form != baseForm {
		return r, false // people run in parks
	}
	return r, ok
}
