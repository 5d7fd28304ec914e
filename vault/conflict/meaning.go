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
	valued := c.claimAttribute(out)
	valued = c.claimRelations(out) || valued
	c.claimTyped(out)
	c.claimOption(out)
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

// claimSense claims the clause as a whole, for a later denial to meet. What is
// affirmed with qualifiers is also affirmed without: who drinks coffee at
// breakfast drinks coffee. A denial says no more than its words.
func (c *clause) claimSense(out *claims) {
	if c.denied && (c.rest.has(quantity) || c.period != 0) || c.verbless && !c.denied && len(c.subject) > 0 && !c.rest.has(moment) {
		return
	}
	if c.verb.id == idBe && c.rest.words() == 0 && c.rest.has(quantity) {
		return
	}
	if c.verb.id == idBe && c.rest.words() == 0 && c.rest.has(moment) && !c.denied {
		c.holds(out, idBe, 0, false) // it is on, until it is cancelled
		return
	}
	whole := c.rest.bag(quantity)
	c.holds(out, c.verb.id, whole, c.denied)
	if c.denied {
		switch c.verb.id {
		case idLike:
			c.holds(out, idPrefer, whole, true)
			c.holds(out, idWant, whole, true)
		case idWant:
			c.holds(out, idUse, whole, true)
			c.holds(out, idLike, whole, true)
			c.holds(out, idPrefer, whole, true)
		case idUse:
			if c.instruction {
				c.holds(out, idWant, whole, true)
				c.holds(out, idPrefer, whole, true)
			}
		}
		return
	}
	object := c.rest
	for len(object) > 0 && (object[0].has(quantity|indefinite) || object[0].id == idOfPrep || object[0].id == idTo) {
		object = object[1:]
	}
	core := object[:object.index(preposition|comma|moment)]
	if n := len(core); n > 0 && core[n-1].has(opposites) && (n > 1 || core[0].has(adjective)) {
		core = core[:n-1] // "speaks German fluently"
	}
	if at := core.find(idCall); at < len(core) {
		core = core[:at] // "a dog named Rex"
	}
	if and := core.index(conjunction); and < len(core) {
		c.holds(out, c.verb.id, core[and:].bag(quantity), false)
		core = core[:and]
	}
	if c.verb.id != idBe || c.rest.at(0).has(indefinite) {
		c.holds(out, c.verb.id, core.bag(quantity), false)
	}
	if kind, ok := c.kinds[core.head().id]; ok && !c.verb.has(gathering) {
		c.holds(out, c.verb.id, kind, false)
	}
}

// holdingVerbs are the ways of having a thing that giving it up ends.
var holdingVerbs = [...]uint64{
	idHave, idUse, idPrefer, idIntend, idOf("take"), idOf("drink"), idOf("eat"), idOf("play"),
	idOf("learn"), idOf("drive"), idOf("subscribe"), idOf("attend"), idOf("ride"), idOf("wear"),
}

// claimEnd denies what the clause says has stopped.
func (c *clause) claimEnd(out *claims) {
	object := c.rest
	if object.at(0).has(preposition) && c.verb.has(ceasing) {
		object = object[1:]
	}
	if at := object.index(moment | quantity); at < len(object) && at > 0 && object[at-1].id == idIn || object.at(len(object)-1).dimension == duration {
		object = object[:min(at, len(object))] // when it stopped does not narrow what stopped
		c.rest = object
	}
	if aim := object.core(); aim.head().has(several) && len(aim) < len(object) {
		object = object[len(aim)+1:] // "the plan to start a business"
	}
	bag := object.bag(0)
	if c.verb.id == idOf("break_up_with") {
		for _, who := range [...]uint64{idPartner, idOf("boyfriend"), idOf("girlfriend"), idOf("fiance")} {
			c.denyValue(out, who, object)
		}
		return
	}
	if !c.verb.has(ceasing) && c.verb.id != idLeave {
		c.claimRelations(out)
		c.holds(out, c.verb.id, bag, true)
		c.holds(out, idIntend, c.verb.id+bag, true)
		return
	}
	if bag == 0 {
		if c.passive {
			c.holds(out, idBe, 0, true)
		}
		return
	}
	if name := object[object.index(capital):]; len(name) > 0 {
		c.denyValue(out, idEmployer, name)
	}
	if c.verb.id == idLeave {
		return
	}
	for _, v := range holdingVerbs {
		c.holds(out, v, bag, true)
	}
}

// denyValue denies a value of the subject's attribute, or with no words, any value.
func (c *clause) denyValue(out *claims, attribute uint64, value phrase) {
	out.add(claim{slot: c.topic() + attribute, kind: wording, value: value.core().signature(), denied: true})
}

// claimRejected adds what "A over B", "A instead of B" and "from B to A" say of B.
func (c *clause) claimRejected(out *claims) {
	if len(c.rejected) == 0 || c.denied || c.rejected.has(typed) {
		return
	}
	loser := c.rejected.bag(0)
	if c.verb.id == idPrefer {
		// Tea over coffee and coffee over juice agree, so only the pair is a slot.
		out.add(claim{slot: mix(c.topic()+saltPair) + c.rest.bag(0) + loser, kind: exact, value: loser})
		return
	}
	if c.verb.id != idLive {
		loser += c.rest[len(c.rest.core()):].bag(0)
	}
	c.holds(out, c.verb.id, loser, true)
	if c.changed && (c.verb.id == idUse || c.verb.id == idLive) {
		for _, v := range holdingVerbs {
			c.holds(out, v, loser, true)
		}
	}
}

// claimAlternatives claims the members of closed sets in the predicate. The
// slot is the rest of the clause, so "dark mode" meets "light mode" and never
// "dark chocolate".
func (c *clause) claimAlternatives(out *claims) {
	for i := range c.rest {
		t := &c.rest[i]
		for _, set := range t.sets {
			if set == 0 || !c.picks(c.sets[set], i) {
				continue
			}
			frame, alone := c.frameWithout(set, t.id)
			if alone {
				out.add(claim{slot: frame + mix(saltSet<<8|uint64(set)), kind: exact, value: t.id, denied: c.denied})
			}
		}
	}
	if set := c.verb.sets[0]; set != 0 && c.sets[set] == opposites { // "Enable caching"
		out.add(claim{slot: c.topic() + c.rest.bag(0) + mix(saltSet<<8|uint64(set)), kind: exact, value: c.verb.id, denied: c.denied})
	}
}

// picks reports whether the clause picks c.rest[i] to the exclusion of the
// other members of its set.
func (c *clause) picks(strength class, i int) bool {
	v, first := c.verb, c.rest[:i].words() == 0
	if v.id == idLike {
		// "likes dark mode" and "likes steak rare" pick; "likes long walks" does not.
		return strength != states && c.rest.at(i+1).has(attribute) || strength == opposites && !first && i == len(c.rest)-1
	}
	switch strength {
	case states:
		return (v.id == idBe || v.has(gathering) && c.rest.at(i+1).has(attribute)) && first
	case opposites:
		if v.id == idBe && !first && c.rest[i-1].has(preposition) && c.rest[:i].has(adjective) {
			return false // "is available on Android"
		}
		if v.id == idHave {
			return !c.rest.has(indefinite) || c.rest.has(attribute)
		}
		return !v.has(gathering) || c.rest[i].form == baseForm && i == len(c.rest)-1 && !first
	}
	switch {
	case v.id == idBe:
		return first && !c.verbless && !c.subject.head().has(several) && (i == 0 || !c.personal()) && (c.subject.head().form != sForm || c.subject.has(attribute) || c.rest[i].has(capital))
	case v.id == idPrefer:
		return len(c.rejected) == 0
	case v.id == idIntend, v.has(gathering), v.id == idHave:
		return v.id == idHave && c.rest.at(i+1).has(attribute) && !c.rest.has(indefinite)
	case v.id == idWant:
		return c.rest.words() > 1 && !c.rest.has(indefinite)
	case v.id == idOf("commute"), c.rest.at(i-1).id == idOf("by"):
		return true
	}
	return c.instruction && (v.has(choosing) || !first || c.rest.at(i-1).has(preposition)) ||
		!c.personal() && (v.has(choosing) || c.rest.at(i-1).has(preposition)) ||
		v.has(choosing) && (c.changed || c.rest.words() > 1)
}

// frameWithout hashes the clause without the members of a set, and reports
// whether member is the only one there.
func (c *clause) frameWithout(set uint8, member uint64) (frame uint64, alone bool) {
	rest := c.rest
	if c.sets[set] == states {
		rest = rest.core()
	}
	frame = c.topic() + rest.bag(label)
	if !c.verb.has(choosing|light) && c.verb.id != idLike && c.verb.id != idIntend {
		frame += c.verb.id
	}
	for i := range rest {
		if t := &rest[i]; t.sets[0] == set || t.sets[1] == set {
			if t.id != member {
				return 0, false
			}
			frame -= rest.term(i)
		}
	}
	return frame, true
}
