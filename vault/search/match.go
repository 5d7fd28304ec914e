package search

import "math"

// maxContextTerms is how many terms have a bit in mark.terms. Later ones count
// for the memory that has them, but not for its neighbours.
const maxContextTerms = 32

// matchWords gives each visible memory the BM25 score of its own words.
func (s *search) matchWords() {
	seen := map[string]bool{}
	for _, w := range s.parsed.words {
		stem := stemOf(w.text)
		if seen[stem] {
			continue
		}
		seen[stem] = true
		trust := float32(1)
		s.collect(s.vocabulary.stems[stem])
		if len(s.matches) == 0 && w.form == plain {
			trust = W.guess
			s.collect(s.guesses(w.text, w.text == s.parsed.unfinished))
		}
		if w.form == compound {
			trust = W.compound
		}
		if len(s.matches) > 0 || w.form != compound {
			s.fullScore += s.rarity(len(s.matches)) * trust
		}
		s.credit(trust)
	}
}

// collect lists the visible memories that have any of words in s.matches, and
// counts the uses in their marks.
func (s *search) collect(words []*word) {
	matches, marks, briefs, readable := s.matches[:0], s.marks, s.briefs, s.readable
	for _, w := range words {
		for _, p := range w.postings {
			at := p.slot()
			if !readable[briefs[at].shelf] {
				continue
			}
			m := &marks[at]
			if m.count == 0 {
				matches = append(matches, at)
			}
			m.count = min(m.count+uint8(p&maxCount), maxCount)
			m.subject = m.subject || p&subjectFlag != 0
		}
	}
	s.matches = matches
}

// credit scores the memories that collect found, as one term.
func (s *search) credit(trust float32) {
	if len(s.matches) == 0 {
		return
	}
	weight := trust * s.rarity(len(s.matches))
	var bit uint32
	if len(s.weights) < maxContextTerms {
		bit = 1 << len(s.weights)
		s.weights = append(s.weights, weight)
	}
	base, perWord := W.k1*(1-W.b), W.k1*W.b/s.meanLength
	weight *= W.k1 + 1
	for _, at := range s.matches {
		m := s.touch(at)
		count := float32(m.count)
		m.score += weight * count / (count + base + perWord*float32(s.briefs[at].length))
		m.terms |= bit
		m.count = 0
	}
}

// rarity is the inverse document frequency of a term with so many matches.
func (s *search) rarity(matches int) float32 {
	return float32(math.Pow(math.Log(1+(float64(s.docs-matches)+0.5)/(float64(matches)+0.5)), float64(W.idfPow)))
}

// matchDates credits the memories of the days that the query names. Things are
// often told some days after they happen, so those days get a part too.
func (s *search) matchDates() {
	const maxPeriods = 4
	for _, p := range s.parsed.periods[:min(len(s.parsed.periods), maxPeriods)] {
		s.matches = s.matches[:0]
		for at := range s.entries {
			if late := p.daysAfter(s.entries[at].date); late >= 0 && late <= int32(W.lateDays) && s.sees(slot(at)) {
				s.matches = append(s.matches, slot(at))
			}
		}
		weight := W.date * s.rarity(len(s.matches))
		for _, at := range s.matches {
			if late := p.daysAfter(s.entries[at].date); late == 0 {
				s.touch(at).score += weight
			} else if s.marks[at].terms != 0 {
				s.marks[at].score += weight * W.late
			}
		}
	}
}
