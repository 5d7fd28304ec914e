package conflict

import "slices"

// class is a set of things that are true of a token. The lexicon files say
// what each means for the words that they list.
type class uint64

const (
	definite class = 1 << iota
	indefinite
	self
	mine
	pronoun
	filler
	auxiliary
	now
	denial
	hedge
	earlier
	conjunction
	clauseBreak
	reason
	rival
	abbreviation
	preposition
	qualifier

	verb
	copula
	light
	gathering
	opposed
	choosing
	changing
	ceasing

	noun
	attribute
	numbered
	several
	sole
	weak
	person
	project
	job
	adjective
	country
	region

	states
	opposites
	choices
	versioned

	numeral
	scale
	ordinal
	repeats
	month
	weekday
	clock
	period
	unit

	// The scanner gives these.
	capital    // written with a capital, other than for starting a sentence
	initial    // written with a capital to start a sentence
	possessive // ends in 's
	unlisted   // not in the lexicon
	code       // an address, path, version or other mix of letters, digits and signs
	foreign    // has letters that English lacks
	comma
	colon

	// Typed values, which replace the tokens that spell them.
	quantity
	moment
	label // a number that is a value but no amount: a port, a version
)

const (
	// functionWord is a word with no content of its own.
	functionWord = definite | indefinite | self | mine | pronoun | filler | now | denial | hedge |
		earlier | conjunction | clauseBreak | reason | rival | preposition | comma | colon
	determiner = definite | indefinite | mine | possessive
	typed      = quantity | moment | label
	place      = country | region
)

func (c class) has(any class) bool { return c&any != 0 }

var classNames = map[string]class{
	"definite": definite, "indefinite": indefinite, "self": self, "mine": mine, "pronoun": pronoun,
	"filler": filler, "auxiliary": auxiliary, "now": now, "denial": denial, "hedge": hedge, "earlier": earlier,
	"conjunction": conjunction, "break": clauseBreak, "reason": reason, "rival": rival, "abbreviation": abbreviation,
	"preposition": preposition, "qualifier": qualifier,
	"verb": verb, "copula": copula, "light": light, "gathering": gathering, "opposed": opposed,
	"choosing": choosing, "changing": changing, "ceasing": ceasing,
	"noun": noun, "attribute": attribute, "numbered": numbered, "several": several, "sole": sole,
	"weak": weak, "person": person, "project": project, "job": job, "adjective": adjective,
	"country": country, "region": region, "alias": 0,
	"states": states, "opposites": opposites, "choices": choices, "versioned": versioned,
	"number": numeral, "scale": scale, "ordinal": ordinal, "repeats": repeats, "month": month,
	"weekday": weekday, "clock": clock, "period": period, "unit": unit,
}

// form is a word's inflection.
type form uint8

const (
	baseForm form = iota
	sForm
	pastForm
	ingForm
)

// token is a word, a phrase or a typed value.
type token struct {
	id, lemma uint64
	class
	number    float64
	value     uint64 // of a moment, a label or a dotted number
	sets      [2]uint8
	dimension dimension
	form      form
	unit      float32 // the size of the unit that a quantity was given in
}

// content reports whether the token says something of its own.
func (t *token) content() bool { return t.id != 0 && (!t.has(functionWord) || t.has(qualifier)) }

// The words that the grammar names.
var (
	idBe, idHave, idUse, idLike = idOf("be"), idOf("have"), idOf("use"), idOf("like")
	idPrefer, idIntend, idLive  = idOf("prefer"), idOf("intend"), idOf("live")
	idMove, idLeave, idStart    = idOf("move"), idOf("leave"), idOf("start")
	idBorn, idStand, idGet      = idOf("born"), idOf("stand"), idOf("get")
	idBecome, idRename, idCall  = idOf("become"), idOf("rename"), idOf("call")
	idCallMe, idTurn, idWant    = idOf("call_me"), idOf("turn"), idOf("want")
	idTo, idFrom, idOfPrep      = idOf("to"), idOf("from"), idOf("of")
	idIn, idAt, idOn, idAs      = idOf("in"), idOf("at"), idOf("on"), idOf("as")
	idFor, idWith, idOver       = idOf("for"), idOf("with"), idOf("over")
	idPer, idEvery, idNot       = idOf("per"), idOf("every"), idOf("not")
	idCity, idJob, idEmployer   = idOf("city"), idOf("job"), idOf("employer")
	idAge, idHeight, idWeigh    = idOf("age"), idOf("height"), idOf("weigh")
	idWork, idKnow, idSchool    = idOf("work"), idOf("know"), idOf("school")
	idPartner, idPet            = idOf("partner"), idOf("pet")
	idAddress                   = idOf("address")
	idFavorite, idNumber        = idOf("favorite"), idOf("number")
)

// phrase is a run of tokens.
type phrase []token

// index returns the position of the first token of a class, or len(p).
func (p phrase) index(c class) int {
	for i := range p {
		if p[i].has(c) {
			return i
		}
	}
	return len(p)
}

// find returns the position of a word, or len(p).
func (p phrase) find(id uint64) int {
	for i := range p {
		if p[i].id == id {
			return i
		}
	}
	return len(p)
}

func (p phrase) has(c class) bool { return p.index(c) < len(p) }

// at returns the token at i, or an empty one beyond either end.
func (p phrase) at(i int) *token {
	if i < 0 || i >= len(p) {
		return &nothing
	}
	return &p[i]
}

// nothing is never written to.
var nothing token

// core returns the tokens before the first preposition or comma.
func (p phrase) core() phrase { return p[:p.index(preposition|comma)] }

// head returns the noun that a noun phrase is about.
func (p phrase) head() *token {
	core := p.core()
	for i := len(core) - 1; i >= 0; i-- {
		if core[i].content() && !core[i].has(numeral|typed) {
			return &core[i]
		}
	}
	return &nothing
}

// bag hashes the content words in any order, leaving out those of the classes
// in skip. Bags add up: the bag of two phrases is the sum of theirs.
func (p phrase) bag(skip class) uint64 {
	var sum uint64
	for i := range p {
		if !p[i].has(skip) {
			sum += p.term(i)
		}
	}
	return sum
}

// term is what one token adds to the bag.
func (p phrase) term(i int) uint64 {
	t := &p[i]
	switch {
	case !t.content():
		return 0
	case t.has(weak) && !t.has(capital) && slices.ContainsFunc(p, func(o token) bool { return o.content() && !o.has(weak|typed|sole) }):
		return 0
	case p.at(i-1).id == idFrom:
		return mix(t.id) // a flight from Oslo is not the flight to Oslo
	}
	return t.id
}

// words counts the content words that are not typed values.
func (p phrase) words() int {
	n := 0
	for i := range p {
		if p[i].content() && !p[i].has(typed|period) {
			n++
		}
	}
	return n
}

// signature sets three bits for each content word, so that one value can be
// seen to be part of another ("Dana" of "Dana Reyes") without keeping either.
func (p phrase) signature() uint64 {
	var bits uint64
	for i := range p {
		if p[i].content() {
			bits |= signatureOf(p[i].id)
		}
	}
	return bits
}

func signatureOf(id uint64) uint64 {
	h := mix(id)
	return 1<<(h&63) | 1<<(h>>6&63) | 1<<(h>>12&63)
}
