package vault

import (
	"fmt"
	"strings"
	"time"

	"locket/crypto"
	"locket/vault/access"
)

// give replaces an agent's grant. Tokens of a live grant go on, under the new
// scopes; those of one that ended stay dead.
func (tx *txn) give(a agent, grant access.Grant) agent {
	if !a.live(tx.now) {
		a.Epoch++
		a.Paused = false
	}
	a = tx.enlist(a)
	a.Grant = &grant
	agents.put(tx, a.ID, a)
	return a
}

// endGrant takes an agent's grant away, with its tokens and waiting requests.
func (tx *txn) endGrant(a agent) agent {
	a.Grant, a.Paused = nil, false
	a.Epoch++
	agents.put(tx, a.ID, a)
	for _, r := range requests.find(tx, a.ID) {
		r.State = RequestDenied
		requests.put(tx, r.ID, r)
	}
	tx.grantEnded(a)
	return a
}

// describe says for the audit log what an agent holds.
func (a agent) describe() string {
	if a.Grant.ExpiresAt.IsZero() {
		return fmt.Sprintf("%s holds [%s] until revoked", a.Name, a.Grant.Scopes)
	}
	return fmt.Sprintf("%s holds [%s] until %s", a.Name, a.Grant.Scopes, a.Grant.ExpiresAt.Format(time.RFC3339))
}

// concern files the owner's act on an agent under that agent in the audit log
// too, so that its part of the log shows who let it in and out.
func (tx *txn) concern(a agent) { tx.entry.AgentID, tx.entry.Asked = a.ID, a.Name }

// NewGrant is a grant that the owner gives unasked.
type NewGrant struct {
	Agent    string        `json:"agent"`
	Scopes   access.Scopes `json:"scopes"`
	For      string        `json:"for,omitempty"` // such as "30d" or "forever"; a year if empty
	Passport bool          `json:"passport,omitempty"`
}

// Granted holds credentials, which are shown this once.
type Granted struct {
	Agent     string        `json:"agent"`
	Token     string        `json:"token"`
	Scopes    access.Scopes `json:"scopes"`
	ExpiresAt *time.Time    `json:"expires_at"`
	AgentKey  string        `json:"agent_key,omitempty"`
	UUIToken  string        `json:"uui_token,omitempty"`
}

// Grant gives an agent exactly the scopes named, and a new token. It registers
// the agent if the name is new.
func (v *Vault) Grant(c Caller, in NewGrant) (Granted, error) {
	return update(v, c, ownerOnly, actGrant, func(tx *txn) (Granted, error) {
		scopes, badScope := access.ParseScopes(in.Scopes...)
		expiry, badTerm := access.Expiry(in.For, tx.now)
		if err := invalid(firstError(badScope, badTerm)); err != nil {
			return Granted{}, err
		}
		a, known := tx.listedAgent(in.Agent)
		if !known {
			var err error
			if a, err = tx.newAgent(in.Agent); err != nil {
				return Granted{}, err
			}
			a.Verified = true // the owner hands it the token
		}
		out := Granted{Scopes: scopes, ExpiresAt: optional(expiry)}
		if in.Passport {
			out.AgentKey = crypto.NewToken(passportKeyPrefix)
			a.KeyHash = crypto.HashToken(out.AgentKey)
		}
		a = tx.give(a, access.Grant{Scopes: scopes, ExpiresAt: expiry})
		out.Agent, out.Token = a.Name, tx.issue(a, token{})
		if in.Passport {
			out.UUIToken = tx.issue(a, token{Passport: true})
		}
		tx.concern(a)
		tx.entry.Outcome = a.describe()
		return out, nil
	})
}

// AgentEdit changes an agent in place. A field that is left out stays as it is.
type AgentEdit struct {
	Agent    string         `json:"agent"`
	Scopes   *access.Scopes `json:"scopes,omitempty"` // replaces the scopes, and ends all loans
	For      *string        `json:"for,omitempty"`    // a new term, from now
	Paused   *bool          `json:"paused,omitempty"`
	Verified *bool          `json:"verified,omitempty"`
}

// EditAgent changes a grant, or pauses or vouches for its agent. The agent's
// tokens stay, and feel the change on their next call.
func (v *Vault) EditAgent(c Caller, in AgentEdit) (Agent, error) {
	return update(v, c, ownerOnly, actEditAgent, func(tx *txn) (Agent, error) {
		a, err := tx.agentNamed(in.Agent)
		if err != nil {
			return Agent{}, err
		}
		if a.Grant == nil {
			return Agent{}, Errorf(BadRequest, "%s is revoked; it must ask again, or get a new token from `locket grant`", a.Name)
		}
		grant, err := in.apply(*a.Grant, tx.now)
		if err != nil {
			return Agent{}, invalid(err)
		}
		a.Grant = &grant
		assign(&a.Paused, in.Paused)
		assign(&a.Verified, in.Verified)
		agents.put(tx, a.ID, a)
		out := tx.showAgent(a)
		tx.concern(a)
		tx.entry.Outcome = a.describe() + ", and is " + out.Status
		return out, nil
	})
}

func (in AgentEdit) apply(grant access.Grant, now time.Time) (_ access.Grant, err error) {
	if in.Scopes != nil {
		grant.Loans = nil
		if grant.Scopes, err = access.ParseScopes(*in.Scopes...); err != nil {
			return grant, err
		}
	}
	if in.For != nil {
		grant.ExpiresAt, err = access.Expiry(*in.For, now)
	}
	return grant, err
}

// AgentRef names an agent, by its name or its id.
type AgentRef struct {
	Agent string `json:"agent"`
}

// Revoked names the agents that lost their grant.
type Revoked struct {
	Revoked []string `json:"revoked"`
}

// Revoke ends an agent's grant. Once it returns, no call of that agent
// succeeds. A name, unlike an id, also reaches every agent that registered under
// it, so that none is left with access by mistake.
func (v *Vault) Revoke(c Caller, ref AgentRef) (Revoked, error) {
	return update(v, c, ownerOnly, actRevoke, func(tx *txn) (Revoked, error) {
		named, err := tx.agentNamed(ref.Agent)
		if err != nil {
			return Revoked{}, err
		}
		var out Revoked
		for _, a := range agents.find(tx, lookupListed) {
			if a.ID == named.ID || a.Grant != nil && strings.EqualFold(a.Claimed, strings.TrimSpace(ref.Agent)) {
				out.Revoked = append(out.Revoked, tx.endGrant(a).Name)
			}
		}
		tx.concern(named)
		tx.entry.Outcome = "revoked " + strings.Join(out.Revoked, ", ")
		return out, nil
	})
}
