package kernel

import "math"

// sums are the integer dot products of a tile.
type sums [tileRows][Width]int32

// store scales the sums back to real numbers and adds the bias.
func (s *sums) store(out []float32, stride int, scales *[tileRows]float32, p *panel) {
	for r := range s {
		row := (*[Width]float32)(out[r*stride:])
		for c, sum := range &s[r] {
			row[c] = float32(sum)*scales[r]*p.scale[c] + p.bias[c]
		}
	}
}

// multiplyPortable carries two rows in the halves of each 64-bit integer, so
// that one multiplication serves both.
func multiplyPortable(s *sums, rows, weights []int16) {
	depth := len(rows) / tileRows
	both := func(r, i int) int64 { return int64(rows[r*depth+i]) + int64(rows[(r+1)*depth+i])<<32 }
	var wide [Width][tileRows / 2]int64
	for i := 0; i < depth; i += 2 {
		a0, a1, b0, b1, c0, c1 := both(0, i), both(0, i+1), both(2, i), both(2, i+1), both(4, i), both(4, i+1)
		w := (*[2 * Width]int16)(weights[i*Width:])
		for c := range Width {
			w0, w1, sum := int64(w[2*c]), int64(w[2*c+1]), &wide[c]
			sum[0] += a0*w0 + a1*w1
			sum[1] += b0*w0 + b1*w1
			sum[2] += c0*w0 + c1*w1
		}
	}
	for c := range wide {
		for pair, sum := range wide[c] {
			low := int32(sum)
			s[2*pair][c], s[2*pair+1][c] = low, int32((sum-int64(low))>>32)
		}
	}
}

func sumSquaresPortable(x []float32) float32 {
	var a, b, c, d float32
	for ; len(x) >= 4; x = x[4:] {
		a, b, c, d = a+x[0]*x[0], b+x[1]*x[1], c+x[2]*x[2], d+x[3]*x[3]
	}
	return a + b + c + d
}

func roundPortable(dst []int16, src []float32, factor float32) {
	// Adding 1.5·2²³ leaves the nearest integer in the low bits.
	const shift = 3 << 22
	for i, v := range src {
		dst[i] = int16(math.Float32bits(v*factor + shift))
	}
}

// tail holds the polynomial p, highest power first, for which the upper tail of
// the normal distribution at a ≥ 0 is p(a)⁻¹⁶/2, to within 1.5e-7 (Abramowitz and
// Stegun, 26.2.19). GELU(x) is then max(x, 0) − |x|·tail(|x|).
var tail = [7]float32{0.0000053830, 0.0000488906, 0.0000380036, 0.0032776263, 0.0211410061, 0.0498673470, 1}

// tailEnd is where the tail is too small to matter; stopping there keeps p¹⁶ finite.
const tailEnd = 8

func geluPortable(x []float32) {
	for i, v := range x {
		size := math.Float32frombits(math.Float32bits(v) &^ (1 << 31))
		a := min(size, tailEnd)
		p := (((((tail[0]*a+tail[1])*a+tail[2])*a+tail[3])*a+tail[4])*a+tail[5])*a + tail[6]
		p *= p
		p *= p
		p *= p
		x[i] = (v + size - a/(p*p)) / 2
	}
}

func combinePortable(dst *[Width]float32, weights, matrix []float32, stride int) {
	for c := 0; c < Width; c += 4 {
		var s0, s1, s2, s3 float32
		for i, w := range weights {
			row := (*[4]float32)(matrix[i*stride+c:])
			s0, s1, s2, s3 = s0+w*row[0], s1+w*row[1], s2+w*row[2], s3+w*row[3]
		}
		dst[c], dst[c+1], dst[c+2], dst[c+3] = s0, s1, s2, s3
	}
}
