package conflict

// Salts that keep the kinds of slot apart.
const (
	saltHolds uint64 = iota + 1
	saltPair
	saltSet
	saltKind
	saltRate
)

// claim adds all that the clause claims.
func (c *clause) claim(out *claims) {
	if c.ceased {
		c.claimEnd(out)
		return
	}
	if c.verb.id == idBe {
		c.uninvert()
	}
	c.claimImplied(out)
	c.claimChoice(out)
	valued := c.verb.id == idBe && c.claimAttribute(out)
	valued = c.claimRelations(out) || valued
	c.claimTyped(out)
	c.claimAlternatives(out)
	if !valued {
		c.claimSense(out)
	}
	c.claimRejected(out)
}

// topic hashes whom or what the clause is about.
func (c *clause) topic() uint64 { return c.subject.bag(0) + c.context }

// holds claims or denies that the subject stands in a verb's relation to an object.
func (c *clause) holds(out *claims, verb, object uint64, denied bool) {
	out.add(claim{slot: mix(c.topic()+saltHolds) + verb + object, denied: denied})
}

// denyValue denies a value of the subject's attribute, or with no words, any value.
func (c *clause) denyValue(out *claims, attribute uint64, value phrase) {
	out.add(claim{slot: c.topic() + attribute, kind: wording, value: value.core().signature(), denied: true})
}

// claimSense claims the clause as a whole, for its denial to meet.
func (c *clause) claimSense(out *claims) {
	v := c.verb
	switch whole := c.rest.bag(quantity); {
	case c.rest.words() == 0 && (v.id == idBe || v.id == idHave || v.id == idLike || v.id == idKnow || v.has(choosing)):
		if c.rest.has(moment) && !c.denied && len(c.subject) > 0 {
			c.holds(out, idBe, 0, false) // it is on, until it is cancelled
		}
	case !c.denied:
		c.holds(out, v.id, whole, false)
		c.claimObject(out)
		c.claimList(out)
	case !c.rest.has(quantity) && c.period == 0:
		c.holds(out, v.id, whole, true)
		if v.id == idLike || v.id == idWant || v.id == idUse && c.instruction {
			c.holds(out, idPrefer, whole, true)
			c.holds(out, idWant, whole, true)
		}
		if v.id == idWant {
			c.holds(out, idUse, whole, true)
			c.holds(out, idLike, whole, true)
		}
	}
}

// claimObject affirms without qualifiers what is affirmed with them: who drinks
// black coffee at breakfast drinks coffee. A denial says no more than its words.
func (c *clause) claimObject(out *claims) {
	v, object := c.verb, c.object()
	if v.id != idBe || c.rest.at(0).has(indefinite) {
		c.holds(out, v.id, object.bag(quantity), false)
	}
	if v.has(gathering) || v.id == idBe || v.id == idIntend || v.id == idPrefer {
		return // one may like smoked fish and not like fish
	}
	if object.has(states) {
		return // vegan bacon is no bacon
	}
	head := object.head()
	kind, ok := c.kinds[head.id]
	if object.words() == 2 && (ok || !head.has(several)) {
		c.holds(out, v.id, head.id, false)
	}
	if ok {
		c.holds(out, v.id, kind, false)
	}
}

// claimList affirms each item of "is allergic to nuts, eggs and shellfish".
func (c *clause) claimList(out *claims) {
	start := c.rest.index(conjunction | comma)
	if !c.rest.has(conjunction) || c.rest[start:].has(preposition) {
		return
	}
	for start > 0 && !c.rest[start-1].has(preposition) {
		start--
	}
	lead := c.rest[:start].bag(quantity)
	for items := c.rest[start:]; len(items) > 0; {
		end := items.index(conjunction | comma)
		if end > 0 {
			c.holds(out, c.verb.id, lead+items[:end].bag(quantity), false)
		}
		items = items[min(end+1, len(items)):]
	}
}

// object returns the verb's object without amount, manner or name.
func (c *clause) object() phrase {
	p := c.rest
	for p.at(0).has(quantity|indefinite) || p.at(0).id == idOfPrep || p.at(0).id == idTo {
		p = p[1:]
	}
	p = p[:p.index(preposition|comma|conjunction|moment)]
	if last := p.at(len(p) - 1); last.has(opposites) && (len(p) > 1 || last.has(adjective)) {
		p = p[:len(p)-1] // "speaks German fluently"
	}
	return p[:p.find(idCall)] // "a dog named Rex"
}
