package kernel

import "math"

// SumSquares returns the squared length of x.
func SumSquares(x []float32) float32 { return sumSquares(blocks(x)) }

// GELU applies the Gaussian error linear unit to x in place.
func GELU(x []float32) { gelu(blocks(x)) }

// Combine sets dst to a weighted sum of rows, one for each weight. Row i is the
// Width values at matrix[i*stride].
func Combine(dst *[Width]float32, weights, matrix []float32, stride int) {
	combine(dst, weights, matrix[:(len(weights)-1)*stride+Width], stride)
}

func blocks(x []float32) []float32 {
	if len(x) == 0 || len(x)%Width != 0 {
		panic("kernel: a length is not a multiple of Width")
	}
	return x
}

// AddNormalize sets x to the layer norm of x+residual.
func AddNormalize(x, residual, gain, bias []float32) {
	const epsilon = 1e-12 // BERT's
	residual, gain, bias = residual[:len(x)], gain[:len(x)], bias[:len(x)]
	var even, odd float32
	for i := 1; i < len(x); i += 2 {
		a, b := x[i-1]+residual[i-1], x[i]+residual[i]
		x[i-1], x[i] = a, b
		even, odd = even+a, odd+b
	}
	mean := (even + odd) / float32(len(x))
	variance := max(0, SumSquares(x)/float32(len(x))-mean*mean)
	scale := float32(1 / math.Sqrt(float64(variance)+epsilon))
	for i, v := range x {
		x[i] = (v-mean)*scale*gain[i] + bias[i]
	}
}

// Softmax turns x·scale into shares that sum to one, in place.
func Softmax(x []float32, scale float32) {
	largest := x[0]
	for _, v := range x {
		if v > largest {
			largest = v
		}
	}
	var sum float32
	for i, v := range x {
		x[i] = exp2((v - largest) * scale * math.Log2E)
		sum += x[i]
	}
	sum = 1 / sum
	for i := range x {
		x[i] *= sum
	}
}

// exp2 is 2 to the power of x ≤ 0, to five digits. Tiny results become zero,
// because subnormal numbers are slow on many processors.
func exp2(x float32) float32 {
	if x < -60 {
		return 0
	}
	whole := int32(x - 0.5)
	f := (x - float32(whole)) * math.Ln2
	return (1 + f*(1+f*(1.0/2+f*(1.0/6+f*(1.0/24+f*(1.0/120)))))) * math.Float32frombits(uint32(whole+127)<<23)
}
