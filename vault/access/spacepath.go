package access

import (
	"fmt"
	"iter"
	"strings"
)

// Limits on a space's path.
const (
	MaxSpaceDepth = 32
	MaxSpaceBytes = 512
)

// SpacePath names a space in the tree, such as "acme/platform". The empty path
// is personal memory, which no rule about spaces reaches.
type SpacePath string

// ParseSpacePath reads a path as people type it: case, outer spaces and outer
// slashes do not matter.
func ParseSpacePath(s string) (SpacePath, error) {
	if len(s) > MaxSpaceBytes {
		return "", fmt.Errorf("a space's path is at most %d bytes, and this one has %d", MaxSpaceBytes, len(s))
	}
	path := strings.ToLower(strings.Trim(strings.TrimSpace(s), "/"))
	if strings.Count(path, "/") >= MaxSpaceDepth {
		return "", fmt.Errorf("spaces nest at most %d deep", MaxSpaceDepth)
	}
	for segment := range strings.SplitSeq(path, "/") {
		if !validSpaceName(segment) {
			return "", fmt.Errorf("%q is not a space's path; write names of a-z, 0-9, '-', '_' and '.' "+
				"that start with a letter or digit, joined by '/', as in acme/platform", s)
		}
	}
	return SpacePath(path), nil
}

func validSpaceName(name string) bool {
	for i, r := range name {
		plain := r >= 'a' && r <= 'z' || r >= '0' && r <= '9'
		if !plain && (i == 0 || !strings.ContainsRune("-_.", r)) {
			return false
		}
	}
	return name != ""
}

// Parent returns the space above p, or "" for a space at the top.
func (p SpacePath) Parent() SpacePath {
	return p[:max(strings.LastIndexByte(string(p), '/'), 0)]
}

// Contains reports whether q is p or lies below it. Personal memory neither
// contains a space nor lies in one.
func (p SpacePath) Contains(q SpacePath) bool {
	return p != "" && strings.HasPrefix(string(q), string(p)) && (len(q) == len(p) || q[len(p)] == '/')
}

// Lineage yields p and then each space above it.
func (p SpacePath) Lineage() iter.Seq[SpacePath] {
	return func(yield func(SpacePath) bool) {
		for at := p; at != "" && yield(at); {
			at = at.Parent()
		}
	}
}

// Compare orders paths as a tree is drawn: a space, all below it, then its next sibling.
func (p SpacePath) Compare(q SpacePath) int {
	return strings.Compare(strings.ReplaceAll(string(p), "/", "\x00"), strings.ReplaceAll(string(q), "/", "\x00"))
}
