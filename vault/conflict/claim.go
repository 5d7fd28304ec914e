package conflict

// claim is one thing that a statement says about one slot.
type claim struct {
	slot, value uint64
	kind        valueKind
	denied      bool
}

type valueKind uint8

const (
	plain valueKind = iota // no value: the slot holds or is denied
	exact                  // a hash that must be equal
)

func (c claim) excludes(o claim) bool { return c.value != o.value }

type claims struct {
	all [8]claim
	n   int
}

func (c *claims) add(x claim)   { c.all[c.n] = x; c.n++ }
func (c *claims) list() []claim { return c.all[:c.n] }
