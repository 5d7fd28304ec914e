package conflict

import "github.com/cespare/xxhash/v2"

func hashString(s string) uint64 { return xxhash.Sum64String(s) }

// mix scrambles a hash, so that a word in one role differs from the same word
// in another when both are summed into a slot.
func mix(h uint64) uint64 {
	h = (h ^ h>>31 ^ 0x5851f42d4c957f2d) * 0x9e3779b97f4a7c15
	return h ^ h>>29
}
