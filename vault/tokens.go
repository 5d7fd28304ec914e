package vault

import (
	"time"

	"locket/crypto"
	"locket/vault/access"
)

// The prefixes of secrets, by which people and scanners know them.
const (
	tokenPrefix         = "lkt_"
	clientSecretPrefix  = "lks_"
	ticketPrefix        = "lkd_"
	codePrefix          = "lkc_"
	passportTokenPrefix = "uui_"
	passportKeyPrefix   = "agent_sk_"
)

// token is what the vault keeps of a credential, under its hash. It holds no
// scopes: they are read from the grant on each call.
type token struct {
	ID        string    `json:"id"`
	Hash      string    `json:"hash"`
	AgentID   string    `json:"agent_id"`
	Epoch     int       `json:"epoch"`
	Passport  bool      `json:"passport,omitempty"` // it works only beside its agent's key
	CreatedAt time.Time `json:"created_at"`
	// Narrow is set for a token that reaches spaces only.
	Narrow *narrowing `json:"narrow,omitempty"`
}

var tokens = newTable("token", func(t token) []string { return []string{t.AgentID} })

// issue makes a token for an agent's present grant. t carries what is special
// about it.
func (tx *txn) issue(a agent, t token) (secret string) {
	if secret = crypto.NewToken(tokenPrefix); t.Passport {
		secret = crypto.NewToken(passportTokenPrefix)
	}
	t.ID, t.Hash, t.AgentID, t.Epoch, t.CreatedAt = crypto.NewID(), crypto.HashToken(secret), a.ID, a.Epoch, tx.now
	tokens.put(tx, t.Hash, t)
	return secret
}

// honours reports whether a token is good now, with the key that came beside it.
// The log is told who made a narrowed one, as that may be who is calling.
func (tx *txn) honours(t token, a agent) bool {
	key := tx.caller.agentKey
	if t.Passport != (key != "") || t.Passport && !crypto.Equal(a.KeyHash, crypto.HashToken(key)) {
		return false
	}
	if t.Narrow != nil {
		tx.entry.Via += ", token " + t.ID + " made by " + tx.showToken(t).MadeBy
	}
	return tx.alive(t)
}

// scopes is what the token allows on personal memory: nothing, if it is narrowed.
func (t token) scopes(a agent, now time.Time) access.Scopes {
	if t.Narrow != nil {
		return access.Scopes{}
	}
	return a.Grant.At(now)
}

// needFullToken refuses a narrowed token what only its agent itself may do: to
// ask for more, or to give the grant up.
func (tx *txn) needFullToken() error {
	if tx.token.Narrow != nil {
		return Errorf(Forbidden, "a narrowed token cannot do this; use the agent's own token")
	}
	return nil
}
