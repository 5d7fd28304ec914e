package vault

// SpaceCaller is what comes with a call for decisions in spaces.
type SpaceCaller struct{}

// prepare runs before the gate takes any lock.
func (v *Vault) prepare(*txn) {}
