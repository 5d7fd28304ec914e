package conflict

import "math"

// dimension is what a unit measures. Each currency is one of its own.
type dimension uint8

const (
	count dimension = iota
	duration
	mass
	length
	times
	dollar // the other currencies follow

	currencies = 7
)

var dimensionNames = map[string]dimension{
	"duration": duration, "mass": mass, "length": length, "times": times,
	"dollar": dollar, "euro": dollar + 1, "sterling": dollar + 2, "yen": dollar + 3,
	"rupee": dollar + 4, "franc": dollar + 5, "krona": dollar + 6,
	"volume": 20, "data": 21, "share": 22, "degrees": 23, "energy": 24, "pulse": 25, "dose": 26, "fahrenheit": 27,
}

// countOf makes a dimension of a counted noun, above those of the units.
func countOf(noun uint64) dimension { return dimension(32 + noun%224) }

func (d dimension) isMoney() bool { return dollar <= d && d < dollar+currencies }

// readValues replaces the tokens that spell a date, time, amount or period by
// one token each. A number that identifies a thing ("order 1234") stays a word.
func readValues(p phrase) phrase {
	out := 0
	for i := 0; i < len(p); {
		t, n := p[i], 1
		if t.has(numeral | ordinal | moment | month | weekday | clock | unit | repeats | indefinite | preposition | code) {
			t, n = readValue(p, i)
		}
		// The readers look back, so what precedes the next token must be read already.
		p[i+n-1] = t
		p[out] = t
		out, i = out+1, i+n
	}
	return p[:out]
}

func readValue(p phrase, i int) (token, int) {
	t, next := p[i], p.at(i+1)
	if w, n := readMoment(p, i); n > 0 {
		return w.token(), n
	}
	switch {
	case t.has(repeats):
		return quantityToken(t.number, times, 1), 1
	case next.dimension == duration && (t.id == idPer || t.id == idEvery || t.has(indefinite) && p[:i].has(quantity)):
		return token{class: period, number: next.number}, 2
	case next.dimension == duration && t.has(indefinite):
		return quantityToken(1, duration, next.number), 2
	case t.dimension.isMoney() && next.has(numeral):
		n, size := readNumber(p, i+1)
		if after := p.at(i + 1 + size); after.dimension == t.dimension {
			size++
		} else if after.dimension == length {
			n, size = n*1e6, size+1 // $2m
		}
		return quantityToken(n, t.dimension, 1), 1 + size
	case t.has(numeral):
		return readQuantity(p, i)
	case t.has(ordinal) && (next.has(numbered) || next.dimension == duration && (p.at(i-1).id == idIn || p.at(i-1).has(indefinite))):
		return token{id: t.id, class: label, value: signatureOf(numberID(t.number))}, 1
	case t.has(code) && t.value != 0 && takesLabel(p.at(i-1), &t):
		t.class = label
	}
	return t, 1
}

// readNumber reads "90 k", "two hundred" and "thirty four".
func readNumber(p phrase, i int) (float64, int) {
	n, size := p[i].number, 1
	if next := p.at(i + 1); p[i].lemma != 0 && next.lemma != 0 && next.has(numeral) && n >= 20 && next.number < 10 {
		n, size = n+next.number, 2
	}
	for p.at(i + size).has(scale) {
		n, size = n*p[i+size].number, size+1
	}
	return n, size
}

func readQuantity(p phrase, i int) (token, int) {
	n, size := readNumber(p, i)
	t, before, next := p[i], p.at(i-1), p.at(i+size)
	if before.has(several) && p.at(i+size+1).has(numeral) {
		return t, 1 // "note 17 day 3"
	}
	if next.has(unit) {
		q := quantityToken(n, next.dimension, next.number)
		if more, of := p.at(i+size+1), p.at(i+size+2); more.has(numeral) && of.dimension == next.dimension {
			return quantityToken(q.number+more.number*of.number, next.dimension, 1), size + 3 // 5 feet 10 inches
		}
		if p.at(i+size+1).lemma == idOf("long") {
			size++
		}
		return q, size + 1
	}
	t.id = numberID(n)
	switch {
	case takesLabel(before, &t):
		if t.value == 0 {
			t.value = signatureOf(t.id)
		}
		t.class = label
	case countsAfter(before, next, t.lemma != 0), isForeignCount(p, i), before.has(verb) && isRate(p, i+size):
		t = quantityToken(n, count, 1)
	}
	return t, size
}

// isRate reports whether "a month" or "per week" follows a number, which makes
// it an amount though it has no unit: "saves 500 a month".
func isRate(p phrase, i int) bool {
	return (p.at(i).id == idPer || p.at(i).has(indefinite)) && p.at(i+1).dimension == duration
}

// takesLabel reports whether a number after a word is a value: "port 80", "Go 1.22".
func takesLabel(before, number *token) bool {
	dotted := number.has(code) || number.number != math.Trunc(number.number)
	return before.id != idNumber && (before.has(numbered|versioned) || before.has(capital) && dotted)
}

// countsAfter reports whether a bare number says how many. After a noun it
// says which one instead, unless it is spelled out.
func countsAfter(before, next *token, spelled bool) bool {
	if before.has(copula|functionWord) || before.id == idAge {
		return true
	}
	if before.form == sForm && before.has(unlisted) && next.form == sForm && !next.has(verb) {
		return true // "injects 12 units"
	}
	if !before.has(verb) || before.has(several) {
		return false
	}
	if before.has(light) || before.id == idTurn || before.id == idWeigh {
		return true
	}
	// Many verbs are also nouns ("test 7", "write 12"), so something countable must follow.
	countable := next.form == sForm || next.has(person|noun|adjective|opposites|choices|job|attribute)
	return next.content() && !next.has(numeral) && (countable || spelled || before.form == sForm)
}

// isForeignCount is the fallback for languages that the lexicon lacks: the only
// number of a sentence, after at least two words and just before the last, is
// an amount with its unit.
func isForeignCount(p phrase, i int) bool {
	end := p.index(clauseBreak)
	if i < 2 || i+2 != end || p[i+1].form == pastForm || p[:i].has(numeral|code|typed) {
		return false
	}
	return p[i+1].has(unlisted) && p[i-1].has(unlisted) && p[:i+2].has(foreign)
}

func quantityToken(n float64, d dimension, unitSize float64) token {
	n *= unitSize
	return token{id: mix(uint64(math.Float32bits(float32(n)))) + uint64(d), class: quantity, number: n, dimension: d, unit: float32(unitSize)}
}

// hoursInYear is a year in the base unit of durations.
const hoursInYear = 365 * 24

// conversionSlack is how far apart two amounts in different units may be and
// still be one, rounded: 80 kg and 176 lb.
const conversionSlack = 0.02

// amount is a quantity in its dimension's base unit, with the size of the unit
// that it was given in.
type amount struct{ size, unit float32 }

func (a amount) pack() uint64 {
	return uint64(math.Float32bits(a.size))<<32 | uint64(math.Float32bits(a.unit))
}

func unpackAmount(v uint64) amount {
	return amount{math.Float32frombits(uint32(v >> 32)), math.Float32frombits(uint32(v))}
}

func (a amount) differs(o amount) bool {
	if a.unit == o.unit {
		return a.size != o.size
	}
	return math.Abs(float64(a.size-o.size)) > conversionSlack*math.Abs(float64(a.size))
}

// asWritten returns the number without its unit, to compare with a bare one.
func (a amount) asWritten() amount { return amount{a.size / a.unit, 0} }
