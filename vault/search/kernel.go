package search

import "math/bits"

// The two loops that a search by meaning spends its time in. They work on
// integers, so the assembly for amd64 gives exactly the same results.

// portableCompare counts the signs that each of all shares with want.
func portableCompare(want *signs, all *[vectorsPerPage]signs, agreements *[vectorsPerPage]uint16) {
	for i := range all {
		s := &all[i]
		differ := bits.OnesCount64(s[0]^want[0]) + bits.OnesCount64(s[1]^want[1]) + bits.OnesCount64(s[2]^want[2])
		differ += bits.OnesCount64(s[3]^want[3]) + bits.OnesCount64(s[4]^want[4]) + bits.OnesCount64(s[5]^want[5])
		agreements[i] = uint16(dimensions - differ)
	}
}

// portableDot cannot overflow: 384 × 2¹⁵ × 2⁷ is less than 2³¹.
func portableDot(query *[dimensions]int16, values *[dimensions]int8) int32 {
	var sum int32
	for i, q := range query {
		sum += int32(q) * int32(values[i])
	}
	return sum
}
