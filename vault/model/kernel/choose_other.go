//go:build !amd64 && !arm64

package kernel

const portable = 0

var level = portable

func tile(out []float32, stride int, rows []int16, scales *[tileRows]float32, p *panel) {
	var s sums
	multiplyPortable(&s, rows, p.weights)
	s.store(out, stride, scales, p)
}
