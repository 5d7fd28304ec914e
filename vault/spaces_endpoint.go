package vault

import (
	"context"
	"maps"
	"slices"
	"strings"
	"sync"

	"locket/vault/access"
	"locket/vault/credentials"
)

// A credentials endpoint is never asked under a lock. An operation that finds
// it needs one's word notes that and is rolled back; the gate asks, and runs it
// again with the answer. So only calls on that group's spaces wait for it, and
// an answer lasts for one call.

const maxGroupToken = 8 << 10

// groupToken is an agent's own token for a group's endpoint. It must be sent
// on, so unlike other secrets it is kept sealed and not hashed.
type groupToken struct {
	Agent string `json:"agent"`
	Group string `json:"group"`
	Token string `json:"token"`
}

func (t groupToken) key() string { return t.Agent + " " + t.Group }

var groupTokens = newTable("group_token", func(t groupToken) []string { return []string{t.Agent} })

// endpointCall holds one call's questions to endpoints, and their answers.
type endpointCall struct {
	unasked map[groupToken]access.Group
	vouches map[groupToken]access.Vouch
}

// vouchesFor returns what the endpoints that bear on path say of an agent.
func (tx *txn) vouchesFor(agentID string, path access.SpacePath) map[string]access.Vouch {
	if groupTokens.countOf(tx, agentID) == 0 {
		return nil
	}
	remote := map[string]access.Vouch{}
	for _, t := range groupTokens.find(tx, agentID) {
		if path != "" && !tx.directory().Bears(t.Group, path) {
			continue
		}
		vouch, asked := tx.vouches[t]
		if !asked {
			if tx.unasked == nil {
				tx.unasked = map[groupToken]access.Group{}
			}
			tx.unasked[t], _ = groups.get(tx, t.Group)
		}
		remote[t.Group] = vouch
	}
	return remote
}

// mustAsk reports whether the operation ran without an answer that it needs.
func (tx *txn) mustAsk() bool { return len(tx.unasked) > 0 }

// askEndpoints returns what the next run of the operation starts from.
func (tx *txn) askEndpoints() spaceCall {
	vouches := map[groupToken]access.Vouch{}
	maps.Copy(vouches, tx.vouches)
	var asking sync.WaitGroup
	var mu sync.Mutex
	for t, g := range tx.unasked {
		asking.Go(func() {
			vouch := credentials.Ask(context.Background(), g.Endpoint, t.Token, g.RemoteID)
			mu.Lock()
			defer mu.Unlock()
			vouches[t] = vouch
		})
	}
	asking.Wait()
	return spaceCall{endpointCall: endpointCall{vouches: vouches}}
}

// GroupCredential is an agent's token for a group's credentials endpoint.
type GroupCredential struct {
	Group string `json:"group"`
	Agent string `json:"agent,omitempty"` // the owner names one; an agent sets only its own
	Token string `json:"token"`           // empty: forget it
}

// SetGroupCredential keeps the token with which an endpoint is asked about an
// agent. An agent gets the same answer whether or not there is such a group.
func (v *Vault) SetGroupCredential(c Caller, in GroupCredential) (Nothing, error) {
	return update(v, c, granted, actGroup, func(tx *txn) (Nothing, error) {
		t := groupToken{Agent: tx.agent.ID, Token: strings.TrimSpace(in.Token)}
		err := firstError(tx.needFullToken(), within("group", in.Group, MaxName), within("token", t.Token, maxGroupToken))
		if err != nil {
			return Nothing{}, err
		}
		if slices.ContainsFunc([]byte(t.Token), func(b byte) bool { return b <= ' ' || b > '~' }) {
			return Nothing{}, Errorf(BadRequest, "the token holds a space or a character that a header cannot; send the bare token")
		}
		if strings.TrimSpace(in.Group) == "" {
			return Nothing{}, Errorf(BadRequest, "group is missing; name the one whose endpoint takes the token")
		}
		g, _ := tx.groupNamed(in.Group)
		tx.entry.Asked = "a credential for the group " + in.Group
		if tx.owner {
			a, err := tx.agentNamed(in.Agent)
			if err == nil && g.Endpoint == "" {
				err = Errorf(NotFound, "no group named %q has a credentials endpoint; see `locket group list`", in.Group)
			}
			if err != nil {
				return Nothing{}, err
			}
			t.Agent, tx.entry.AgentID = a.ID, a.ID
		}
		if t.Group = g.ID; t.Token == "" {
			groupTokens.delete(tx, t.key())
		} else if g.Endpoint != "" {
			groupTokens.put(tx, t.key(), t)
		}
		return Nothing{}, nil
	})
}
