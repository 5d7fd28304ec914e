package vault

import (
	"strings"
	"time"

	"locket/vault/access"
	"locket/vault/audit"
)

const actBrief audit.Action = "brief"

// Brief is a summary of the person, with PAMbase's names.
type Brief struct {
	Brief             string    `json:"brief"`
	AIName            string    `json:"ai_name"` // the owner's display name
	GeneratedAt       time.Time `json:"generated_at"`
	SourceMemoryCount int       `json:"source_memory_count"`
	Cached            bool      `json:"cached"` // always false: a brief follows the grant as it is now
}

// Brief sums up what the caller may read of the person, within a token budget.
func (v *Vault) Brief(c Caller, f Focus) (Brief, error) {
	vector := v.vectorOf(c, f.Query)
	return view(v, c, granted, actBrief, func(tx *txn) (Brief, error) {
		if err := tx.need(access.IdentityRead); err != nil {
			return Brief{}, err
		}
		chosen, err := tx.highlights(tx.personalShelves(), f, vector)
		return Brief{
			Brief: Bullets(chosen.Memories), AIName: tx.identity().Name, GeneratedAt: tx.now, SourceMemoryCount: len(chosen.Memories),
		}, err
	})
}

// Bullets sets memories out for a prompt, one to a line.
func Bullets(memories []Memory) string {
	lines := make([]string, len(memories))
	for i, m := range memories {
		lines[i] = bullet(m.Category, m.Content, m.Disputed)
	}
	return strings.Join(lines, "\n")
}

func bullet(category access.Category, content string, disputed bool) string {
	label := string(category)
	if disputed {
		label += ", disputed"
	}
	return "- [" + label + "] " + oneLine(content)
}
