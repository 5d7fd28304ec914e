package vault

import (
	"sync"
	"time"

	"golang.org/x/time/rate"
)

// ActivityMinutes is how far back an agent's activity reaches.
const ActivityMinutes = 60

// activity is when an agent called, and how often in the hour before that.
type activity struct {
	AgentID  string               `json:"agent_id"`
	LastUsed time.Time            `json:"last_used"`
	Calls    [ActivityMinutes]int `json:"calls"` // a minute each; the last is LastUsed's
}

var activities = newTable[activity]("activity", nil)

// at moves the window on to now.
func (a activity) at(now time.Time) [ActivityMinutes]int {
	var calls [ActivityMinutes]int
	if passed := max(now.Unix()/60-a.LastUsed.Unix()/60, 0); passed < ActivityMinutes {
		copy(calls[:], a.Calls[passed:])
	}
	return calls
}

// usage counts agents' calls. Views change it, so it has a lock of its own and
// is saved only now and then.
type usage struct {
	mu       sync.Mutex
	activity map[string]activity
	limiters map[string]*rate.Limiter
	floods   map[string]time.Time
}

func newUsage(saved []activity) *usage {
	u := &usage{activity: map[string]activity{}, limiters: map[string]*rate.Limiter{}, floods: map[string]time.Time{}}
	for _, a := range saved {
		u.activity[a.AgentID] = a
	}
	return u
}

// admit counts a call, and reports whether the agent is within its rate.
func (u *usage) admit(agentID string, now time.Time) bool {
	u.mu.Lock()
	defer u.mu.Unlock()
	a := activity{AgentID: agentID, LastUsed: now, Calls: u.activity[agentID].at(now)}
	a.Calls[ActivityMinutes-1]++
	u.activity[agentID] = a
	if u.limiters[agentID] == nil {
		u.limiters[agentID] = rate.NewLimiter(agentRate, agentRate)
	}
	return u.limiters[agentID].AllowN(now, 1)
}

// firstOfFlood is true once a second for each agent, and for all strangers together.
func (u *usage) firstOfFlood(agentID string, now time.Time) bool {
	u.mu.Lock()
	defer u.mu.Unlock()
	if now.Sub(u.floods[agentID]) < time.Second {
		return false
	}
	u.floods[agentID] = now
	return true
}

func (u *usage) of(agentID string) activity {
	u.mu.Lock()
	defer u.mu.Unlock()
	return u.activity[agentID]
}

func (tx *txn) saveUsage() {
	for _, a := range agents.all(tx) {
		saved, _ := activities.get(tx, a.ID)
		if now := tx.usage.of(a.ID); now.LastUsed.After(saved.LastUsed) {
			activities.put(tx, a.ID, now)
		}
	}
}
