package conflict

import "time"

// when is a date or time with any of its parts unknown, which is zero.
type when struct {
	year          uint16
	month, day    uint8
	weekdays      uint8  // a bit for each, from Monday
	minute, until uint16 // counted from 1, so that midnight is known
	halfDay       bool   // minute may be before or after noon
}

const minutesInHalfDay = 12 * 60

func clockTime(hour, minute int) uint16 { return uint16(hour%24*60 + minute + 1) }

func (w when) pack() uint64 {
	v := uint64(w.year)<<48 | uint64(w.month)<<44 | uint64(w.day)<<36 | uint64(w.weekdays)<<28 | uint64(w.minute)<<16 | uint64(w.until)<<4
	if w.halfDay {
		v |= 1
	}
	return v
}

func unpackWhen(v uint64) when {
	return when{
		year: uint16(v >> 48), month: uint8(v >> 44 & 0xf), day: uint8(v >> 36), weekdays: uint8(v >> 28),
		minute: uint16(v >> 16 & 0xfff), until: uint16(v >> 4 & 0xfff), halfDay: v&1 != 0,
	}
}

func (w when) token() token { return token{id: mix(w.pack()), class: moment, value: w.pack()} }

// merge adds the parts of a later mention in the same clause. A second time is
// the end of a span.
func (w when) merge(o when) when {
	if w.year == 0 {
		w.year = o.year
	}
	if w.month == 0 {
		w.month = o.month
	}
	if w.day == 0 {
		w.day = o.day
	}
	w.weekdays |= o.weekdays
	if w.minute == 0 {
		w.minute, w.until, w.halfDay = o.minute, o.until, o.halfDay
	} else if o.minute != 0 {
		w.until = o.minute
	}
	return w
}

// differs reports whether the two disagree in a part that both know.
func (w when) differs(o when) bool {
	if a, b := w.days(), o.days(); a != 0 && b != 0 && a&b == 0 && (w.day == 0 || o.day == 0) {
		return true
	}
	return unequal(w.year, o.year) || unequal(w.month, o.month) || unequal(w.day, o.day) ||
		otherTime(w.minute, o.minute, w.halfDay || o.halfDay) || otherTime(w.until, o.until, true)
}

// days returns the weekdays named, or the one that a full date falls on.
func (w when) days() uint8 {
	if w.weekdays != 0 || w.year == 0 || w.month == 0 || w.day == 0 {
		return w.weekdays
	}
	date := time.Date(int(w.year), time.Month(w.month), int(w.day), 0, 0, 0, 0, time.UTC)
	return 1 << ((date.Weekday() + 6) % 7)
}

func unequal[T uint8 | uint16](a, b T) bool { return a != 0 && b != 0 && a != b }

func otherTime(a, b uint16, halfDay bool) bool {
	return unequal(a, b) && (!halfDay || a%minutesInHalfDay != b%minutesInHalfDay)
}

var (
	lemmaAM  = idOf("am")
	lemmaPM  = hashString("pm")
	lemmaUhr = hashString("uhr")
)

// readMoment reads the date or time that starts at p[i], and returns how many
// tokens spell it: none if there is none.
func readMoment(p phrase, i int) (when, int) {
	t, before := &p[i], p.at(i-1)
	switch {
	case t.has(weekday) && !t.has(possessive):
		return when{weekdays: 1 << int(t.number)}, 1
	case t.has(clock):
		return when{minute: uint16(t.number) + 1}, 1
	case t.has(month):
		return readMonthFirst(p, i)
	case !t.has(numeral | ordinal | moment):
		return when{}, 0
	}
	if w, n := readTime(p, i); n > 0 {
		return w, n
	}
	if w, n := readDayFirst(p, i); n > 0 {
		return w, n
	}
	if t.has(numeral) && isYear(t.number) && before.has(preposition) && before.id != idTo && before.id != idAt && before.id != idOn && !p.at(i+1).has(unit|unlisted) {
		return when{year: uint16(t.number)}, 1
	}
	return when{}, 0
}

func isDayOfMonth(t *token) bool { return t.has(numeral|ordinal) && 1 <= t.number && t.number <= 31 }

func readMonthFirst(p phrase, i int) (when, int) {
	w, n := when{month: uint8(p[i].number)}, 1
	if p.at(i + n).has(definite) {
		n++
	}
	if isDayOfMonth(p.at(i + n)) {
		w.day = uint8(p[i+n].number)
		return withYear(w, p, i, n+1)
	}
	w, n = withYear(w, p, i, 1)
	if n == 1 && (p[i].has(possessive) || !p.at(i-1).has(preposition|colon|definite) && p.at(i-1).id != idOf("next")) {
		return when{}, 0 // April and June are also people
	}
	return w, n
}

func readDayFirst(p phrase, i int) (when, int) {
	if !isDayOfMonth(&p[i]) {
		return when{}, 0
	}
	w, n := when{day: uint8(p[i].number)}, 1
	if p.at(i+n).id == idOfPrep || p.at(i+n+1).has(month) && p[i+n].has(unlisted|clauseBreak) {
		n++ // 4th of June, 4 de junio, 4. Juni
	}
	if p.at(i + n).has(month) {
		w.month = uint8(p[i+n].number)
		return withYear(w, p, i, n+1)
	}
	if next := p.at(i + 1); p[i].has(ordinal) && p.at(i-1).has(definite) && (i+1 == len(p) || next.has(functionWord)) {
		return w, 1
	}
	return when{}, 0
}

func withYear(w when, p phrase, i, n int) (when, int) {
	at := i + n
	if p.at(at).has(comma) {
		at++
	}
	if t := p.at(at); t.has(numeral) && isYear(t.number) {
		w.year = uint16(t.number)
		return w, at + 1 - i
	}
	return w, n
}

// readTime reads 9:30, 10 pm, "at 7" and either end of "9 to 5".
func readTime(p phrase, i int) (when, int) {
	t, before, next := &p[i], p.at(i-1), p.at(i+1)
	w := unpackWhen(t.value)
	if !t.has(moment) {
		if !isHour(t) {
			return when{}, 0
		}
		w = when{minute: clockTime(int(t.number), 0), halfDay: t.number <= 12}
	}
	if w.minute != 0 && (next.lemma == lemmaAM || next.lemma == lemmaPM) {
		w.minute, w.halfDay = (w.minute-1)%minutesInHalfDay+1, false
		if next.lemma == lemmaPM {
			w.minute += minutesInHalfDay
		}
		return w, 2
	}
	alone := i+1 == len(p) || next.has(functionWord|period) || next.lemma == lemmaUhr
	opens := next.id == idTo && (isHour(p.at(i+2)) || p.at(i+2).has(moment)) && !p.at(i+3).has(unit|unlisted|noun)
	closes := before.id == idTo && p.at(i-2).has(moment)
	if t.has(moment) || opens && !p.has(changing) || alone && (before.id == idAt || closes || before.id == idFor && p.at(i-2).id == idOf("set")) {
		return w, 1
	}
	return when{}, 0
}

func isHour(t *token) bool {
	return t.has(numeral) && 0 <= t.number && t.number <= 24 && t.number == float64(int(t.number))
}
