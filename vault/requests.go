package vault

import (
	"slices"
	"time"

	"locket/crypto"
	"locket/vault/access"
)

// RequestState is how far a request has come.
type RequestState string

// The states of a request.
const (
	RequestWaiting  RequestState = "waiting"
	RequestApproved RequestState = "approved"
	RequestDenied   RequestState = "denied"
	RequestExpired  RequestState = "expired"
)

// request is an agent's ask for scopes.
type request struct {
	ID        string        `json:"id"`
	AgentID   string        `json:"agent_id"`
	Scopes    access.Scopes `json:"scopes"`
	Reason    string        `json:"reason,omitempty"`
	Program   string        `json:"program,omitempty"`
	UserCode  string        `json:"user_code"`
	CreatedAt time.Time     `json:"created_at"`
	ExpiresAt time.Time     `json:"expires_at"`
	State     RequestState  `json:"state"`
	Epoch     int           `json:"epoch,omitempty"`    // the agent's, when it was approved
	Additive  bool          `json:"additive,omitempty"` // it adds to a live grant, and yields no token
	Passport  bool          `json:"passport,omitempty"` // it yields a Memory Passport token

	// TicketHash is of the secret by which the asker follows the request. In
	// the device flow that is the device code.
	TicketHash string `json:"ticket_hash"`

	// The browser flow's.
	RedirectURI string `json:"redirect_uri,omitempty"`
	ClientState string `json:"client_state,omitempty"`
	Challenge   string `json:"challenge,omitempty"`
	CodeHash    string `json:"code_hash,omitempty"`
}

var requests = newTable("request", func(r request) []string { return []string{r.AgentID, r.TicketHash, "code " + r.CodeHash} })

func (r request) stateAt(now time.Time) RequestState {
	if r.State != RequestDenied && !now.Before(r.ExpiresAt) {
		return RequestExpired
	}
	return r.State
}

func (tx *txn) waitingRequests() []request {
	return slices.DeleteFunc(requests.all(tx), func(r request) bool { return r.stateAt(tx.now) != RequestWaiting })
}

// dropOldRequests keeps an ended request for a while, so that a late poll is
// told what became of it.
func (tx *txn) dropOldRequests() {
	requests.deleteWhere(tx, func(r request) bool { return tx.now.Sub(r.ExpiresAt) > time.Hour })
}

// Raised is a request as its asker sees it.
type Raised struct {
	Ticket    string        `json:"ticket"` // a secret, by which to follow it
	UserCode  string        `json:"user_code"`
	Agent     string        `json:"agent"`
	Scopes    access.Scopes `json:"scopes"`
	ExpiresIn int           `json:"expires_in"` // seconds
}

// DeviceRequest raises a request for an agent without a browser.
type DeviceRequest struct {
	ClientID     string `json:"client_id"`
	ClientSecret string `json:"client_secret"`
	Scope        string `json:"scope"` // empty: the whole manifest
	Reason       string `json:"reason"`
}

// RequestByDevice asks the owner for a grant. The ticket is the device code.
func (v *Vault) RequestByDevice(c Caller, in DeviceRequest) (Raised, error) {
	r := request{Reason: in.Reason, Program: v.program(c)}
	return update(v, c, anyone, actRequest, func(tx *txn) (Raised, error) {
		a, err := tx.client(in.ClientID, in.ClientSecret)
		if err != nil {
			return Raised{}, err
		}
		return tx.request(a, in.Scope, r)
	})
}

// MoreAccess is a granted agent's ask for more.
type MoreAccess struct {
	Scope  string `json:"scope"`
	Reason string `json:"reason"`
}

// RequestAccess asks the owner to add scopes to the caller's grant.
func (v *Vault) RequestAccess(c Caller, in MoreAccess) (Raised, error) {
	r := request{Reason: in.Reason, Program: v.program(c), Additive: true}
	return update(v, c, agentOnly, actRequest, func(tx *txn) (Raised, error) {
		if err := tx.needFullToken(); err != nil {
			return Raised{}, err
		}
		if in.Scope == "" {
			return Raised{}, Errorf(InvalidScope, "scope is missing; name what to ask for, such as memory:read:health")
		}
		return tx.request(tx.agent, in.Scope, r)
	})
}

// program asks the OS who calls. That is slow, so a flood does not get it asked.
func (v *Vault) program(c Caller) string {
	if c.Program == nil || v.strangers.TokensAt(v.clock()) < 1 {
		return ""
	}
	return c.Program()
}

// request files r for an agent.
func (tx *txn) request(a agent, scope string, r request) (Raised, error) {
	var err error
	if r.Scopes, err = a.mayAsk(scope); err != nil {
		return Raised{}, err
	}
	tx.entry.Asked = r.Scopes.String()
	if err := checkText("reason", r.Reason, MaxReason); err != nil {
		return Raised{}, err
	}
	waiting := tx.waitingRequests()
	if len(waiting) >= MaxWaiting {
		return Raised{}, Errorf(RateLimited, "%d requests already wait for the owner, which is the limit; try again when some are answered", MaxWaiting)
	}
	ticket := crypto.NewToken(ticketPrefix)
	r.ID, r.AgentID, r.TicketHash, r.UserCode = crypto.NewID(), a.ID, crypto.HashToken(ticket), crypto.NewUserCode()
	r.State, r.CreatedAt, r.ExpiresAt = RequestWaiting, tx.now, tx.now.Add(requestLife)
	requests.put(tx, r.ID, r)
	tx.notify(RequestWaits)
	return Raised{Ticket: ticket, UserCode: r.UserCode, Agent: a.Claimed, Scopes: r.Scopes, ExpiresIn: int(requestLife.Seconds())}, nil
}

// mayAsk reads the scopes of a request, which must lie within the manifest.
func (a agent) mayAsk(scope string) (access.Scopes, error) {
	scopes, err := access.ParseScopes(scope)
	if err != nil {
		return nil, Errorf(InvalidScope, "%v", err)
	}
	if len(scopes) == 0 {
		return a.Manifest.With(nil), nil
	}
	if beyond := scopes.Beyond(a.Manifest); a.Manifest != nil && len(beyond) > 0 {
		return nil, Errorf(InvalidScope, "scope not in manifest: %s; register again with it in scope", beyond)
	}
	return scopes, nil
}

// Ticket names a request by its asker's secret.
type Ticket struct {
	Ticket string `json:"ticket"`
}

// Progress is what the asker may know of its request.
type Progress struct {
	State    RequestState  `json:"state"`
	UserCode string        `json:"user_code"`
	Agent    string        `json:"agent"`
	Scopes   access.Scopes `json:"scopes"` // as asked for
}

// Progress tells the holder of a ticket how its request stands.
func (v *Vault) Progress(c Caller, t Ticket) (Progress, error) {
	return view(v, c, ticketed, unlogged, func(tx *txn) (Progress, error) {
		r, a, err := tx.requestBy(crypto.HashToken(t.Ticket))
		return Progress{State: r.stateAt(tx.now), UserCode: r.UserCode, Agent: a.Claimed, Scopes: r.Scopes}, err
	})
}

// AwaitProgress is Progress, but waits up to patience for the owner's answer.
func (v *Vault) AwaitProgress(c Caller, t Ticket, patience time.Duration) (Progress, error) {
	timeout := time.NewTimer(patience)
	defer timeout.Stop()
	for {
		changed := v.changed.next()
		p, err := v.Progress(c, t)
		if err != nil || p.State != RequestWaiting {
			return p, err
		}
		select {
		case <-changed:
		case <-timeout.C:
			return p, nil
		}
	}
}

var errCode = Errorf(InvalidGrant, "the code is unknown, already used, or another client's; start again")

func (tx *txn) requestBy(lookup string) (request, agent, error) {
	for _, r := range requests.find(tx, lookup) {
		if a, ok := agents.get(tx, r.AgentID); ok {
			tx.attribute(a)
			return r, a, nil
		}
	}
	return request{}, agent{}, errCode
}
