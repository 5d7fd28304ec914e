package vault

import (
	"cmp"
	"fmt"
	"strings"

	"locket/vault/access"
)

// Inquiry asks whether a call would be allowed.
type Inquiry struct {
	// Principal is an agent or a group. An agent asks only about itself, and leaves it empty.
	Principal string `json:"principal,omitempty"`
	// Permission is a key, a shorthand (all of which must be held), or an
	// action such as "revise", which stands for memories:write with that action.
	Permission string `json:"permission"`
	Space      string `json:"space"`
	// Action is what a write would do; publish if empty. It is taken to be on
	// another's item, unless Item names one.
	Action string `json:"action,omitempty"`
	Item   string `json:"item,omitempty"`
	// Token is the id of the principal's token that would make the call. Only the owner names one.
	Token string `json:"token,omitempty"`
}

// Explain gives the verdict that the gate would, with its reason.
func (v *Vault) Explain(c Caller, in Inquiry) (access.Verdict, error) {
	return view(v, c, granted, actExplain, func(tx *txn) (access.Verdict, error) {
		attempts, err := tx.attemptsOf(in)
		if err != nil {
			return access.Verdict{}, err
		}
		path := attempts[0].Space
		actor, barred, err := tx.subjectOf(in, path)
		if err != nil {
			return access.Verdict{}, err
		}
		verdict := access.Verdict{Reason: barred}
		for _, attempt := range attempts {
			if barred != "" {
				break
			}
			if verdict = tx.directory().Decide(actor, attempt, tx.now); !verdict.Allowed {
				break
			}
		}
		if verdict.Allowed && len(attempts) > 1 {
			verdict.Reason = fmt.Sprintf("%s holds all of %s; for one, %s", actor.Name, in.Permission, verdict.Reason)
		}
		if !tx.owner {
			verdict = verdict.AsTold()
		}
		if _, missing := tx.existing(path); missing != nil && (verdict.Allowed || tx.owner) {
			verdict = access.Verdict{Reason: missing.Error()}
		}
		tx.entry.Asked, tx.entry.Outcome = fmt.Sprintf("%s %.200s", actor.Name, in.Permission), verdict.Reason
		return verdict, nil
	})
}

// attemptsOf returns one attempt for each permission that is asked about.
func (tx *txn) attemptsOf(in Inquiry) (attempts []access.Attempt, err error) {
	path, err := tx.spacePath(in.Space)
	if err != nil {
		return nil, err
	}
	about := entry{resource: access.ResMemories}
	if in.Item != "" {
		if about, err = tx.entryFor(in.Item); err != nil {
			return nil, err
		}
		if about.space != path {
			return nil, Errorf(BadRequest, "that item is in %s, not in %s", about.space, path)
		}
	}
	if _, err := access.ParseItemAction(in.Permission); err == nil {
		in.Action, in.Permission = in.Permission, about.resource.To(access.VerbWrite).String()
	}
	permissions, badKey := access.ParsePermissions(in.Permission)
	action, badAction := access.ParseItemAction(cmp.Or(in.Action, string(access.Publish)))
	if err := firstError(badKey, badAction); err != nil {
		return nil, invalid(err)
	}
	for permission := range permissions.Each() {
		attempt := access.Attempt{Permission: permission, Space: path}
		if permission == access.ResPromotions.To(access.VerbWrite) {
			attempt.Action = access.Propose
		} else if permission.WritesContent() {
			attempt.Action, attempt.Author, attempt.Stamps = action, about.author, tx.stampsAgainst(action, about)
		}
		attempts = append(attempts, attempt)
	}
	return attempts, nil
}

// subjectOf returns whom an inquiry is about, and what bars all its calls, if anything does.
func (tx *txn) subjectOf(in Inquiry, path access.SpacePath) (actor access.Actor, barred string, err error) {
	if !tx.owner {
		if in.Token != "" || in.Principal != "" && !strings.EqualFold(in.Principal, tx.agent.Name) {
			return actor, "", Errorf(Forbidden, "an agent asks only about itself (%s), with the token that it calls with", tx.agent.Name)
		}
		return tx.acting(path), "", nil
	}
	if in.Principal == OwnerName {
		return systemAdmin, "", nil
	}
	id, err := tx.principalID(in.Principal)
	if revoked, _ := tx.listedAgent(in.Principal); revoked.Listed && revoked.Grant == nil && err != nil {
		id, err = revoked.ID, nil
	}
	a, isAgent := agents.get(tx, id)
	if actor.ID, actor.Name = id, tx.principalName(id); err != nil || !isAgent {
		return actor, "", err
	}
	if status := tx.showAgent(a).Status; status != AgentActive {
		return actor, fmt.Sprintf("%s is %s, so none of its calls is let in", a.Name, status), nil
	}
	var t token
	if in.Token != "" {
		if t, err = tx.managedToken(in.Token); err == nil && t.AgentID != a.ID {
			err = Errorf(BadRequest, "that token is of %s, not of %s", tx.nameOf(t.AgentID), a.Name)
		}
	}
	return tx.actingAs(a, t, path), "", err
}
