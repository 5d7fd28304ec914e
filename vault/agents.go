package vault

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"locket/crypto"
	"locket/vault/access"
)

// Profile is what an agent says of itself. None of it is checked.
type Profile struct {
	Description string `json:"description,omitempty"`
	Website     string `json:"website,omitempty"`
	Logo        string `json:"logo,omitempty"`
}

// agent is a registered program, and its grant if it has one.
type agent struct {
	ID string `json:"id"` // also its OAuth client_id
	// Name is unique among listed agents. It is Claimed, the name that the
	// agent gave itself, with a number if that was taken.
	Name    string `json:"name"`
	Claimed string `json:"claimed"`
	// Listed is true from the first approval until a namesake takes the place
	// of an agent that has lost its grant.
	Listed bool `json:"listed,omitempty"`
	Profile
	Manifest     access.Scopes `json:"manifest"` // null if the owner registered it: it may ask for anything
	RedirectURIs []string      `json:"redirect_uris,omitempty"`
	SecretHash   string        `json:"secret_hash,omitempty"`
	Public       bool          `json:"public,omitempty"`   // it has no secret, and must use PKCE
	KeyHash      string        `json:"key_hash,omitempty"` // of its Memory Passport key
	// PassportDefaults are the categories of a consent link that names none.
	PassportDefaults []access.Category `json:"passport_defaults,omitempty"`
	AIID             string            `json:"ai_id"`
	CreatedAt        time.Time         `json:"created_at"`

	Verified bool          `json:"verified,omitempty"` // the owner vouches for it
	Paused   bool          `json:"paused,omitempty"`
	Grant    *access.Grant `json:"grant,omitempty"`
	// Epoch is zero until the first grant, and moves on when a grant ends. A
	// token or code is honoured only in the epoch in which it was made.
	Epoch int `json:"epoch,omitempty"`
}

const (
	lookupListed     = "listed"
	lookupUnapproved = "unapproved"
)

func lookupName(name string) string { return "name " + strings.ToLower(name) }
func lookupSlug(slug string) string { return "slug " + slug }

var agents = newTable("agent", func(a agent) []string {
	lookups := []string{lookupSlug(slugOf(a.Claimed))}
	if a.Listed {
		lookups = append(lookups, lookupListed, lookupName(a.Name))
	}
	if a.Epoch == 0 {
		lookups = append(lookups, lookupUnapproved)
	}
	return lookups
})

func (tx *txn) newAgent(name string) (agent, error) {
	name = strings.TrimSpace(name)
	if name == "" {
		return agent{}, Errorf(BadRequest, "the agent needs a name (client_name), such as notes-bot")
	}
	if slices.Contains([]string{OwnerName, StrangerName, VaultName}, strings.ToLower(name)) {
		return agent{}, Errorf(BadRequest, "the name %q is the vault's own; choose another", name)
	}
	a := agent{ID: crypto.NewID(), Name: name, Claimed: name, AIID: "ai_" + crypto.NewID(), CreatedAt: tx.now}
	return a, checkText("the agent's name", name, MaxName)
}

func (a agent) live(now time.Time) bool { return a.Grant != nil && a.Grant.Live(now) }

// listedAgent finds an agent by its name, in any case, or by its id.
func (tx *txn) listedAgent(name string) (agent, bool) {
	if a, ok := agents.get(tx, name); ok && a.Listed {
		return a, true
	}
	if found := agents.find(tx, lookupName(strings.TrimSpace(name))); len(found) > 0 {
		return found[0], true
	}
	return agent{}, false
}

// agentNamed is listedAgent for the owner, who may be told that there is none.
func (tx *txn) agentNamed(name string) (agent, error) {
	a, ok := tx.listedAgent(name)
	if !ok {
		return a, Errorf(NotFound, "no agent is named %.100q; see `locket agents`", name)
	}
	return a, nil
}

// enlist gives an agent a name of its own. Anyone can register under any name,
// so it inherits nothing from a namesake, and takes nothing from a live one.
func (tx *txn) enlist(a agent) agent {
	for n := 1; !a.Listed; n++ {
		if a.Name = a.Claimed; n > 1 {
			a.Name = fmt.Sprintf("%s-%d", a.Claimed, n)
		}
		namesake, taken := tx.listedAgent(a.Name)
		if taken && namesake.live(tx.now) {
			continue
		}
		if taken {
			namesake.Listed = false
			tx.endGrant(namesake)
		}
		a.Listed = true
	}
	return a
}

// The states of an agent.
const (
	AgentActive  = "active"
	AgentPaused  = "paused"
	AgentExpired = "expired"
	AgentRevoked = "revoked"
)

// Agent is an agent as the owner sees it.
type Agent struct {
	ID     string `json:"id"`
	Name   string `json:"name"`
	Status string `json:"status"`
	Profile
	Verified   bool          `json:"verified"`
	Scopes     access.Scopes `json:"scopes"`
	Loans      []access.Loan `json:"loans"`              // scopes given for a short while, on top of Scopes
	Manifest   access.Scopes `json:"manifest,omitempty"` // the most that it may ask for
	ExpiresAt  *time.Time    `json:"expires_at"`
	CreatedAt  time.Time     `json:"created_at"`
	LastUsedAt *time.Time    `json:"last_used_at"`
	Activity   []int         `json:"activity"` // calls in each of the last 60 minutes
}

func (tx *txn) showAgent(a agent) Agent {
	used := tx.usage.of(a.ID)
	calls := used.at(tx.now)
	out := Agent{
		ID: a.ID, Name: a.Name, Status: AgentRevoked, Profile: a.Profile, Verified: a.Verified, Manifest: a.Manifest,
		Scopes: access.Scopes{}, Loans: []access.Loan{}, CreatedAt: a.CreatedAt, LastUsedAt: optional(used.LastUsed), Activity: calls[:],
	}
	if a.Grant == nil {
		return out
	}
	out.Scopes, out.ExpiresAt = a.Grant.Scopes, optional(a.Grant.ExpiresAt)
	for _, loan := range a.Grant.Loans {
		if tx.now.Before(loan.ExpiresAt) {
			out.Loans = append(out.Loans, loan)
		}
	}
	switch {
	case !a.live(tx.now):
		out.Status = AgentExpired
	case a.Paused:
		out.Status = AgentPaused
	default:
		out.Status = AgentActive
	}
	return out
}

// Agents lists the agents that have or had a grant, oldest first.
func (v *Vault) Agents(c Caller, _ Nothing) ([]Agent, error) {
	return view(v, c, ownerOnly, unlogged, func(tx *txn) ([]Agent, error) {
		list := []Agent{}
		for _, a := range agents.find(tx, lookupListed) {
			list = append(list, tx.showAgent(a))
		}
		return list, nil
	})
}
