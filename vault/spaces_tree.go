package vault

import (
	"cmp"
	"slices"
	"time"

	"locket/vault/access"
	"locket/vault/audit"
)

// The audit log's actions on spaces. A work on an item is logged under its own name.
const (
	actSpace    audit.Action = "space"
	actSpaces   audit.Action = "spaces"
	actShare    audit.Action = "share"
	actGroup    audit.Action = "group"
	actExplain  audit.Action = "explain"
	actNarrow   audit.Action = "narrow_token"
	actTokens   audit.Action = "tokens"
	actPublish  audit.Action = "publish"
	actItems    audit.Action = "items"
	actWork     audit.Action = "work"
	actPromote  audit.Action = "promote"
	actReviews  audit.Action = "reviews"
	actReview   audit.Action = "review"
	actModerate audit.Action = "moderation"
)

const maxSpaces = 10000

// Space is a space as a caller sees it.
type Space struct {
	Path      access.SpacePath `json:"path"`
	Owner     string           `json:"owner,omitempty"` // left out for a caller without scopes:read
	WriteMode access.WriteMode `json:"write_mode"`
	// Rank is what the caller can use there.
	access.Rank
	Memories int `json:"memories"` // that the caller can read
}

func (tx *txn) showSpace(s access.Space) Space {
	out := Space{Path: s.Path, WriteMode: s.WriteMode, Rank: tx.directory().Effective(tx.acting(s.Path), s.Path, tx.now)}
	if out.Permissions.Has(access.ResSpaces.To(access.VerbRead)) {
		out.Owner = tx.principalName(s.Owner)
	}
	if out.Permissions.Has(access.ResMemories.To(access.VerbRead)) {
		for _, n := range tx.memories.counts(string(s.Path)) {
			out.Memories += n
		}
	}
	return out
}

// SpaceSettings names a space, with what to set on it. What is empty is left
// alone, and a new space takes its write mode from its parent.
type SpaceSettings struct {
	Space     string `json:"space"`
	Owner     string `json:"owner,omitempty"` // an agent or a group; "owner" for neither
	WriteMode string `json:"write_mode,omitempty"`
}

// CreateSpace makes a space, and those above it that are missing. Its maker
// gains nothing by it: owning it would be more than the maker held.
func (v *Vault) CreateSpace(c Caller, in SpaceSettings) (Space, error) {
	return update(v, c, granted, actSpace, func(tx *txn) (Space, error) {
		path, err := tx.spacePath(in.Space)
		if err == nil {
			err = tx.may(access.ResSpaces, access.VerbWrite, path)
		}
		if err != nil {
			return Space{}, err
		}
		if _, exists := spaces.get(tx, string(path)); exists {
			return Space{}, Errorf(BadRequest, "the space %s exists already; change it with `locket space set %[1]s`", path)
		}
		s := access.Space{WriteMode: access.GroupEditors}
		for _, at := range slices.Backward(slices.Collect(path.Lineage())) {
			if above, exists := spaces.get(tx, string(at)); exists {
				s.WriteMode = above.WriteMode
				continue
			}
			s.Path = at
			tx.putSpace(s)
		}
		if spaces.count(tx) > maxSpaces {
			return Space{}, Errorf(TooLarge, "a vault holds at most %d spaces; delete some first", maxSpaces)
		}
		tx.entry.Asked = "create"
		return tx.configure(s, in)
	})
}

// EditSpace changes a space's owner or write mode.
func (v *Vault) EditSpace(c Caller, in SpaceSettings) (Space, error) {
	return update(v, c, granted, actSpace, func(tx *txn) (Space, error) {
		s, err := tx.spaceFor(in.Space, access.ResSpaces, access.VerbEdit)
		if err != nil {
			return Space{}, err
		}
		tx.entry.Asked = "set"
		return tx.configure(s, in)
	})
}

// changesAnyItem is what a write mode can hand out.
var changesAnyItem = access.Rank{Flags: access.FlagRevise | access.FlagOverwrite, Level: access.NoAuthority}

func (tx *txn) configure(s access.Space, in SpaceSettings) (Space, error) {
	mode, err := access.ParseWriteMode(cmp.Or(in.WriteMode, string(s.WriteMode)))
	if err != nil {
		return Space{}, invalid(err)
	}
	if mode != s.WriteMode {
		if err := tx.directory().MayGive(tx.acting(s.Path), s.Path, changesAnyItem, time.Time{}, tx.now); err != nil {
			return Space{}, forbidden(err)
		}
	}
	if s.WriteMode = mode; in.Owner != "" {
		if err := tx.directory().MayHandOver(tx.acting(s.Path), s.Path, tx.now); err != nil {
			return Space{}, forbidden(err)
		}
		if s.Owner = ""; in.Owner != OwnerName {
			if s.Owner, err = tx.principalID(in.Owner); err != nil {
				return Space{}, err
			}
		}
	}
	tx.putSpace(s)
	tx.entry.Outcome = "owned by " + tx.principalName(s.Owner) + ", " + string(s.WriteMode)
	return tx.showSpace(s), nil
}

// SpaceDeletion names a space to delete.
type SpaceDeletion struct {
	Space string `json:"space"`
	// Erase also deletes the spaces below and erases all that they hold. Only the owner may.
	Erase bool `json:"erase,omitempty"`
}

// DeleteSpace deletes an empty space, with the grants on it.
func (v *Vault) DeleteSpace(c Caller, in SpaceDeletion) (Nothing, error) {
	return update(v, c, granted, actSpace, func(tx *txn) (Nothing, error) {
		s, err := tx.spaceFor(in.Space, access.ResSpaces, access.VerbDelete)
		if err != nil {
			return Nothing{}, err
		}
		if in.Erase && !tx.owner {
			return Nothing{}, Errorf(Forbidden, "only the owner erases")
		}
		tx.entry.Asked = "delete"
		paths, contents := tx.directory().Subtree(s.Path), tx.entriesUnder(s.Path)
		if !in.Erase && (len(paths) > 1 || len(contents) > 0) {
			return Nothing{}, Errorf(BadRequest, "%s holds spaces, memories or items, current or retired; "+
				"the owner can erase them all with `locket space delete %[1]s --erase`", s.Path)
		}
		for _, e := range contents {
			tx.eraseEntry(e)
		}
		for _, path := range paths {
			spaces.delete(tx, string(path))
		}
		for _, g := range groups.all(tx) {
			if s.Path.Contains(g.Home) {
				g.Home = ""
				tx.putGroup(g)
			}
		}
		return Nothing{}, nil
	})
}

// entriesUnder returns all that lies at and below path, retired or not.
func (tx *txn) entriesUnder(path access.SpacePath) (found []entry) {
	for _, r := range tx.memories.byID {
		if path.Contains(access.SpacePath(r.Space)) {
			found = append(found, memoryEntry(r))
		}
	}
	for _, at := range tx.directory().Subtree(path) {
		for _, it := range items.find(tx, string(at)) {
			found = append(found, itemEntry(it))
		}
	}
	return found
}

// Spaces lists the spaces where the caller can do anything, in tree order.
func (v *Vault) Spaces(c Caller, p Paging) (Paged[Space], error) {
	return view(v, c, granted, actSpaces, func(tx *txn) (Paged[Space], error) {
		tx.unlogOwner()
		d, actor := tx.directory(), tx.acting("")
		known := slices.DeleteFunc(slices.Clone(d.Paths()), func(path access.SpacePath) bool {
			return d.Effective(actor, path, tx.now).Permissions == 0
		})
		return paged(tx, known, p, func(path access.SpacePath) Space {
			s, _ := d.Space(path)
			return tx.showSpace(s)
		})
	})
}
