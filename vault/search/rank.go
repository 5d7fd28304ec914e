package search

import (
	"math"
	"math/bits"
)

const pinnedWeight = 50

// W holds the weights of the ranking.
var W = struct {
	k1, b, idfPow, guess, compound, date, late, lateDays                float32
	subject, asks, when, length, opens                                  float32
	answer, prev, next, near, far, decay, window, fact, echo, pool, cov float32
	sem, floor, semPrev, semNext, semFar, semBase, fullPow              float32
}{
	k1: 1.2, b: 0.4, idfPow: 1, guess: 0.6, compound: 0.5, date: 1.5, late: 0.6, lateDays: 7,
	subject: 0.4, asks: 0.1, when: 0.3, length: 0.1,
	answer: 0.7, prev: 0.4, next: 0.4, near: 0.4, far: 0.3, decay: 0.9, window: 8, fact: 0.3, pool: 60,
	sem: 1, floor: 0.2, semBase: 0.1, fullPow: 1,
}

func (s *search) rank(limit int) []scored {
	pool := int(W.pool) + limit
	byWords := s.best(pool)
	for i := len(s.touched) - 1; i >= 0; i-- {
		at := s.touched[i]
		byWords.offer(at, s.marks[at].score*s.standing(at))
	}
	seeds := byWords.heap
	if s.vector != nil {
		seeds = append(seeds, s.nearest(pool)...)
	}
	final := s.best(limit)
	consider := func(at slot) {
		if at != 0 && s.marks[at].state&candidate == 0 {
			s.touch(at).state |= candidate
			if score := s.finalScore(at); score > 0 {
				final.offer(at, score)
			}
		}
	}
	for _, seed := range seeds {
		consider(seed.at)
		if s.briefs[seed.at].traits&isLine == 0 {
			continue
		}
		b, a := s.before(seed.at), s.after(seed.at)
		consider(b)
		consider(a)
		consider(s.before(b))
		consider(s.after(a))
	}
	return final.ranked()
}

func (s *search) standing(at slot) float32 {
	lift := 0.75 + float32(s.briefs[at].weight)/200
	if s.marks[at].subject {
		lift *= 1 + W.subject
	}
	return lift
}

func (s *search) finalScore(at slot) float32 {
	b := s.briefs[at]
	score := (s.marks[at].score + s.context(at)) / max(s.fullScore, 1e-6)
	if s.vector != nil {
		score = score*float32(math.Pow(float64(s.fullScore/15), float64(1-W.fullPow))) + W.sem*s.meaning(at)
	}
	score *= s.standing(at)
	if b.traits&isLine != 0 {
		if b.traits&asks != 0 {
			score *= 1 - W.asks
		}
		score *= float32(math.Pow(float64(float32(b.length+1)/s.meanLength), float64(W.length)))
		if s.before(at) == 0 {
			score *= 1 + W.opens
		}
	}
	if s.parsed.asksWhen && b.traits&tellsTime != 0 {
		score *= 1 + W.when
	}
	return score
}

func (s *search) context(at slot) float32 {
	var share [maxContextTerms]float32
	own := s.marks[at].terms
	lend := func(from slot, part float32) {
		for terms := s.marks[from].terms; terms != 0; terms &= terms - 1 {
			t := bits.TrailingZeros32(terms)
			share[t] = max(share[t], part)
		}
	}
	b, a := s.before(at), s.after(at)
	line := s.briefs[at].traits&isLine != 0
	if !line {
		lend(b, W.far)
		lend(a, W.far)
	} else {
		if s.briefs[b].traits&asks != 0 {
			lend(b, W.answer)
		}
		lend(b, W.prev)
		lend(a, W.next)
	}
	part := W.far
	for i := 1; i < int(W.window) && a|b != 0; i++ {
		b, a = s.before(b), s.after(a)
		if i == 1 && line {
			lend(b, W.near)
		}
		lend(b, part)
		lend(a, part)
		part *= W.decay
	}
	var sum float32
	for t, w := range s.weights {
		if own&(1<<t) != 0 {
			w *= W.echo
		}
		sum += w * share[t]
	}
	if !line {
		sum *= W.fact
	}
	return sum
}

func (s *search) meaning(at slot) float32 {
	c := func(at slot) float32 { return max(0, s.cosine(at)-W.semBase) }
	m := c(at)
	if s.briefs[at].traits&isLine != 0 {
		b := s.before(at)
		m += W.semFar*c(b) + W.semNext*c(s.after(at))
		if s.briefs[b].traits&asks != 0 {
			m += W.semPrev * c(b)
		}
	}
	return m
}

func (s *search) cosine(at slot) float32 {
	m := s.touch(at)
	if m.state&measured == 0 {
		m.state |= measured
		m.cosine = s.vectors.cosine(at, s.vector)
	}
	return m.cosine
}

func (s *search) nearest(n int) []scored {
	rough := s.best(n + 500)
	want := signsOf(s.vector)
	for p := len(s.vectors) - 1; p >= 0; p-- {
		page := s.vectors[p]
		if page == nil {
			continue
		}
		for i := vectorsPerPage - 1; i >= 0; i-- {
			agreement := float32(want.agreement(&page.signs[i]))
			if at := slot(p*vectorsPerPage + i); agreement >= rough.floor && page.present[i] && s.sees(at) {
				rough.admit(at, agreement)
			}
		}
	}
	exact := s.best(n)
	for _, r := range rough.heap {
		if cosine := s.cosine(r.at); cosine >= W.floor {
			exact.offer(r.at, cosine)
		}
	}
	return exact.heap
}
