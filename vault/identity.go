package vault

import (
	"strings"

	"locket/vault/access"
	"locket/vault/audit"
)

const (
	actIdentity    audit.Action = "identity"
	actSetIdentity audit.Action = "set_identity"
)

// Person is the owner's light profile.
type Person struct {
	Name string `json:"name"`
	Tone string `json:"tone"` // one line on how they like to be spoken to
}

// only is the key of a table that holds one row.
const only = ""

var person = newTable[Person]("person", nil)

// Identity is the light profile as one agent sees it.
type Identity struct {
	AIID string `json:"aiId,omitempty"`
	Person
}

// Identity returns the display name and the tone note.
func (v *Vault) Identity(c Caller, _ Nothing) (Identity, error) {
	return view(v, c, granted, actIdentity, func(tx *txn) (Identity, error) {
		return tx.identity(), tx.need(access.IdentityRead)
	})
}

// identity holds the profile only for a caller that may read it.
func (tx *txn) identity() Identity {
	id := Identity{AIID: tx.agent.AIID}
	if tx.need(access.IdentityRead) == nil {
		id.Person, _ = person.get(tx, only)
	}
	return id
}

// PersonEdit changes the light profile. A field that is left out stays as it is.
type PersonEdit struct {
	Name *string `json:"name,omitempty"`
	Tone *string `json:"tone,omitempty"`
}

// SetIdentity changes the display name or the tone note.
func (v *Vault) SetIdentity(c Caller, in PersonEdit) (Identity, error) {
	return update(v, c, ownerOnly, actSetIdentity, func(tx *txn) (Identity, error) {
		p, _ := person.get(tx, only)
		assign(&p.Name, in.Name)
		assign(&p.Tone, in.Tone)
		p = Person{Name: oneLine(p.Name), Tone: oneLine(p.Tone)}
		if err := firstError(checkText("the name", p.Name, MaxName), checkText("the tone note", p.Tone, MaxReason)); err != nil {
			return Identity{}, err
		}
		person.put(tx, only, p)
		return Identity{Person: p}, nil
	})
}

// oneLine keeps a text from starting a line of its own in a prompt.
func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }
