package kernel

// The sets of routines, slowest first.
const (
	portable = iota
	neon     // for the tile alone; every arm64 processor has it
)

var level = neon

func tile(out []float32, stride int, rows []int16, scales *[tileRows]float32, p *panel) {
	var s sums
	if level == portable {
		multiplyPortable(&s, rows, p.weights)
	} else {
		depth := len(rows) / tileRows
		multiplyNEON(&s[0][0], &rows[0], depth, &p.weights[0])
		multiplyNEON(&s[0][Width/2], &rows[0], depth, &p.weights[Width])
	}
	s.store(out, stride, scales, p)
}

//go:noescape
func multiplyNEON(sums *int32, rows *int16, depth int, weights *int16)
