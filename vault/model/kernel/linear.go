// Package kernel is the arithmetic of the sentence encoder. It imports nothing
// of ours.
//
// Each routine has a portable form, and faster ones in assembly that are chosen
// at run time. Assembly checks no bounds, so the Go function in front of it does.
//
// Matrices are multiplied in 16-bit integers. That halves the memory that a
// query must stream and doubles the work of an instruction, and it costs less
// precision than shows in the fifth digit of a cosine.
package kernel

import "math"

const (
	// Width is the block of values that the routines work in. Every length that
	// they are given is a multiple of it.
	Width = 32
	// tileRows is how many rows meet a panel at once, with all their sums in
	// registers.
	tileRows = 6
	// quantizedNorm is the length to which a vector is scaled before rounding.
	// No element can exceed it, so each fits 16 bits; and by Cauchy-Schwarz no
	// dot product can exceed its square, so each sum fits 32 bits.
	quantizedNorm = 32000
)

// Quantize rounds src to integers in dst, and returns the factor that turns
// them back.
func Quantize(dst []int16, src []float32) float32 {
	norm := float32(math.Sqrt(float64(SumSquares(src))))
	if norm == 0 {
		clear(dst[:len(src)])
		return 0
	}
	round(dst[:len(src)], src, quantizedNorm/norm)
	return norm / quantizedNorm
}

// A panel is the weights of Width outputs, in the order that a tile reads them:
// for each pair of inputs, for each output, two weights.
type panel struct {
	scale, bias [Width]float32
	weights     []int16
}

// Linear is a dense layer. It is safe for concurrent use.
type Linear struct {
	inputs int
	panels []panel
}

// NewLinear packs a layer whose weights hold one row for each output.
func NewLinear(weights, bias []float32) *Linear {
	inputs := len(weights) / len(bias)
	l := &Linear{inputs: inputs, panels: make([]panel, len(bias)/Width)}
	packed := make([]int16, len(weights)) // one run, so that a tile can prefetch the next panel
	row := make([]int16, inputs)
	for output := range bias {
		p, column := &l.panels[output/Width], output%Width
		p.weights = packed[output/Width*Width*inputs:][:Width*inputs]
		p.scale[column] = Quantize(row, weights[output*inputs:][:inputs])
		p.bias[column] = bias[output]
		for i := 0; i < inputs; i += 2 {
			p.weights[i*Width+2*column], p.weights[i*Width+2*column+1] = row[i], row[i+1]
		}
	}
	return l
}

// Scratch is the working memory of Apply. The zero value is ready.
type Scratch struct {
	rows   []int16
	scales []float32
}

// Apply runs the layer on each row of src and returns the rows of outputs, in
// dst if that has room. Rows are quantized one by one, so a row's result never
// depends on the rows around it.
func (l *Linear) Apply(dst, src []float32, s *Scratch) []float32 {
	rows, outputs := len(src)/l.inputs, len(l.panels)*Width
	padded := (rows + tileRows - 1) / tileRows * tileRows
	dst = Resize(dst, padded*outputs)
	s.rows, s.scales = Resize(s.rows, padded*l.inputs), Resize(s.scales, padded)
	for r := range rows {
		s.scales[r] = Quantize(s.rows[r*l.inputs:], src[r*l.inputs:][:l.inputs])
	}
	for p := range l.panels {
		for r := 0; r < padded; r += tileRows {
			out := dst[r*outputs+p*Width:][:(tileRows-1)*outputs+Width]
			tile(out, outputs, s.rows[r*l.inputs:][:tileRows*l.inputs], (*[tileRows]float32)(s.scales[r:]), &l.panels[p])
		}
	}
	return dst[:rows*outputs]
}

// Resize returns a slice of length n with any contents, which is s if that has
// room.
func Resize[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n)
	}
	return s[:n]
}
