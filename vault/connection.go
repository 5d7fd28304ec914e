package vault

import (
	"time"

	"locket/vault/access"
)

// Access is what an agent may do, and what there is for it to read.
type Access struct {
	Scopes     access.Scopes   `json:"scopes"`
	Categories []CategoryCount `json:"categories"`
}

// Access tells an agent its scopes, and counts the memories that it can read.
func (v *Vault) Access(c Caller, _ Nothing) (Access, error) {
	return view(v, c, agentOnly, actScopes, func(tx *txn) (Access, error) {
		return Access{Scopes: tx.scopes.With(nil), Categories: tx.categories()}, nil
	})
}

// Connection is an agent's own grant.
type Connection struct {
	Agent     string        `json:"agent"`
	ClientID  string        `json:"client_id"`
	AIID      string        `json:"ai_id"`
	Scopes    access.Scopes `json:"scopes"`
	ExpiresAt *time.Time    `json:"expires_at"`
}

// Connection tells an agent of its grant. It gives the name that the agent
// claimed: a number on it would tell of a namesake.
func (v *Vault) Connection(c Caller, _ Nothing) (Connection, error) {
	return view(v, c, agentOnly, actConnection, func(tx *txn) (Connection, error) {
		a := tx.agent
		return Connection{Agent: a.Claimed, ClientID: a.ID, AIID: a.AIID, Scopes: tx.scopes.With(nil), ExpiresAt: optional(a.Grant.ExpiresAt)}, nil
	})
}

// Disconnect gives up the caller's grant, as a revoke would end it.
func (v *Vault) Disconnect(c Caller, _ Nothing) (Revoked, error) {
	return update(v, c, agentOnly, actDisconnect, func(tx *txn) (Revoked, error) {
		if err := tx.needFullToken(); err != nil {
			return Revoked{}, err
		}
		return Revoked{Revoked: []string{tx.endGrant(tx.agent).Claimed}}, nil
	})
}
