//go:build !amd64

package kernel

func sumSquares(x []float32) float32 { return sumSquaresPortable(x) }

func round(dst []int16, src []float32, factor float32) { roundPortable(dst, src, factor) }

func gelu(x []float32) { geluPortable(x) }

func combine(dst *[Width]float32, weights, matrix []float32, stride int) {
	combinePortable(dst, weights, matrix, stride)
}
