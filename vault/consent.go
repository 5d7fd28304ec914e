package vault

import (
	"strings"
	"time"

	"locket/vault/access"
)

// Request is an agent's ask, as the owner sees it.
type Request struct {
	ID       string        `json:"id"`
	Agent    string        `json:"agent"`
	AgentID  string        `json:"agent_id"`
	Scopes   access.Scopes `json:"scopes"`
	UserCode string        `json:"user_code"`
	Reason   string        `json:"reason"`
	Profile
	Verified    bool   `json:"verified"`
	Program     string `json:"program,omitempty"`      // what really sent it, where the OS can tell
	RedirectURI string `json:"redirect_uri,omitempty"` // where the browser would take the code
	// Namesake warns that another agent with a live grant has this name.
	Namesake bool `json:"namesake"`
	// Additive is true if approval adds to Holds. Otherwise it replaces them.
	Additive  bool            `json:"additive"`
	Holds     access.Scopes   `json:"holds"`
	Choices   []access.Choice `json:"choices"`
	CreatedAt time.Time       `json:"created_at"`
	ExpiresAt time.Time       `json:"expires_at"`
}

// Requests lists what waits for the owner's consent, oldest first.
func (v *Vault) Requests(c Caller, _ Nothing) ([]Request, error) {
	return view(v, c, ownerOnly, unlogged, func(tx *txn) ([]Request, error) {
		list := []Request{}
		for _, r := range tx.waitingRequests() {
			list = append(list, tx.showRequest(r))
		}
		return list, nil
	})
}

func (tx *txn) showRequest(r request) Request {
	a, _ := agents.get(tx, r.AgentID)
	other, taken := tx.listedAgent(a.Name)
	out := Request{
		ID: r.ID, Agent: a.Name, AgentID: a.ID, Scopes: r.Scopes, UserCode: r.UserCode, Reason: r.Reason, Profile: a.Profile,
		Verified: a.Verified, Program: r.Program, RedirectURI: r.RedirectURI, Additive: r.Additive, Holds: access.Scopes{},
		Namesake: taken && other.ID != a.ID && other.live(tx.now),
		Choices:  access.Choices(r.Scopes, tx.memories.counts("")), CreatedAt: r.CreatedAt, ExpiresAt: r.ExpiresAt,
	}
	if a.Grant != nil {
		out.Holds = a.Grant.At(tx.now)
	}
	return out
}

// waitingRequest finds a request by its id, or by the code that its agent shows.
func (tx *txn) waitingRequest(id string) (request, agent, error) {
	plain := func(code string) string { return strings.ToUpper(strings.ReplaceAll(code, "-", "")) }
	for _, r := range tx.waitingRequests() {
		if r.ID == id || plain(r.UserCode) == plain(id) {
			a, _ := agents.get(tx, r.AgentID)
			tx.concern(a)
			return r, a, nil
		}
	}
	return request{}, agent{}, Errorf(NotFound, "no waiting request has the id or code %.40q; it may have expired. See `locket requests`", id)
}

// Approval is the owner's yes.
type Approval struct {
	ID string `json:"id"`
	// Scopes are taken literally, and must lie within the request. Without
	// them, all that the prompt starts with ticked is given.
	Scopes *access.Scopes `json:"scopes,omitempty"`
	For    string         `json:"for,omitempty"` // such as "1h", "30d" or "forever"; a year if empty
}

// Approve grants a request, or a part of it.
func (v *Vault) Approve(c Caller, in Approval) (Agent, error) {
	return update(v, c, ownerOnly, actApprove, func(tx *txn) (Agent, error) {
		r, a, err := tx.waitingRequest(in.ID)
		if err != nil {
			return Agent{}, err
		}
		scopes, err := tx.approvedScopes(r, in.Scopes)
		expiry, badTerm := access.Expiry(in.For, tx.now)
		if err := firstError(err, invalid(badTerm)); err != nil {
			return Agent{}, err
		}
		grant := access.Grant{Scopes: scopes, ExpiresAt: expiry}
		if r.Additive {
			if !a.live(tx.now) {
				return Agent{}, Errorf(BadRequest, "the grant that %s wants to add to has ended; deny this request", a.Name)
			}
			grant = a.Grant.Widen(scopes, tx.now, expiry)
		}
		a = tx.give(a, grant)
		r.State, r.Epoch, r.ExpiresAt = RequestApproved, a.Epoch, tx.now.Add(requestLife)
		requests.put(tx, r.ID, r)
		tx.concern(a)
		tx.entry.Outcome = "gave [" + scopes.String() + "]; " + a.describe()
		return tx.showAgent(a), nil
	})
}

func (tx *txn) approvedScopes(r request, chosen *access.Scopes) (access.Scopes, error) {
	if chosen == nil {
		return access.Ticked(access.Choices(r.Scopes, tx.memories.counts(""))), nil
	}
	scopes, err := access.ParseScopes(*chosen...)
	if err != nil {
		return nil, invalid(err)
	}
	if beyond := scopes.Beyond(r.Scopes); len(beyond) > 0 {
		return nil, Errorf(BadRequest, "the agent did not ask for %s (it asked for: %s)", beyond, r.Scopes)
	}
	return scopes, nil
}

// Deny turns a request down. A grant that the agent already has stays.
func (v *Vault) Deny(c Caller, ref Ref) (Request, error) {
	return update(v, c, ownerOnly, actDeny, func(tx *txn) (Request, error) {
		r, _, err := tx.waitingRequest(ref.ID)
		if err != nil {
			return Request{}, err
		}
		r.State = RequestDenied
		requests.put(tx, r.ID, r)
		tx.entry.Outcome = "denied [" + r.Scopes.String() + "]"
		return tx.showRequest(r), nil
	})
}
