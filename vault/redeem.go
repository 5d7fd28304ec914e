package vault

import (
	"locket/crypto"
	"locket/vault/access"
)

// Redemption trades a device code or an authorization code for a token.
type Redemption struct {
	ClientID     string `json:"client_id"`
	ClientSecret string `json:"client_secret"`
	DeviceCode   string `json:"device_code"`
	Code         string `json:"code"`
	RedirectURI  string `json:"redirect_uri"`
	Verifier     string `json:"code_verifier"`
}

// Token is a granted agent's credential, with OAuth's names and PAMbase's.
type Token struct {
	AccessToken     string        `json:"access_token"`
	TokenType       string        `json:"token_type"`
	ExpiresIn       int64         `json:"expires_in,omitempty"` // left out if the grant lasts until revoked
	Scope           string        `json:"scope"`
	ConnectionToken string        `json:"connection_token"`
	AIID            string        `json:"ai_id"`
	Scopes          access.Scopes `json:"scopes"`
	UUIToken        string        `json:"uui_token,omitempty"`
}

var errPending = Errorf(Pending, "the owner has not answered yet; they can run `locket` to do so")

// Redeem gives the token of an approved request, once.
func (v *Vault) Redeem(c Caller, in Redemption) (Token, error) {
	// An agent polls each second while it waits, which is not worth an entry each.
	waiting, err := view(v, c, ticketed, unlogged, func(tx *txn) (bool, error) {
		r, _, err := tx.redeemable(in)
		return err == nil && r.stateAt(tx.now) == RequestWaiting, nil
	})
	if err != nil {
		return Token{}, err
	}
	if waiting {
		return Token{}, errPending
	}
	return update(v, c, ticketed, actToken, func(tx *txn) (Token, error) {
		r, a, err := tx.redeemable(in)
		if err == nil {
			err = tx.stillApproved(r, a)
		}
		if err != nil {
			return Token{}, err
		}
		requests.delete(tx, r.ID)
		return tx.tokenFor(a, r.Passport), nil
	})
}

// redeemable finds the request of a code, if the caller is the one who raised it.
func (tx *txn) redeemable(in Redemption) (request, agent, error) {
	a, err := tx.client(in.ClientID, in.ClientSecret)
	if err != nil {
		return request{}, a, err
	}
	byDevice, lookup := in.DeviceCode != "", "code "+crypto.HashToken(in.Code)
	if byDevice {
		lookup = crypto.HashToken(in.DeviceCode)
	}
	r, _, err := tx.requestBy(lookup)
	tx.attribute(a)
	switch {
	case err != nil || r.AgentID != a.ID || r.Additive || byDevice != (r.RedirectURI == ""):
		return r, a, errCode
	case !byDevice && in.RedirectURI != "" && in.RedirectURI != r.RedirectURI:
		return r, a, Errorf(InvalidGrant, "redirect_uri differs from the one that the request was raised with")
	case !byDevice && (r.Challenge != "" || in.Verifier != "") && !crypto.VerifyPKCE(r.Challenge, in.Verifier):
		return r, a, Errorf(InvalidGrant, "code_verifier does not match the request's code_challenge")
	}
	return r, a, nil
}

func (tx *txn) stillApproved(r request, a agent) error {
	switch state := r.stateAt(tx.now); {
	case state == RequestWaiting:
		return errPending
	case state == RequestExpired && r.RedirectURI == "":
		return Errorf(Expired, "the request expired after %v minutes; ask again", requestLife.Minutes())
	case state == RequestExpired:
		return Errorf(InvalidGrant, "the code expired after %v minutes; start again", requestLife.Minutes())
	case state == RequestDenied && r.Epoch == 0:
		return Errorf(Denied, "the owner denied the request")
	case state == RequestDenied || r.Epoch != a.Epoch || !a.live(tx.now):
		return Errorf(InvalidGrant, "the grant ended before its code was used; ask again")
	}
	return nil
}

func (tx *txn) tokenFor(a agent, passport bool) Token {
	secret, scopes := tx.issue(a, token{Passport: passport}), a.Grant.At(tx.now)
	t := Token{AccessToken: secret, TokenType: "Bearer", Scope: scopes.String(), ConnectionToken: secret, AIID: a.AIID, Scopes: scopes}
	if !a.Grant.ExpiresAt.IsZero() {
		t.ExpiresIn = max(int64(a.Grant.ExpiresAt.Sub(tx.now).Seconds()), 1)
	}
	if passport {
		t.UUIToken = secret
	}
	return t
}
