package kernel

import "golang.org/x/sys/cpu"

// The sets of routines, slowest first.
const (
	portable = iota
	avx2     // with FMA
	vnni     // AVX-512, for the tile alone
)

// level is the fastest set that this processor runs.
var level = func() int {
	switch {
	case !cpu.X86.HasAVX2 || !cpu.X86.HasFMA:
		return portable
	case cpu.X86.HasAVX512F && cpu.X86.HasAVX512VNNI:
		return vnni
	default:
		return avx2
	}
}()

func tile(out []float32, stride int, rows []int16, scales *[tileRows]float32, p *panel) {
	switch level {
	case vnni:
		tileVNNI(&out[0], stride, &rows[0], len(rows)/tileRows, scales, p)
	case avx2:
		tileAVX2(&out[0], stride, &rows[0], len(rows)/tileRows, scales, p)
	default:
		var s sums
		multiplyPortable(&s, rows, p.weights)
		s.store(out, stride, scales, p)
	}
}

func sumSquares(x []float32) float32 {
	if level == portable {
		return sumSquaresPortable(x)
	}
	return sumSquaresAVX2(&x[0], len(x))
}

func round(dst []int16, src []float32, factor float32) {
	if level == portable {
		roundPortable(dst, src, factor)
		return
	}
	roundAVX2(&dst[0], &src[0], len(src), factor)
}

func gelu(x []float32) {
	if level == portable {
		geluPortable(x)
		return
	}
	geluAVX2(&x[0], len(x), &tail, tailEnd)
}

func combine(dst *[Width]float32, weights, matrix []float32, stride int) {
	if level == portable {
		combinePortable(dst, weights, matrix, stride)
		return
	}
	combineAVX2(dst, &weights[0], len(weights), &matrix[0], stride)
}

//go:noescape
func tileVNNI(out *float32, stride int, rows *int16, depth int, scales *[tileRows]float32, p *panel)

//go:noescape
func tileAVX2(out *float32, stride int, rows *int16, depth int, scales *[tileRows]float32, p *panel)

//go:noescape
func sumSquaresAVX2(x *float32, n int) float32

//go:noescape
func roundAVX2(dst *int16, src *float32, n int, factor float32)

//go:noescape
func geluAVX2(x *float32, n int, tail *[7]float32, end float32)

//go:noescape
func combineAVX2(dst *[Width]float32, weights *float32, n int, matrix *float32, stride int)
