package search

import "golang.org/x/sys/cpu"

// For baseline amd64 the compiler checks the CPU at every count of bits and
// uses no vectors, which makes the portable loops several times slower.
var compareSigns, dot = portableCompare, portableDot

func init() {
	if cpu.X86.HasPOPCNT && cpu.X86.HasAVX2 {
		compareSigns, dot = comparePOPCNT, dotAVX2
	}
}

//go:noescape
func comparePOPCNT(want *signs, all *[vectorsPerPage]signs, agreements *[vectorsPerPage]uint16)

//go:noescape
func dotAVX2(query *[dimensions]int16, values *[dimensions]int8) int32
