package vault

import (
	"cmp"
	"net/netip"
	"net/url"
	"slices"
	"strings"
	"time"
	"unicode"

	"locket/crypto"
	"locket/vault/access"
)

const maxRedirectURIs = 20

// defaultManifest stands for an agent that declares none, as MCP clients do.
var defaultManifest = ownerScopes

// Registration is what a program says of itself, with RFC 7591's names.
type Registration struct {
	Name         string   `json:"client_name"`
	RedirectURIs []string `json:"redirect_uris"`
	Scope        string   `json:"scope"` // the manifest: the most that it may ever ask for
	AuthMethod   string   `json:"token_endpoint_auth_method,omitempty"`
	Description  string   `json:"description,omitempty"`
	Website      string   `json:"client_uri,omitempty"`
	Logo         string   `json:"logo_uri,omitempty"`
}

// Registered holds a new agent's credentials, which give no access.
type Registered struct {
	ClientID        string `json:"client_id"`
	ClientSecret    string `json:"client_secret,omitempty"`
	Slug            string `json:"slug"`
	IssuedAt        int64  `json:"client_id_issued_at"`
	SecretExpiresAt int64  `json:"client_secret_expires_at"` // always 0: never
	Registration
}

// Register makes an agent known. The answer is the same whether or not another
// agent has the name.
func (v *Vault) Register(c Caller, in Registration) (Registered, error) {
	return update(v, c, anyone, actRegister, func(tx *txn) (Registered, error) {
		a, err := tx.register(in)
		if err != nil {
			return Registered{}, err
		}
		in.Scope, in.RedirectURIs = a.Manifest.String(), append([]string{}, in.RedirectURIs...)
		in.AuthMethod = cmp.Or(in.AuthMethod, "client_secret_post")
		out := Registered{ClientID: a.ID, Slug: slugOf(a.Claimed), IssuedAt: tx.now.Unix(), Registration: in}
		if a.Public = in.AuthMethod == "none"; !a.Public {
			out.ClientSecret = crypto.NewToken(clientSecretPrefix)
			a.SecretHash = crypto.HashToken(out.ClientSecret)
		}
		agents.put(tx, a.ID, a)
		return out, nil
	})
}

// register checks a registration and makes room for it. The caller adds the
// credentials, and puts the agent.
func (tx *txn) register(in Registration) (agent, error) {
	a, err := tx.newAgent(in.Name)
	if err != nil {
		return a, err
	}
	tx.attribute(a)
	if a.Manifest, err = access.ParseScopes(in.Scope); err != nil {
		return a, Errorf(InvalidScope, "%v", err)
	}
	if len(a.Manifest) == 0 {
		a.Manifest = defaultManifest
	}
	tx.entry.Asked = a.Manifest.String()
	a.RedirectURIs, a.Profile = in.RedirectURIs, Profile{Description: in.Description, Website: in.Website, Logo: in.Logo}
	err = firstError(
		checkRedirects(in.RedirectURIs), within("description", in.Description, MaxReason),
		within("client_uri", in.Website, MaxURL), within("logo_uri", in.Logo, MaxURL),
	)
	if err == nil && agents.countOf(tx, lookupUnapproved) >= maxRegistrations {
		// The oldest gives way, so that a flood cannot keep a real agent out.
		waiting := agents.find(tx, lookupUnapproved)
		if i := slices.IndexFunc(waiting, func(a agent) bool { return requests.countOf(tx, a.ID) == 0 }); i >= 0 {
			agents.delete(tx, waiting[i].ID)
		}
	}
	return a, err
}

// registered finds an agent by its id, unless its registration has lapsed.
func (tx *txn) registered(id string) (agent, bool) {
	a, ok := agents.get(tx, id)
	return a, ok && !tx.lapsed(a)
}

func (tx *txn) lapsed(a agent) bool {
	return a.Epoch == 0 && tx.now.Sub(a.CreatedAt) > registrationLife && requests.countOf(tx, a.ID) == 0
}

func (tx *txn) dropOldRegistrations() { agents.deleteWhere(tx, tx.lapsed) }

// client checks an agent's id and secret.
func (tx *txn) client(id, secret string) (agent, error) {
	a, ok := tx.registered(id)
	if !ok || !a.Public && !crypto.Equal(a.SecretHash, crypto.HashToken(secret)) {
		return a, Errorf(InvalidClient, "unauthorized: client_id or client_secret is wrong, or the registration expired after %d hours "+
			"without approval; register at /v1/apps", int(registrationLife/time.Hour))
	}
	tx.attribute(a)
	return a, nil
}

// slugOf is a name as it stands in a link. Slugs are not unique.
func slugOf(name string) string {
	words := strings.FieldsFunc(strings.ToLower(name), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	return cmp.Or(strings.Join(words, "-"), "app")
}

func checkRedirects(uris []string) error {
	if len(uris) > maxRedirectURIs {
		return Errorf(TooLarge, "there are %d redirect_uris; the limit is %d", len(uris), maxRedirectURIs)
	}
	for _, uri := range uris {
		if err := checkRedirect(uri); err != nil {
			return err
		}
	}
	return nil
}

// checkRedirect takes what RFC 8252 does: https, http on loopback, or an app's
// own scheme. It refuses the schemes that a browser would run or read itself.
func checkRedirect(uri string) error {
	if err := within("a redirect URI", uri, MaxURL); err != nil {
		return err
	}
	u, err := url.Parse(uri)
	switch {
	case err != nil || !u.IsAbs() || u.User != nil || strings.Contains(uri, "#"):
		return Errorf(InvalidRedirect, "%q is not a redirect URI; give an absolute one, with no fragment or user name", uri)
	case u.Scheme == "http" && !IsLoopback(u.Hostname()), u.Scheme == "https" && u.Host == "",
		slices.Contains([]string{"javascript", "data", "vbscript", "file", "blob", "about", "filesystem", "view-source"}, u.Scheme):
		return Errorf(InvalidRedirect, "%q is not a safe redirect URI; use https, http on 127.0.0.1 or localhost, or your app's own scheme", uri)
	}
	return nil
}

// IsLoopback reports whether a host name or address is this machine's own.
func IsLoopback(host string) bool {
	addr, err := netip.ParseAddr(host)
	return strings.EqualFold(host, "localhost") || err == nil && addr.IsLoopback()
}

// redirectsTo reports whether uri is one of the agent's, to the letter. Only a
// native app, which cannot know its port beforehand, may change that on
// loopback (RFC 8252); PKCE then keeps the code from whoever else listens there.
func (a agent) redirectsTo(uri string) bool {
	return slices.ContainsFunc(a.RedirectURIs, func(registered string) bool {
		return uri == registered || a.Public && anyPort(uri) == anyPort(registered)
	})
}

// anyPort takes the port out of a loopback address.
func anyPort(uri string) string {
	u, err := url.Parse(uri)
	if err != nil || u.Scheme != "http" || !IsLoopback(u.Hostname()) {
		return uri
	}
	u.Host = strings.TrimSuffix(u.Host, ":"+u.Port())
	return u.String()
}
