package vault

// spaceCall is what a transaction knows of its caller for decisions in spaces.
type spaceCall struct{}

// SpacePulse is the spaces' part of a Pulse.
type SpacePulse struct {
	Spaces int `json:"spaces"`
}

func (tx *txn) spacePulse() SpacePulse { return SpacePulse{} }

// prepare runs before the gate takes any lock.
func (v *Vault) prepare(*txn) {}

// spaceAct is what a memory call wants to do in a space.
type spaceAct int

const (
	spaceRead spaceAct = iota
	spaceAdd
	spaceChange
	spaceRetire
)

// resolveSpace turns the path that a caller typed into the one that records keep.
func (tx *txn) resolveSpace(path string) (string, error) {
	return "", Errorf(NotFound, "there is no space %q", path)
}

// inSpace decides an act on a space, or on the memory r in it.
func (tx *txn) inSpace(space string, _ spaceAct, _ *record) error {
	return Errorf(NotFound, "there is no space %q", space)
}

// spacesRead lists the spaces that a recall or list in space draws on.
func (tx *txn) spacesRead(space string) []string { return []string{space} }

// eraseInSpace deletes what the spaces keep about an erased memory.
func (tx *txn) eraseInSpace(*record) {}

// spaceState is what an unlocked vault keeps for spaces beside their tables.
type spaceState struct{}

// SpaceCaller is what comes with a call for decisions in spaces.
type SpaceCaller struct{}

// grantEnded is told that an agent was revoked, or gave its grant up.
func (tx *txn) grantEnded(agent) {}
