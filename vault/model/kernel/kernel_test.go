package kernel

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// atEachLevel runs a test with every set of routines that this processor has.
func atEachLevel(t *testing.T, test func(*testing.T, *rand.Rand)) {
	best := level
	defer func() { level = best }()
	for level = portable; level <= best; level++ {
		t.Run(fmt.Sprint("level ", level), func(t *testing.T) { test(t, rand.New(rand.NewPCG(1, 2))) })
	}
}

func normal(rng *rand.Rand, n int) []float32 {
	x := make([]float32, n)
	for i := range x {
		x[i] = float32(rng.NormFloat64())
	}
	return x
}

func near(t *testing.T, got float32, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(float64(got)-want) <= tolerance) {
		t.Fatalf("got %g, want %g ± %g", got, want, tolerance)
	}
}

func TestLinearMatchesExactArithmetic(t *testing.T) {
	atEachLevel(t, func(t *testing.T, rng *rand.Rand) {
		var scratch Scratch
		for _, size := range [][3]int{{13, 1536, 64}, {1, 32, 32}, {6, 384, 96}, {7, 64, 32}} {
			rows, inputs, outputs := size[0], size[1], size[2]
			weights, bias, src := normal(rng, outputs*inputs), normal(rng, outputs), normal(rng, rows*inputs)
			got := NewLinear(weights, bias).Apply(nil, src, &scratch)
			for i := range rows * outputs {
				want := float64(bias[i%outputs])
				for k := range inputs {
					want += float64(src[i/outputs*inputs+k]) * float64(weights[i%outputs*inputs+k])
				}
				near(t, got[i], want, 1e-4*float64(inputs))
			}
		}
	})
}

func TestLinearSurvivesTheLargestSumsAndZeros(t *testing.T) {
	atEachLevel(t, func(t *testing.T, _ *rand.Rand) {
		const inputs = 1536
		spike := make([]float32, inputs)
		spike[5] = 1e6
		for _, row := range [][]float32{slices.Repeat([]float32{-3}, inputs), spike, make([]float32, inputs)} {
			opposite := slices.Clone(row)
			for i := range opposite {
				opposite[i] *= -1
			}
			got := NewLinear(slices.Repeat(row, Width), make([]float32, Width)).Apply(nil, slices.Concat(opposite, row), &Scratch{})
			want := float64(sumSquaresPortable(row))
			near(t, got[0], -want, want*2e-3)
			near(t, got[Width], want, want*2e-3)
		}
	})
}

func TestGELU(t *testing.T) {
	atEachLevel(t, func(t *testing.T, rng *rand.Rand) {
		x := normal(rng, 20*Width)
		copy(x, []float32{0, 1e9, -1e9, 8, -8, 4, -4, 30})
		got := slices.Clone(x)
		GELU(got)
		for i, v := range x {
			near(t, got[i], float64(v)*(1+math.Erf(float64(v)/math.Sqrt2))/2, 1e-5)
		}
	})
}

func TestCombine(t *testing.T) {
	atEachLevel(t, func(t *testing.T, rng *rand.Rand) {
		const stride = 45
		for _, n := range []int{1, 2, 33} {
			weights, matrix := normal(rng, n), normal(rng, (n-1)*stride+Width)
			var got [Width]float32
			Combine(&got, weights, matrix, stride)
			for c := range got {
				var want float64
				for i, w := range weights {
					want += float64(w * matrix[i*stride+c])
				}
				near(t, got[c], want, 1e-4)
			}
		}
	})
}

func TestSoftmax(t *testing.T) {
	x := []float32{3, -2, 0.5, 2.9, -1000, -20, 1.7}
	var sum float64
	for _, v := range x {
		sum += math.Exp(float64(v) / 2)
	}
	got := slices.Clone(x)
	Softmax(got, 0.5)
	for i, v := range x {
		near(t, got[i], math.Exp(float64(v)/2)/sum, 1e-5)
	}
}

func BenchmarkLinear(b *testing.B) {
	best := level
	defer func() { level = best }()
	rng := rand.New(rand.NewPCG(1, 2))
	const rows, inputs, outputs = 96, 384, 1536
	layer, src := NewLinear(normal(rng, inputs*outputs), normal(rng, outputs)), normal(rng, rows*inputs)
	for level = portable; level <= best; level++ {
		b.Run(fmt.Sprint("level ", level), func(b *testing.B) {
			var scratch Scratch
			var dst []float32
			for b.Loop() {
				dst = layer.Apply(dst, src, &scratch)
			}
			b.ReportMetric(float64(b.N)*rows*inputs*outputs/float64(b.Elapsed()), "products/ns")
		})
	}
}
