package search

import (
	"math"
	"slices"
)

const (
	// A memory with none of the words needs a cosine of minCosine, below which
	// all-MiniLM-L6-v2 puts unrelated sentences, and nearShare of the nearest's.
	minCosine = 0.2
	nearShare = 0.5

	// commonShare is how much of the common direction sharpen takes out.
	commonShare = 0.7
	// neighbourShare is the part of a line's similarity that each neighbour gives.
	neighbourShare = 0.2

	// roughPerExact is how many memories are picked by their signs for each
	// one that is then picked by its cosine.
	roughPerExact = 6
)

// nearest returns up to n memories whose vectors are near the query's, nearest
// first.
func (s *search) nearest(n int) []scored {
	rough := s.best(roughPerExact * n)
	want := signsOf(s.vector)
	for p, page := range slices.Backward(s.vectors) {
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
		if cosine := s.vectors.cosine(r.at, s.vector); cosine >= minCosine {
			exact.offer(r.at, cosine)
		}
	}
	nearest := exact.ranked()
	for i, r := range nearest {
		if r.score < nearShare*nearest[0].score {
			return nearest[:i]
		}
	}
	return nearest
}

// sharpen takes out of the query's vector part of what its nearest memories
// have in common, such as a name, which leaves what tells them apart. A few
// memories say little about what is common, so they take out little.
func (s *search) sharpen(nearest []scored) {
	var common [dimensions]float32
	for _, r := range nearest {
		page, i := s.vectors.find(r.at)
		for j, v := range &page.values[i] {
			common[j] += page.scales[i] * float32(v)
		}
	}
	var along, square float32
	for j, c := range &common {
		along += c * s.vector[j]
		square += c * c
	}
	part := commonShare * float32(len(nearest)) / shortlist * along / max(square, math.SmallestNonzeroFloat32)
	sharp := *s.vector
	for j, c := range &common {
		sharp[j] -= part * c
	}
	s.vector = &sharp
}

// meaning returns the score of a memory's vector. That of a line is blended
// with its neighbours', which often say what it is about.
func (s *search) meaning(at slot) float32 {
	if s.vector == nil {
		return 0
	}
	own := s.similarity(at)
	score := own
	if s.has(at, isLine) {
		for _, neighbour := range [...]slot{s.before(at), s.after(at)} {
			if neighbour != 0 {
				score += neighbourShare * (s.similarity(neighbour) - own)
			}
		}
	}
	return score
}

func (s *search) similarity(at slot) float32 {
	m := s.touch(at)
	if m.state&measured == 0 {
		m.state |= measured
		m.cosine = max(0, s.vectors.cosine(at, s.vector))
	}
	return m.cosine
}
