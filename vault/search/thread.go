package search

// threadKey names a thread. Its lines may be filed under different categories,
// but never in different spaces.
type threadKey struct{ space, name string }

// link puts a memory into its thread's list, which is in Ref order.
// Index.threads holds the last line of each.
func (x *Index) link(d *Doc, at slot) {
	if d.Thread == "" {
		return
	}
	key := threadKey{d.Shelf.Space, d.Thread}
	prev, next := x.threads[key], slot(0)
	for prev != 0 && x.entries[prev].ref > d.Ref {
		prev, next = x.entries[prev].prev, prev
	}
	x.entries[at].prev, x.entries[at].next = prev, next
	if prev != 0 {
		x.entries[prev].next = at
	}
	if next != 0 {
		x.entries[next].prev = at
	} else {
		x.threads[key] = at
	}
}

func (x *Index) unlink(d *Doc, at slot) {
	if d.Thread == "" {
		return
	}
	key := threadKey{d.Shelf.Space, d.Thread}
	prev, next := x.entries[at].prev, x.entries[at].next
	if prev != 0 {
		x.entries[prev].next = next
	}
	switch {
	case next != 0:
		x.entries[next].prev = prev
	case prev != 0:
		x.threads[key] = prev
	default:
		delete(x.threads, key)
	}
}

// before returns the nearest earlier line of the thread that the search may
// see, or 0. Hidden lines add no distance.
func (s *search) before(at slot) slot {
	for at = s.entries[at].prev; at != 0 && !s.sees(at); {
		at = s.entries[at].prev
	}
	return at
}

// after is like before, for the later lines.
func (s *search) after(at slot) slot {
	for at = s.entries[at].next; at != 0 && !s.sees(at); {
		at = s.entries[at].next
	}
	return at
}
