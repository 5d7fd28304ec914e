package conflict

// claimChoice claims what the clause picks from alternatives that no list holds.
func (c *clause) claimChoice(out *claims) {
	c.claimOption(out)
	if c.verb.has(choosing) {
		c.claimRole(out)
		c.claimVariety(out)
	}
	if c.verb.has(choosing) || c.instruction {
		c.claimManner(out)
	}
}

// claimRole reads "uses npm as its package manager" and "prefers Ruby for scripts".
func (c *clause) claimRole(out *claims) {
	value := c.rest.core()
	if len(value) == 0 || len(value) >= len(c.rest)-1 || value.has(typed) {
		return
	}
	by, role := c.rest[len(value)].id, c.rest[len(value)+1:]
	// A person uses many things "for work", but one "for testing".
	exclusive := c.verb.id == idPrefer || c.changed || !c.personal() || c.verb.form == baseForm || role.head().form != baseForm
	if by == idAs || by == idFor && exclusive && c.namesTool(value) {
		c.claimValue(out, c.topic()+role.bag(0), role.head().id, value)
	}
}

func (c *clause) namesTool(p phrase) bool {
	unknownWord := len(p) == 1 && p[0].has(unlisted) && p[0].form == baseForm
	return p.words() <= 2 && (c.named(p) || p.has(versioned) || unknownWord)
}

// claimOption reads "is on the Pro plan" and "wants a playful tone".
func (c *clause) claimOption(out *claims) {
	n := len(c.rest)
	if n < 2 || c.verb.has(gathering) || c.verb.id == idHave || c.kinds[c.rest[n-1].id] != idOf("variety") {
		return
	}
	before, which := c.rest.at(n-3), &c.rest[n-2]
	picked := before.has(definite) || !before.content() && (c.verb.has(choosing) || !which.has(adjective) && !before.has(indefinite))
	if !picked || !which.content() || which.has(typed|numeral) {
		return
	}
	slot := c.topic() + c.rest[:n-2].bag(0) + c.rest[n-1].id + mix(saltKind)
	if !c.verb.has(light | choosing) {
		slot += c.verb.id
	}
	out.add(claim{slot: slot, kind: exact, value: which.id, denied: c.denied})
}

// claimVariety reads "prefers oat milk" as which milk is preferred. A word of a
// closed set is left to that set: a morning flight can also be a direct one.
func (c *clause) claimVariety(out *claims) {
	core := c.rest.core()
	if c.verb.id != idPrefer || len(core) < 2 || len(core) > 3 || len(c.rejected) > 0 {
		return
	}
	variety := core[:len(core)-1]
	if !variety.has(functionWord|adjective|opposites|choices|typed|numeral|code|verb) && !core.has(numeral) {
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
	if by == idBy || by == idOf("via") || by == idAs || by == idIn && c.verb.id == idPrefer && !manner.has(choices|opposites) {
		c.claimValue(out, c.topic()+object.bag(0)+mix(by), 0, manner)
	}
}
