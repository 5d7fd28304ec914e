package conflict

import "math"

// claimTyped claims the amounts, dates and times of the predicate. The slot is
// the bag of all other words, so their order and the small words between them
// do not matter.
func (c *clause) claimTyped(out *claims) {
	if c.verb.has(gathering) && c.verb.id != idLike && c.verb.id != idOf("listen") && c.period == 0 && !c.rest.has(label) || c.verbless && len(c.subject) == 0 && c.rest.find(idAge) == len(c.rest) {
		return
	}
	if !c.rest.has(typed) && c.period == 0 {
		return
	}
	frame := c.attributeSlot(c.subject) + c.rest.bag(typed)
	switch v := c.verb; {
	case v.id == idOf("make") && (c.rest.at(0).dimension.isMoney() || c.rest.words() == 0 && c.period != 0):
		frame += idOf("earn")
	case v.id == idOf("charge") && c.personal():
		frame += idOf("rate")
	case !v.has(light|choosing) && v.id != idLike && (v.id != idLeave || c.personal()):
		frame += v.id
	}
	values := c.rest.bag(0) - c.rest.bag(typed)
	for i := range c.rest {
		t := &c.rest[i]
		others := frame + values - c.rest.term(i)
		switch {
		case t.has(quantity):
			c.claimAmount(out, others, i)
		case t.has(label) && !c.verbless && c.verb.id != idLike && (c.verb.id != idHave || c.rest.at(i+1).content()) && (!c.verb.has(gathering) || !c.personal()):
			out.add(claim{slot: others, kind: wording, value: t.value, denied: c.denied})
		}
	}
	if c.rest.has(quantity) {
		return
	}
	if c.period != 0 && !c.denied && !c.verbless && !c.rest.has(moment) {
		c.claimRate(out, frame+values, 1)
	}
	if c.rest.has(moment) && c.verb.id != idLike {
		c.claimMoment(out, frame+values-(c.rest.bag(0)-c.rest.bag(moment)))
	}
}

func (c *clause) claimAmount(out *claims, frame uint64, i int) {
	t := &c.rest[i]
	measures := t.dimension
	switch {
	case c.rest.at(i-1).has(indefinite) && !c.rest[i:].head().has(attribute):
		return // "has a 6-year-old son" may have another
	case c.verb.id == idLike && t.dimension == count, c.verbless && t.dimension == count && c.rest.at(i-1).has(preposition):
		return
	case t.dimension == times && c.period != 0:
		c.claimRate(out, frame, t.number)
		return
	case c.verb.id == idBe && c.rest.words() == 0 && i == 0 && c.personal():
		switch t.dimension { // "Sam is 34", "I am 180 cm"
		case count, duration:
			if len(c.subject) == 0 || c.subject.head().has(person) || t.dimension == count {
				frame += idAge
			}
		case length:
			frame += idHeight
		case mass:
			frame += idWeigh
		}
	}
	if counted := c.rest.at(i + 1); measures == count && c.verb.id == idBe && c.subject.has(attribute|several) && i == len(c.rest)-2 && counted.content() {
		// "The limit is 80" meets "the limit is 120 characters".
		frame, measures = frame-c.rest[i+1:].bag(0), countOf(counted.id)
	}
	out.add(claim{
		slot: frame, kind: measured, denied: c.denied, dimension: measures,
		value:  amount{float32(t.number), t.unit}.pack(),
		period: uint8(math.Ceil(4 * math.Log2(c.period+1))), // a small number for each length of period
	})
}

// claimRate claims how often a thing happens, as times an hour.
func (c *clause) claimRate(out *claims, frame uint64, repeats float64) {
	out.add(claim{slot: frame + mix(saltRate), kind: measured, denied: c.denied, value: amount{float32(repeats / c.period), float32(c.period)}.pack()})
}

// claimMoment claims when a thing is. An occasion has one date, but a person's
// habit may have many days: those say which occasion is meant.
func (c *clause) claimMoment(out *claims, frame uint64) {
	var w when
	for i := range c.rest {
		if c.rest[i].has(moment) {
			w = w.merge(unpackWhen(c.rest[i].value))
		}
	}
	first := c.rest.index(moment)
	described := c.rest[:first].words()
	switch {
	case c.verbless && (!c.rest[0].has(preposition) && !c.subject.head().has(attribute) || c.subject.words() < 2 && !c.subject.has(attribute) && w.minute == 0):
		return // a diary's heading
	case c.verb.id == idHave && described < 2 && c.rest.has(indefinite):
		return // one meeting of many
	case c.changed, c.verb.id == idBorn, c.verb.id == idHave && c.rest.has(indefinite):
	case c.verb.id == idBe && c.rest[:first].bag(weak|attribute) == 0 && len(c.subject) > 0:
	case c.verb.id != idBe && !c.personal() && c.verb.id != idOf("close") && c.verb.id != idOf("open"):
	case w.day != 0 && c.verb.id != idBe, w.year != 0 && c.verb.id != idBe && described == 0, c.verb.id == idIntend && w.weekdays == 0:
	case w.minute != 0:
		frame += when{year: w.year, month: w.month, day: w.day, weekdays: w.weekdays}.pack()
	default:
		return
	}
	out.add(claim{slot: frame, kind: timing, value: w.pack(), denied: c.denied})
}
