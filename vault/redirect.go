package vault

import (
	"slices"

	"locket/crypto"
)

// BrowserRequest raises a request from a page in the owner's browser.
type BrowserRequest struct {
	App         string // the agent's id or slug
	RedirectURI string // may be empty if the agent registered only one
	State       string // handed back as it came
	Scope       string // empty: the whole manifest
	Challenge   string // PKCE, by S256; needed of an agent without a secret
	Reason      string
}

// RequestByBrowser asks the owner for a grant. The page follows the request by
// its ticket, and then calls Conclude. An error never says where to redirect.
func (v *Vault) RequestByBrowser(c Caller, in BrowserRequest) (Raised, error) {
	r := request{Reason: in.Reason, Program: v.program(c), ClientState: in.State, Challenge: in.Challenge}
	return update(v, c, anyone, actRequest, func(tx *txn) (Raised, error) {
		a, err := tx.app(in.App, in.RedirectURI)
		if err != nil {
			return Raised{}, err
		}
		tx.attribute(a)
		if r.RedirectURI = in.RedirectURI; r.RedirectURI == "" {
			r.RedirectURI = a.RedirectURIs[0]
		}
		if a.Public && in.Challenge == "" {
			return Raised{}, Errorf(BadRequest, "code_challenge is missing; an app without a secret must use PKCE")
		}
		if err := firstError(checkText("state", in.State, MaxURL), within("code_challenge", in.Challenge, MaxLabel)); err != nil {
			return Raised{}, err
		}
		return tx.request(a, in.Scope, r)
	})
}

// app finds the agent that a link names. Of several with one slug it takes the
// newest that has the address. A slug with none gets the error of an unknown
// one, so that a link cannot tell which agents there are.
func (tx *txn) app(name, redirectURI string) (agent, error) {
	fits := func(a agent) bool {
		return a.redirectsTo(redirectURI) || redirectURI == "" && len(a.RedirectURIs) == 1
	}
	if a, ok := tx.registered(name); ok {
		if !fits(a) {
			return a, Errorf(InvalidRedirect, "redirect_uri is not one that this app registered; it must match to the letter")
		}
		return a, nil
	}
	for _, a := range slices.Backward(agents.find(tx, lookupSlug(name))) {
		if redirectURI != "" && fits(a) && !tx.lapsed(a) {
			return a, nil
		}
	}
	return agent{}, Errorf(InvalidRedirect, "no app is registered under that name with that redirect_uri; register at /v1/apps")
}

// Redirect is where the browser goes once the owner has answered.
type Redirect struct {
	URI      string // registered by the agent
	State    string // as the agent sent it
	Code     string // empty unless the request was approved
	Outcome  RequestState
	Passport bool
}

// Conclude ends the browser's part of an answered or expired request. It makes
// the authorization code, which works once and for ten minutes. Calling it again
// voids the earlier code.
func (v *Vault) Conclude(c Caller, t Ticket) (Redirect, error) {
	return update(v, c, ticketed, actRedirect, func(tx *txn) (Redirect, error) {
		r, _, err := tx.requestBy(crypto.HashToken(t.Ticket))
		if err != nil || r.RedirectURI == "" {
			return Redirect{}, errCode
		}
		out := Redirect{URI: r.RedirectURI, State: r.ClientState, Outcome: r.stateAt(tx.now), Passport: r.Passport}
		switch out.Outcome {
		case RequestWaiting:
			return Redirect{}, errPending
		case RequestApproved:
			out.Code = crypto.NewToken(codePrefix)
			r.CodeHash = crypto.HashToken(out.Code)
			requests.put(tx, r.ID, r)
		default:
			requests.delete(tx, r.ID)
		}
		tx.entry.Outcome = string(out.Outcome)
		return out, nil
	})
}
