package vault

import (
	"locket/crypto"
	"locket/vault/access"
)

// Names that stand in the audit log and in histories for what is no agent.
const (
	OwnerName    = "owner"
	StrangerName = "unknown"
	VaultName    = "locket"
)

// Caller is the credentials that came with a call. The gate checks them anew
// on each operation, so holding a Caller proves nothing. The zero value has
// none.
type Caller struct {
	proof    string
	token    string
	agentKey string
	vault    bool // the vault's own upkeep

	// Via names the protocol, for the audit log.
	Via string
	// Program finds the program that sent the call, where the OS can tell. It
	// may be slow, and may be nil.
	Program func() string
}

// Owner is a caller with a proof from SignIn.
func Owner(proof string) Caller { return Caller{proof: proof} }

// Bearer is an agent with a token.
func Bearer(token string) Caller { return Caller{token: token} }

// Passport is an agent with Memory Passport's two credentials.
func Passport(agentKey, token string) Caller { return Caller{agentKey: agentKey, token: token} }

var itself = Caller{vault: true}

// audience says who may call an operation.
type audience int

const (
	ownerOnly audience = iota
	agentOnly          // an agent with a live grant
	granted            // the owner, or an agent with a live grant
	anyone             // every call counts against the limit on strangers
	ticketed           // anyone, but only a failed call counts: the operation checks a secret itself
)

var ownerScopes = access.Scopes{access.MemoryRead.On(access.Everything), access.MemoryWrite.On(access.Everything)}

// admit finds out who calls, by the grant as it is now.
func (tx *txn) admit(who audience) error {
	c := tx.caller
	tx.entry.Agent = StrangerName
	switch {
	case c.vault:
		tx.owner, tx.scopes, tx.entry.Agent = true, ownerScopes, VaultName
		return nil
	case who == anyone || who == ticketed:
		return nil
	case c.proof != "" && who != agentOnly && tx.proves(c.proof):
		tx.owner, tx.scopes, tx.entry.Agent = true, ownerScopes, OwnerName
		return nil
	case who == ownerOnly || c.proof != "":
		return errProof
	}
	return tx.admitAgent()
}

func (tx *txn) admitAgent() error {
	t, known := tokens.get(tx, crypto.HashToken(tx.caller.token))
	a, exists := agents.get(tx, t.AgentID)
	if !known || !exists {
		return errToken
	}
	// The log names the agent of a dead token; the caller learns nothing of it.
	tx.attribute(a)
	if !tx.honours(t, a) {
		return errToken
	}
	tx.agent, tx.token = a, t
	if tx.entry.Action != unlogged && !tx.usage.admit(a.ID, tx.now) {
		return Errorf(RateLimited, "more than %d calls a second from this agent; slow down, or write in batches", agentRate)
	}
	if a.Paused {
		return Errorf(Forbidden, "the owner has paused this agent; keep the token and try again later")
	}
	tx.scopes = t.scopes(a, tx.now)
	return nil
}

// attribute puts the audit entry in an agent's name.
func (tx *txn) attribute(a agent) { tx.entry.Agent, tx.entry.AgentID = a.Name, a.ID }

// actor is the id that records keep of the caller.
func (tx *txn) actor() string {
	if tx.agent.ID != "" {
		return tx.agent.ID
	}
	return tx.entry.Agent
}

// nameOf turns an actor's id into its name.
func (tx *txn) nameOf(actor string) string {
	if a, ok := agents.get(tx, actor); ok {
		return a.Name
	}
	return actor
}

// need refuses an agent that lacks a feature's scope.
func (tx *txn) need(scope access.Scope) error {
	if tx.owner || tx.scopes.Covers(scope) {
		return nil
	}
	return Errorf(Forbidden, "this needs the scope %s, which the owner has not granted", scope)
}
