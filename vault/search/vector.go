package search

import (
	"encoding/binary"
	"math"
)

const (
	// dimensions is the length of the embeddings that the index takes.
	dimensions = 384
	signWords  = dimensions / 64
	scaleBytes = 4

	// vectorsPerPage lets the vectors grow without being copied.
	vectorsPerPage = 256
)

// Vector is an embedding in its stored form: a little-endian float32 scale,
// then a signed byte for each dimension, to be multiplied by the scale.
type Vector []byte

// Quantize returns the stored form of a unit-length embedding.
func Quantize(embedding []float32) Vector {
	v := make(Vector, scaleBytes+len(embedding))
	scale := scaleFor(embedding, math.MaxInt8)
	if scale == 0 {
		return v
	}
	binary.LittleEndian.PutUint32(v, math.Float32bits(scale))
	for i, f := range embedding {
		v[scaleBytes+i] = byte(int8(math.Round(float64(f / scale))))
	}
	return v
}

// scaleFor returns the divisor that brings the largest value to limit, or 0 if
// the embedding is all zero or not finite.
func scaleFor(embedding []float32, limit float32) float32 {
	var largest float32
	for _, f := range embedding {
		largest = max(largest, f, -f)
	}
	if largest <= math.MaxFloat32 {
		return largest / limit
	}
	return 0
}

// signs has a bit for each dimension, set if it is positive. The share of bits
// on which two vectors differ estimates the angle between them.
type signs [signWords]uint64

func signsOf[T int8 | int16](values *[dimensions]T) (s signs) {
	for i, v := range values {
		var bit uint64
		if v > 0 {
			bit = 1
		}
		s[i/64] |= bit << (i % 64)
	}
	return s
}

// vectorPage holds the vectors of consecutive slots. The signs lie together,
// as a search reads all of them and few of the values.
type vectorPage struct {
	present [vectorsPerPage]bool
	signs   [vectorsPerPage]signs
	scales  [vectorsPerPage]float32
	values  [vectorsPerPage][dimensions]int8
}

// vectors holds the pages by slot; a page is nil until it has a vector.
type vectors []*vectorPage

// find returns the page and the place in it of a slot's vector, or a nil page.
func (v vectors) find(at slot) (page *vectorPage, i slot) {
	n, i := int(at/vectorsPerPage), at%vectorsPerPage
	if n >= len(v) || v[n] == nil || !v[n].present[i] {
		return nil, 0
	}
	return v[n], i
}

func (v vectors) drop(at slot) {
	if page, i := v.find(at); page != nil {
		page.present[i], page.signs[i], page.values[i] = false, signs{}, [dimensions]int8{}
	}
}

// probe is a query's vector, scaled to integers.
type probe struct {
	values [dimensions]int16
	scale  float32
}

func newProbe(embedding *[dimensions]float32) *probe {
	p := &probe{scale: scaleFor(embedding[:], math.MaxInt16)}
	if p.scale > 0 {
		for i, f := range embedding {
			p.values[i] = int16(f / p.scale)
		}
	}
	return p
}

// cosine returns the similarity of a slot's vector to p, or 0 if it has none.
func (v vectors) cosine(at slot, p *probe) float32 {
	page, i := v.find(at)
	if page == nil {
		return 0
	}
	return float32(dot(&p.values, &page.values[i])) * p.scale * page.scales[i]
}

// SetVector gives a memory its embedding. It ignores an unknown Ref, and a
// vector that does not have 384 dimensions.
func (x *Index) SetVector(ref uint64, v Vector) {
	at, ok := x.slots[ref]
	if !ok || len(v) != scaleBytes+dimensions {
		return
	}
	n, i := int(at/vectorsPerPage), at%vectorsPerPage
	for len(x.vectors) <= n {
		x.vectors = append(x.vectors, nil)
	}
	if x.vectors[n] == nil {
		x.vectors[n] = new(vectorPage)
	}
	page := x.vectors[n]
	values := &page.values[i]
	for j, b := range (*[dimensions]byte)(v[scaleBytes:]) {
		values[j] = int8(b)
	}
	page.present[i] = true
	page.signs[i] = signsOf(values)
	page.scales[i] = math.Float32frombits(binary.LittleEndian.Uint32(v))
}

// HasVector reports whether a memory has an embedding.
func (x *Index) HasVector(ref uint64) bool {
	page, _ := x.vectors.find(x.slots[ref])
	return page != nil
}

// DropVectors forgets every embedding.
func (x *Index) DropVectors() { x.vectors = nil }
