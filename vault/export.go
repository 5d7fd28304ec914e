package vault

import (
	"cmp"

	"locket/vault/audit"
	"locket/vault/exchange"
)

const actExport audit.Action = "export"

// Export selects memories to take out of the vault.
type Export struct {
	Category string `json:"category,omitempty"` // "note" or "note.*"
	Retired  bool   `json:"retired,omitempty"`  // retired memories too
}

// Export returns personal memory and that of every space as they stand at one
// moment, in the order of writing.
func (v *Vault) Export(c Caller, in Export) ([]exchange.Record, error) {
	return view(v, c, ownerOnly, actExport, func(tx *txn) ([]exchange.Record, error) {
		pattern, err := Filter{Category: in.Category}.pattern()
		if err != nil {
			return nil, err
		}
		var chosen []*record
		for _, r := range tx.memories.byID {
			if pattern.Matches(r.Category) && (r.current() || in.Retired) {
				chosen = append(chosen, r)
			}
		}
		sortByWriting(chosen)
		records := make([]exchange.Record, len(chosen))
		for i, r := range chosen {
			tx.note(r)
			records[i] = tx.exported(r)
		}
		tx.entry.Asked, tx.entry.Space = string(pattern), ""
		return records, nil
	})
}

func (tx *txn) exported(r *record) exchange.Record {
	out := exchange.Record{
		ID: r.ID, Content: r.Content, Category: string(r.Category), Kind: r.Kind, Key: r.Key, Tags: r.Tags, Thread: r.Thread,
		Confidence: exchange.Score{Value: r.Confidence, Given: true}, Importance: exchange.Score{Value: r.Importance, Given: true},
		OccurredAt: r.OccurredAt, CreatedAt: r.CreatedAt, ExpiresAt: r.ExpiresAt, Disputed: tx.disputed(r),
		Pinned: r.Pinned, Writer: tx.nameOf(cmp.Or(r.Editor, r.Writer)), Confirmed: r.Confirmed, Space: r.Space,
	}
	if gone := r.Retired; gone != nil {
		out.RetiredAt, out.RetiredBy, out.RetiredReason = gone.At, tx.nameOf(gone.By), gone.Reason
	}
	return out
}
