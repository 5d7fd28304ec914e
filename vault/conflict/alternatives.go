package conflict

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

// picks reports whether the clause picks c.rest[i] to the exclusion of the
// other members of its set.
func (c *clause) picks(strength class, i int) bool {
	first := c.rest[:i].words() == 0
	trailing := !first && i == len(c.rest)-1
	ofAttribute := c.rest.at(i + 1).has(attribute)
	switch v := c.verb; {
	case strength == states:
		return v.id == idBe && first
	case v.id == idLike: // "likes dark mode" and "likes steak rare" pick; "likes long walks" does not
		return ofAttribute || strength == opposites && trailing
	case strength == choices:
		return c.picksChoice(i, first)
	case v.id == idBe: // but not "is available on Android"
		return first || !c.rest[i-1].has(preposition) || !c.rest[:i].has(adjective)
	case v.id == idOf("run") && c.rest.at(i-1).id == idOn:
		return false // a program runs on many systems
	case v.id == idHave:
		return !c.rest.has(indefinite) || c.rest.has(attribute)
	default:
		return !v.has(gathering) || trailing && c.rest[i].form == baseForm
	}
}

// picksChoice is picks for the sets of which a person can have several at once,
// such as languages and tools.
func (c *clause) picksChoice(i int, first bool) bool {
	before := c.rest.at(i - 1)
	switch v := c.verb; {
	case v.id == idBe:
		head := c.subject.head()
		single := head.form != sForm && !head.has(several) || c.subject.has(attribute) || before.has(preposition) && c.rest[i].has(capital)
		return first && single && !c.verbless && (i == 0 || !c.personal())
	case v.id == idPrefer:
		return len(c.rejected) == 0
	case v.id == idHave:
		return c.rest.at(i+1).has(attribute) && !c.rest.has(indefinite)
	case v.id == idIntend, v.has(gathering):
		return false
	case v.id == idWant:
		return c.rest.words() > 1 && !c.rest.has(indefinite)
	case v.id == idOf("commute"), before.id == idBy:
		return true
	case v.has(choosing):
		return c.instruction || !c.personal() || c.changed || c.rest.words() > 1
	case c.instruction:
		return !first || before.has(preposition)
	}
	return !c.personal() && before.has(preposition)
}
