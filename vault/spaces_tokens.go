package vault

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"time"

	"locket/vault/access"
)

const (
	maxNarrowed    = 100 // live narrowed tokens of one agent
	maxTokenDepth  = 8
	maxTokenSpaces = 64

	// CurrentToken stands for the id of the token that makes the call.
	CurrentToken = "current"
)

// narrowing is what keeps a token to spaces, and out of personal memory.
type narrowing struct {
	access.TokenLimit
	Label string `json:"label,omitempty"`
	// Parent is the hash of the token that made this one. It limits this one on
	// each call, and takes it along when it dies. The owner's tokens have none.
	Parent    string    `json:"parent,omitempty"`
	ExpiresAt time.Time `json:"expires_at,omitzero"`
}

// lineage yields t and each token that it was made from. One that is gone comes as the zero token.
func (tx *txn) lineage(t token) iter.Seq[token] {
	return func(yield func(token) bool) {
		for t.ID != "" && yield(t) && t.Narrow != nil && t.Narrow.Parent != "" {
			var exists bool
			if t, exists = tokens.get(tx, t.Narrow.Parent); !exists {
				yield(t)
			}
		}
	}
}

// alive reports whether a token, and each that it was made from, is within its term and its agent's grant.
func (tx *txn) alive(t token) bool {
	for link := range tx.lineage(t) {
		a, _ := agents.get(tx, link.AgentID)
		expired := link.Narrow != nil && !link.Narrow.ExpiresAt.IsZero() && !tx.now.Before(link.Narrow.ExpiresAt)
		if expired || link.Epoch != a.Epoch || !a.live(tx.now) {
			return false
		}
	}
	return true
}

// TokenInfo is a token without its secret.
type TokenInfo struct {
	ID        string `json:"id"`
	Principal string `json:"principal"`
	MadeBy    string `json:"made_by"`
	Label     string `json:"label"`
	// Narrowed tells a token that reaches spaces only from one with its agent's scopes.
	Narrowed bool `json:"narrowed"`
	access.TokenLimit
	CreatedAt time.Time  `json:"created_at"`
	ExpiresAt *time.Time `json:"expires_at"`
	Current   bool       `json:"current,omitempty"`
	// Secret is shown once, when the token is made.
	Secret string `json:"token,omitempty"`
}

func (tx *txn) showToken(t token) TokenInfo {
	n := t.narrowing()
	out := TokenInfo{
		ID: t.ID, Principal: tx.nameOf(t.AgentID), MadeBy: OwnerName, Label: n.Label, Narrowed: t.Narrow != nil,
		TokenLimit: n.TokenLimit, CreatedAt: t.CreatedAt, ExpiresAt: optional(n.ExpiresAt), Current: t.ID == tx.token.ID,
	}
	out.Spaces = append([]access.SpacePath{}, n.Spaces...)
	if parent, ok := tokens.get(tx, n.Parent); ok {
		out.MadeBy = tx.nameOf(parent.AgentID)
	}
	return out
}

// narrowing returns a copy of the token's, which for a full token allows all.
func (t token) narrowing() narrowing {
	if t.Narrow == nil {
		return narrowing{TokenLimit: access.TokenLimit{Permissions: access.AllPermissions}}
	}
	return *t.Narrow
}

// Narrowing is a token to make, or the id of one to narrow further. What is
// left empty stays as it is in that token, or in the one that makes the call.
type Narrowing struct {
	ID          string             `json:"id,omitempty"`
	Principal   string             `json:"principal,omitempty"` // whom a new token acts as; the caller if empty
	Permissions access.Permissions `json:"permissions,omitempty"`
	Spaces      []string           `json:"spaces,omitempty"`
	Label       string             `json:"label,omitempty"`
	For         string             `json:"for,omitempty"`
}

// apply narrows n, and refuses to widen it.
func (in Narrowing) apply(n narrowing, now time.Time) (narrowing, error) {
	limit := access.TokenLimit{Permissions: cmp.Or(in.Permissions, n.Permissions)}
	if len(in.Spaces) > maxTokenSpaces {
		return n, Errorf(TooLarge, "there are %d spaces; a token names at most %d", len(in.Spaces), maxTokenSpaces)
	}
	for _, typed := range in.Spaces {
		path, err := access.ParseSpacePath(typed)
		if err != nil {
			return n, invalid(err)
		}
		limit.Spaces = append(limit.Spaces, path)
	}
	if limit.Spaces == nil {
		limit.Spaces = n.Spaces
	}
	if !n.Covers(limit) {
		return n, Errorf(Forbidden, "a token is only ever narrowed, and this asks for more than %s", n.TokenLimit)
	}
	expiry, err := access.Expiry(cmp.Or(in.For, access.Forever), now)
	if !expiry.IsZero() && (n.ExpiresAt.IsZero() || expiry.Before(n.ExpiresAt)) {
		n.ExpiresAt = expiry
	}
	n.TokenLimit, n.Label = limit, cmp.Or(in.Label, n.Label)
	return n, firstError(invalid(err), checkText("label", in.Label, MaxLabel))
}

// CreateToken makes a narrowed token. It carries no personal scope, and dies
// with the token that made it and with its agent's grant.
func (v *Vault) CreateToken(c Caller, in Narrowing) (TokenInfo, error) {
	return update(v, c, granted, actNarrow, func(tx *txn) (TokenInfo, error) {
		base := tx.token.narrowing()
		base.Parent, base.Label = tx.token.Hash, ""
		n, err := in.apply(base, tx.now)
		if err != nil {
			return TokenInfo{}, err
		}
		a := tx.agent
		if named, _ := tx.listedAgent(in.Principal); tx.owner || in.Principal != "" && named.ID != a.ID {
			if a, n, err = tx.delegate(in, n); err != nil {
				return TokenInfo{}, err
			}
		}
		if err := tx.roomForToken(a); err != nil {
			return TokenInfo{}, err
		}
		secret := tx.issue(a, token{Narrow: &n})
		made := tokens.find(tx, a.ID)
		out := tx.showToken(made[len(made)-1])
		out.Secret = secret
		tx.entry.Asked, tx.entry.Outcome = "create "+out.ID, fmt.Sprintf("acts as %s with %s", a.Name, n.TokenLimit)
		return out, nil
	})
}

// delegate checks a token for another agent. An agent that names no permissions gives all that it holds.
func (tx *txn) delegate(in Narrowing, n narrowing) (agent, narrowing, error) {
	if tx.owner {
		a, err := tx.agentNamed(in.Principal)
		if err == nil && !a.live(tx.now) {
			err = Errorf(BadRequest, "%s has no live grant; give it one first with `locket grant %[1]s`", a.Name)
		}
		return a, n, err
	}
	a, _ := tx.listedAgent(in.Principal)
	if err := tx.mayManageTokens(a, n.Spaces); err != nil {
		return a, n, err
	}
	for _, path := range n.Spaces {
		held := tx.directory().Held(tx.acting(path), path, tx.now).Permissions
		if !held.Has(in.Permissions) {
			return a, n, Errorf(Forbidden, "nobody gives what they don't hold, and %s lacks %s on %s", tx.agent.Name, in.Permissions&^held, path)
		}
		n.Permissions &= held
	}
	return a, n, nil
}

// mayManageTokens checks for principals:edit on each of the spaces, and that a has a place in each.
func (tx *txn) mayManageTokens(a agent, paths []access.SpacePath) error {
	if len(paths) == 0 {
		return Errorf(Forbidden, "a token for another principal must name its spaces, and needs principals:edit on each")
	}
	for _, path := range paths {
		if err := tx.may(access.ResPrincipals, access.VerbEdit, path); err != nil {
			return err
		}
		if !a.live(tx.now) || len(tx.directory().Sources(access.Principal{ID: a.ID}, path, tx.now)) == 0 {
			return Errorf(Forbidden, "no agent of that name has a place in %s, so principals:edit there gives no authority over it", path)
		}
	}
	return nil
}

// roomForToken drops an agent's dead narrowed tokens, and counts the rest.
func (tx *txn) roomForToken(a agent) error {
	if len(slices.Collect(tx.lineage(tx.token))) >= maxTokenDepth {
		return Errorf(TooLarge, "tokens are made from tokens at most %d deep; use an earlier one", maxTokenDepth)
	}
	live := 0
	for _, t := range tokens.find(tx, a.ID) {
		switch {
		case t.Narrow == nil:
		case tx.alive(t):
			live++
		default:
			tokens.delete(tx, t.Hash)
		}
	}
	if live >= maxNarrowed {
		return Errorf(TooLarge, "an agent has at most %d narrowed tokens; revoke some first", maxNarrowed)
	}
	return nil
}

// managesToken reports whether the caller may list, narrow and revoke t. A
// narrowed token's own are itself and those made from it: it cannot end a wider one.
func (tx *txn) managesToken(t token) bool {
	if !tx.alive(t) {
		return false
	}
	for link := range tx.lineage(t) {
		if tx.owner || link.ID == tx.token.ID || tx.token.Narrow == nil && link.AgentID == tx.agent.ID {
			return true
		}
	}
	a, _ := agents.get(tx, t.AgentID)
	return tx.mayManageTokens(a, t.narrowing().Spaces) == nil
}

func (tx *txn) managedToken(id string) (token, error) {
	if id == CurrentToken {
		id = tx.token.ID
	}
	for _, t := range tokens.all(tx) {
		if t.ID == id && tx.managesToken(t) {
			return t, nil
		}
	}
	return token{}, Errorf(NotFound, "no token that the caller manages has that id; see `locket token list` (another's need principals:edit)")
}

// TokenListing asks for tokens, of one agent if it is named.
type TokenListing struct {
	Principal string `json:"principal,omitempty"`
	Paging
}

// Tokens lists the live tokens that the caller manages.
func (v *Vault) Tokens(c Caller, in TokenListing) (Paged[TokenInfo], error) {
	return view(v, c, granted, actTokens, func(tx *txn) (Paged[TokenInfo], error) {
		tx.unlogOwner()
		a, _ := tx.listedAgent(in.Principal)
		managed := slices.DeleteFunc(tokens.all(tx), func(t token) bool {
			return in.Principal != "" && t.AgentID != a.ID || !tx.managesToken(t)
		})
		return paged(tx, managed, in.Paging, tx.showToken)
	})
}

// NarrowToken narrows a token in place. A full one loses its personal scopes for good.
func (v *Vault) NarrowToken(c Caller, in Narrowing) (TokenInfo, error) {
	return update(v, c, granted, actNarrow, func(tx *txn) (TokenInfo, error) {
		t, err := tx.managedToken(in.ID)
		if err != nil {
			return TokenInfo{}, err
		}
		if in.Permissions == 0 && len(in.Spaces) == 0 && in.For == "" {
			return TokenInfo{}, Errorf(BadRequest, "say how to narrow it: by permissions, spaces or a term")
		}
		n, err := in.apply(t.narrowing(), tx.now)
		if err != nil {
			return TokenInfo{}, err
		}
		t.Narrow = &n
		tokens.put(tx, t.Hash, t)
		tx.entry.Asked, tx.entry.Outcome = "narrow "+t.ID, n.String()
		return tx.showToken(t), nil
	})
}

// RevokeToken ends one token, and all that were made from it.
func (v *Vault) RevokeToken(c Caller, ref Ref) (TokenInfo, error) {
	return update(v, c, granted, actNarrow, func(tx *txn) (TokenInfo, error) {
		t, err := tx.managedToken(ref.ID)
		if err != nil {
			return TokenInfo{}, err
		}
		tokens.delete(tx, t.Hash)
		tx.entry.Asked = "revoke " + t.ID
		return tx.showToken(t), nil
	})
}
