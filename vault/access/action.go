package access

import (
	"fmt"
	"slices"
	"strings"
	"time"
)

// WriteMode says who may revise and overwrite an item of a space.
type WriteMode string

// The write modes.
const (
	// OwnerOnly leaves an item to its author.
	OwnerOnly WriteMode = "owner_only"
	// GroupEditors also admits those with the revise or overwrite flag.
	GroupEditors WriteMode = "group_editors"
	// Anyone admits all who hold the write permission, whatever their flags.
	Anyone WriteMode = "anyone"
)

// ParseWriteMode reads a write mode's name.
func ParseWriteMode(s string) (WriteMode, error) {
	mode := WriteMode(strings.ReplaceAll(strings.ToLower(strings.TrimSpace(s)), "-", "_"))
	if mode != OwnerOnly && mode != GroupEditors && mode != Anyone {
		return "", fmt.Errorf("%.60q is not a write mode (there are: owner_only, group_editors, anyone)", s)
	}
	return mode, nil
}

// ItemAction is what a write does to one item.
type ItemAction string

// The actions. Reverse undoes a moderation.
const (
	Publish   ItemAction = "publish"
	Revise    ItemAction = "revise"
	Propose   ItemAction = "propose"
	Overwrite ItemAction = "overwrite"
	Comment   ItemAction = "comment"
	Retract   ItemAction = "retract"
	Moderate  ItemAction = "moderate"
	Reverse   ItemAction = "reverse"
)

// ParseItemAction reads an action's name.
func ParseItemAction(s string) (ItemAction, error) {
	action := ItemAction(strings.ToLower(strings.TrimSpace(s)))
	if !slices.Contains([]ItemAction{Publish, Revise, Propose, Overwrite, Comment, Retract, Moderate, Reverse}, action) {
		return "", fmt.Errorf("%.60q is not an action (there are: publish, revise, propose, overwrite, comment, retract, moderate, reverse)", s)
	}
	return action, nil
}

// flagsFor returns the flags of which an action needs one; none means that no
// flag is needed. It returns false when the write mode rules the action out.
func flagsFor(action ItemAction, own bool, mode WriteMode) (Flags, bool) {
	switch action {
	case Publish:
		return FlagPublish, true
	case Propose:
		return FlagPropose, true
	case Comment:
		return FlagComment, true
	case Moderate, Reverse:
		return FlagModerate, true
	case Retract:
		if own {
			return FlagRetractOwn | FlagRetractAny, true
		}
		return FlagRetractAny, true
	case Revise, Overwrite:
		flag := FlagRevise
		if action == Overwrite {
			flag = FlagOverwrite
		}
		switch {
		case mode == Anyone:
			return 0, true
		case own:
			return FlagPublish | flag, true
		}
		return flag, mode == GroupEditors
	}
	return 0, false
}

// The kinds of moderation, as stamps name them.
const (
	StampEdit    = "memory_edit"
	StampDelete  = "memory_delete"
	StampRetract = "memory_retract"
)

// Stamp records one act of moderation, with the actor's authority at that time.
type Stamp struct {
	Action     string    `json:"action"`
	By         string    `json:"acted_by"`
	Level      int       `json:"acted_by_auth_level"`
	CreatedAt  time.Time `json:"created_at"`
	ReversedAt time.Time `json:"reversed_at,omitzero"`
	ReversedBy string    `json:"reversed_by,omitempty"`
}

// Binds reports whether the stamp stands against one who has that auth_level.
func (s Stamp) Binds(level int) bool { return s.ReversedAt.IsZero() && level > s.Level }
