package vault

import (
	"slices"
	"time"

	"locket/crypto"
	"locket/vault/access"
	"locket/vault/audit"
	"locket/vault/chat"
)

const actJob audit.Action = "job"

// Conversation is messages to draw memories from.
type Conversation struct {
	Messages       []chat.Message `json:"messages"`
	IdempotencyKey string         `json:"idempotency_key"`
}

// Job is the outcome of a Conversation. The work is done before its id is given out.
type Job struct {
	ID      string `json:"job_id"`
	Created int    `json:"memories_created"`
}

// job is a Job, kept for a day for the agent that started it.
type job struct {
	Job
	AgentID string    `json:"agent_id"`
	Key     string    `json:"key,omitempty"`
	At      time.Time `json:"at"`
}

var jobs = newTable("job", func(j job) []string {
	if j.Key == "" {
		return nil
	}
	return []string{j.AgentID + " " + j.Key}
})

// RememberConversation keeps the user's own statements from messages. It files
// each, and drops those outside the caller's write scopes.
func (v *Vault) RememberConversation(c Caller, in Conversation) (Job, error) {
	if err := v.Admit(c); err != nil { // reading the messages is costly
		return Job{}, err
	}
	batch := Batch{Memories: v.statements(c, in.Messages), IdempotencyKey: in.IdempotencyKey}
	records, unfit := v.readDrafts(c, batch.Memories)
	return update(v, c, agentOnly, actRemember, func(tx *txn) (Job, error) {
		switch {
		case len(tx.scopes.Patterns(access.MemoryWrite)) == 0:
			return Job{}, Errorf(Forbidden, "this grant is read-only; ask the owner for %s", ReadWrite)
		case len(in.Messages) == 0:
			return Job{}, Errorf(BadRequest, "messages is empty; send at least one, with a role and a content")
		case unfit != nil:
			return Job{}, unfit
		}
		for _, r := range records {
			// To these agents a fact is whatever is none of the other five. A
			// sensitive statement stays sensitive, and so is dropped.
			if !tx.scopes.Writes(r.Category) && !r.Category.Sensitive() {
				r.Category = PassportCategory(r.Category)
			}
		}
		out, err := tx.once(batch, func() (Remembered, error) { return tx.remember(records) })
		if err != nil {
			return Job{}, err
		}
		return tx.recordJob(in.IdempotencyKey, out), nil
	})
}

func (tx *txn) recordJob(key string, out Remembered) Job {
	for _, first := range jobs.find(tx, tx.agent.ID+" "+key) {
		if tx.now.Sub(first.At) < receiptLife {
			return first.Job
		}
	}
	j := job{Job: Job{ID: crypto.NewID()}, AgentID: tx.agent.ID, Key: key, At: tx.now}
	for _, result := range out.Results {
		if result.Status != Merged {
			j.Created++
		}
	}
	jobs.put(tx, j.ID, j)
	return j.Job
}

// PassportCategory is the one of the six under which a category is shown.
func PassportCategory(c access.Category) access.Category {
	if slices.Contains(PassportCategories, c.Root()) {
		return c.Root()
	}
	return "fact"
}

// Job tells an agent what became of one of its own conversations.
func (v *Vault) Job(c Caller, ref Ref) (Job, error) {
	return view(v, c, agentOnly, actJob, func(tx *txn) (Job, error) {
		j, ok := jobs.get(tx, ref.ID)
		if !ok || j.AgentID != tx.agent.ID {
			return Job{}, Errorf(NotFound, "no job has that id; jobs are kept for a day")
		}
		return j.Job, nil
	})
}

// Retrieval is a recall's results, and which of the six categories the caller can read.
type Retrieval struct {
	Memories   []Memory
	Categories []access.Category
	NoGrant    bool // the caller has no read scope, which Memory Passport takes as no error
}

// Retrieve is Recall for Memory Passport.
func (v *Vault) Retrieve(c Caller, q Query) (Retrieval, error) {
	vector := v.vectorOf(c, q.Query)
	return view(v, c, agentOnly, actRecall, func(tx *txn) (Retrieval, error) {
		out := Retrieval{Categories: slices.DeleteFunc(slices.Clone(PassportCategories), func(c access.Category) bool { return !tx.scopes.Reads(c) })}
		limit, err := tx.pageSize(q.Limit)
		if err := firstError(tx.ask(q.Query), err); err != nil {
			return out, err
		}
		if out.NoGrant = len(tx.scopes.Patterns(access.MemoryRead)) == 0; out.NoGrant {
			tx.refused, tx.entry.Outcome = true, errNoRead.Error()
		}
		for _, hit := range tx.search(tx.personalShelves(), q.Query, vector, Filter{}, limit) {
			m := tx.show(tx.memories.bySeq[hit.Ref])
			m.Score = &hit.Score
			out.Memories = append(out.Memories, m)
		}
		return out, nil
	})
}
