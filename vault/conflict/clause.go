package conflict

import "slices"

// clause is a simple sentence taken apart. The owner is the empty subject, so
// "I", "the user" and no subject at all are one.
type clause struct {
	*lexicon
	subject, rest phrase
	verb          token // a copula where the text has no verb
	// rejected is what the clause sets against its object: "over spaces", "from Vim".
	rejected phrase

	inherited phrase // the subject of the clause that this one continues
	context   uint64 // what earlier sentences were about
	period    float64

	denied, changed, ceased, passive bool
	verbless, labelled               bool // "Dentist on Tuesday"; "Timezone: UTC"
	implied, hasSubject              bool
	instruction                      bool
	caseless                         bool
}

// parse fills the clause, and reports false for one that says nothing certain
// about the present.
func (c *clause) parse(p phrase) bool {
	p = p[:p.index(reason)]
	if p.has(hedge) {
		return false
	}
	history := p.has(earlier)
	if p = c.strip(c.heading(p)); len(p) == 0 {
		return false
	}
	if at := p.index(comma); p[0].has(preposition) && at < len(p) {
		rotate(p, at+1) // "In Go, use tabs"
		p = p[:len(p)-1]
	}
	if !c.split(p) {
		return false
	}
	c.hasSubject = true
	present := c.resolveVerb()
	if c.rest.find(idTo) == len(c.rest) {
		c.verb.class &^= changing // "releases are cut from main"
	}
	c.takeRejected()
	if c.verb.has(changing) {
		return !c.denied && c.rewriteChange()
	}
	return c.ceased || present && !history
}

// heading deals with the words before a colon. Before a sentence they are its
// topic; before anything else they name the attribute whose value follows.
func (c *clause) heading(p phrase) phrase {
	at := p.index(colon)
	if at == 0 || at == len(p) {
		return p
	}
	title, body := p[:at], p[at+1:]
	v := findVerb(body)
	sentence := v < len(body) && len(body) > 1 && !body[v].has(capital|attribute) || body.has(self|mine|copula)
	switch {
	case findVerb(title) < len(title) && title.has(copula):
		return slices.Delete(p, at, at+1)
	case len(title) == 1 && title[0].has(several) && sentence:
		return body
	case sentence && !title.has(sole) && !title.head().has(attribute):
		c.subject = append(c.subject, title...)
		return body
	}
	c.labelled = true
	p[at] = token{id: idBe, class: verb | copula | light}
	return p
}

// strip removes the words that only set the clause's sense, and notes them.
func (c *clause) strip(p phrase) phrase {
	out, finite := p[:0], false
	for i, t := range p {
		switch {
		case t.has(denial) && len(out) > 1 && out[len(out)-1].has(comma|conjunction) && i+1 < len(p):
			out[len(out)-1] = token{class: rival} // "spaces, not tabs"
		case t.has(denial | now):
			c.denied = c.denied != t.has(denial)
			c.changed = c.changed || t.has(now)
		case t.has(period):
			c.period = t.number
		case t.has(filler|earlier) && (!t.has(capital) || i == 0):
			finite = finite || t.has(auxiliary) && len(out) > 0
		default:
			if finite && t.has(verb) && t.form == baseForm {
				t.form = sForm // "will start" is as surely a verb as "starts"
			}
			out, finite = append(out, t), false
		}
	}
	return out
}

// findVerb returns the position of the main verb, or len(p). Many verbs are
// also nouns, so what stands around one decides.
func findVerb(p phrase) int {
	be := p.index(copula)
	if sub := p.index(qualifier); sub < be && p[sub:be].has(self|pronoun|definite|mine) {
		be = len(p) // "Ask before the build is run"
	}
	if be < len(p) && p.at(be-1).id == idHave {
		be-- // "has been"
	}
	for i := range p {
		t, before := &p[i], p.at(i-1)
		switch {
		case i == be, before.has(self) && i <= 2 && !t.has(functionWord) && (be == len(p) || t.has(verb)):
			return i
		case !t.has(verb) && (t.form != pastForm || !t.has(unlisted)), t.has(capital | possessive), before.has(determiner | preposition | sole):
		case be < len(p):
			if i > 0 && t.form == sForm && i+1 < be && !p[i+1].has(preposition) && t.has(gathering|choosing) {
				return i // "Sam thinks it is"
			}
		case i == 0:
			if next := p.at(1); !t.has(attribute) || !next.has(typed|changing|code) || t.form == sForm {
				if !next.has(verb) || next.form == baseForm || next.form == ingForm || t.has(gathering|choosing|ceasing) || next.has(noun) && !t.has(noun|attribute) || t.form == sForm && !t.has(attribute) && next.form == sForm && len(p) == 2 {
					return 0
				}
			}
		case t.form == sForm, t.form == pastForm, t.form == baseForm && (before.form == sForm || before.has(project|person) && !t.has(attribute|noun)):
			return i
		}
	}
	return len(p)
}

// split divides the clause at its verb.
func (c *clause) split(p phrase) bool {
	at := findVerb(p)
	subject := p[:at]
	switch {
	case at < len(p):
		c.verb, c.rest = p[at], p[at+1:]
	case c.denied && p[0].form == sForm && !p.has(typed):
		subject, c.rest, c.verb = nil, p, token{id: idUse, class: verb | choosing} // "No emojis"
	default:
		at = p.index(typed | code)
		for at > 0 && at < len(p) && p[at-1].has(preposition|definite) {
			at--
		}
		if at == len(p) && p[0].has(adjective|states|opposites|job|unlisted) && p.words() <= 3 && !p.has(numeral) {
			at = 0 // "Vegetarian", "Allergic to nuts"
		}
		subject, c.rest, c.verbless = p[:at], p[at:], true
		c.verb = token{id: idBe, class: verb | copula | light}
	}
	if subject.has(pronoun) || subject.at(0).has(indefinite|conjunction) || subject.words() == 1 && subject.has(mine) && subject.head().has(several) && subject.head().form == baseForm {
		return false
	}
	c.implied = len(subject) == 0 && len(c.subject) == 0
	c.instruction = c.implied && c.verb.form == baseForm && !c.verbless
	if c.implied {
		subject = c.inherited
	}
	for _, t := range subject {
		if !t.has(self) {
			c.subject = append(c.subject, t)
		}
	}
	if c.subject.words() == 0 && !c.subject.has(typed) {
		c.subject = c.subject[:0]
	}
	return true
}

// advance makes the next token the verb.
func (c *clause) advance() { c.verb, c.rest = c.rest[0], c.rest[1:] }

// resolveVerb steps over auxiliaries to the verb that carries the meaning, and
// reports whether it speaks of the present.
func (c *clause) resolveVerb() bool {
	present := c.verb.form != pastForm
	for len(c.rest) > 0 {
		next := &c.rest[0]
		participle := next.form == pastForm && !next.has(capital) && next.has(verb|unlisted) ||
			next.form == baseForm && next.has(verb) && !next.has(attribute|capital) && c.rest.at(1).has(preposition) && !c.personal() // "is run", "is set"
		switch id := c.verb.id; {
		case id == idGet && next.has(states), id == idBecome && !c.rest.has(moment):
			c.verb, c.changed, present = token{id: idBe, class: verb | copula | light}, true, true
			continue
		case id == idBe && next.has(indefinite) && c.rest.at(1).has(verb) && (c.rest[1].id == idLike || len(c.rest) == 2 && c.personal()):
			c.rest = c.rest[1:] // "is a fan of", "is a smoker"
		case id == idBe && next.has(verb) && !next.has(capital) && (next.form == ingForm || next.id == idLike || next.id == idBe):
		case id == idBe && participle && !c.labelled && !next.has(states|opposites|adjective):
			c.passive, present = true, present || next.id == idBorn
		case id == idHave && participle && len(c.rest) > 1 && next.has(verb):
			present = c.denied || next.id == idGet || next.id == idBe && (c.rest[1].form == ingForm || c.rest[1].has(states|light))
		case id == idStart && next.form == ingForm && next.has(verb):
			c.changed, present = true, !c.rest.has(moment)
		case c.verb.has(ceasing) && (next.form == ingForm || next.id == idOn && c.rest.at(1).form == ingForm):
			if next.id == idOn {
				c.rest = c.rest[1:]
			}
			c.advance()
			c.ceased, c.denied = !c.denied, !c.denied
			return c.ceased
		case (id == idOf("decide") || id == idWant) && next.id == idTo:
			c.verb, c.rest, present = token{id: idIntend, class: verb}, c.rest[1:], present || id != idWant
			continue
		case id == idIntend && next.id == idBe, c.verb.has(choosing|gathering) && next.id == idTo && c.rest.at(1).id == idBe:
			at := c.rest.find(idBe) + 1
			if how := c.rest.at(at); how.id == idCall || how.form == pastForm && c.rest.at(at+1).id == idAs {
				c.verb, c.rest = token{id: idCallMe, class: verb}, c.rest[at+1:] // "to be addressed as"
			}
			return present
		default:
			return c.settleVerb(present)
		}
		c.advance()
	}
	return c.settleVerb(present)
}

// settleVerb turns the verbs that deny another into that denial.
func (c *clause) settleVerb(present bool) bool {
	switch v := c.verb; {
	case v.has(opposed):
		c.verb.id, c.denied = idLike, !c.denied
		return present && c.denied // not hating is not liking
	case v.id == idBe && len(c.rest) == 1 && c.rest[0].id == idOn:
		c.rest[0] = c.lookup("enable").token(0)
	case v.id == idOf("die"):
		c.verb, c.rest = token{id: idBe, class: verb | copula | light}, append(c.rest[:0], c.lookup("dead").token(0))
		return true
	case v.id == idOf("break_up_with"):
		c.ceased = !c.denied
		return false
	case v.id == idHave && c.rest.at(0).id == idOf("experience") && c.rest.at(1).has(preposition):
		c.verb, c.rest = token{id: idKnow, class: verb | gathering}, c.rest[2:]
	case c.takesJob():
		c.verb = token{id: idWork, class: verb}
		return !c.rest.has(moment)
	case v.id == idStand && c.denied:
		c.verb.id = idLike
	case v.id == idBorn:
		c.passive = true
		return true
	case v.id == idOf("quit") && c.rest.at(0).id == idTo:
		c.verb.class = verb | changing // "dropped to 4%"
	case v.has(ceasing), v.id == idLeave && v.form == pastForm && c.personal() && !c.rest.at(0).has(preposition):
		c.ceased = !c.denied && !c.rest.at(0).has(indefinite|quantity)
		c.denied = true
		return false
	case v.id == idTurn && c.rest.at(0).has(quantity):
		c.verb = token{id: idBe, class: verb | copula | light}
		return !c.rest.has(moment)
	case v.form == pastForm && c.implied && c.rest.at(0).has(preposition):
		// A note such as "Based in Leeds" has lost its "is".
		c.passive = !v.has(light) && c.relations[relationKey(v.id, c.rest[0].id, true)].attribute == idCity
		return c.passive
	}
	return present
}

// takesJob reads "started a new job at Hooli" and "joined Hooli as a tester"
// as working there, and leaves only the place and the role in the predicate.
func (c *clause) takesJob() bool {
	switch core := c.rest.core(); {
	case c.verb.id == idOf("join") && core.has(capital) && c.rest.at(len(core)).id == idAs:
		c.rest = slices.Insert(c.rest, 0, token{id: idAt, class: preposition})
	case core.head().id == idJob && len(core) < len(c.rest) && (c.verb.form != pastForm && c.verb.id == idHave || core.has(weak) && c.verb.has(light)):
		c.rest = c.rest[len(core):]
	default:
		return false
	}
	return true
}

// takeRejected moves "over spaces" or "instead of npm" out of the predicate.
func (c *clause) takeRejected() {
	at := c.rest.index(rival)
	if at == len(c.rest) && c.verb.id == idPrefer {
		if at = c.rest.find(idOver); at == len(c.rest) && len(c.rest) > 2 && c.rest[0].id != idTo {
			at = c.rest.find(idTo)
		}
	}
	if c.verb.has(changing) {
		at = c.rest.find(idFrom)
	}
	if at >= len(c.rest)-1 {
		return
	}
	size := 2 + len(c.rest[at+2:].core())
	rotate(c.rest[at:], size)
	end := len(c.rest) - size
	c.rest, c.rejected = c.rest[:end], c.rest[end+1:]
}

// rewriteChange turns a change into the state that it leaves: "moved to
// Bristol" into "lives in Bristol", "rent rose to $900" into "rent is $900".
func (c *clause) rewriteChange() bool {
	to := c.rest.find(idTo)
	if to >= len(c.rest)-1 {
		return false
	}
	object, value := c.rest[:to], c.rest[to+1:]
	if c.personal() && object.words() == 0 && value.has(moment) {
		if w := unpackWhen(value[value.index(moment)].value); w.year != 0 || c.verb.form != pastForm {
			return false // a move with a year may be one of many, long ago
		}
		value = value[:len(value.core())]
	}
	c.changed, c.passive, c.rest = true, false, value
	switch {
	case object.words() > 0 || !c.personal() && !c.subject.head().has(project) || value.core().has(typed) || c.verb.id == idRename:
		c.subject = append(c.subject, object...)
		c.verb = token{id: idBe, class: verb | copula | light}
	case c.verb.id == idMove && c.personal() && !value.core().has(choices):
		if c.verb.form != pastForm {
			return false // still to come
		}
		c.verb = token{id: idLive, class: verb}
		c.rest = append(append(object[:0], token{id: idIn, class: preposition}), value[:value.index(preposition)]...)
	default:
		c.verb = token{id: idUse, class: verb | choosing}
	}
	return true
}

// personal reports whether the subject is the owner or another person.
func (c *clause) personal() bool {
	head := c.subject.head()
	return len(c.subject) == 0 || head.has(person) ||
		head.has(unlisted) && !head.has(noun) && head.has(capital|initial) && !c.subject.has(definite|mine|possessive) && !c.verbless && !c.labelled
}
