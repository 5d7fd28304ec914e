// Package vault holds Locket's operations. Each has the shape
//
//	func (v *Vault) Name(c Caller, in In) (Out, error)
//
// and runs through the one gate in gate.go, which finds out who calls, does
// the work and writes the audit entry in one transaction.
//
// While the vault is unlocked, its memories and tables are held in memory, and
// the store is their durable copy. A transaction changes both, or neither.
//
// The package imports its sub-packages and crypto. It knows no protocol.
package vault
