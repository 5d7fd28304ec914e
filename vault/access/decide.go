package access

import (
	"fmt"
	"slices"
	"strings"
	"time"
)

// Attempt is what an actor wants to do: one permission on one space and, for a
// write of content, an action on an item.
type Attempt struct {
	Permission Permissions
	Space      SpacePath
	Action     ItemAction
	// Author is the principal who wrote the item.
	Author string
	// Stamps are the moderations that the action would undo.
	Stamps []Stamp
}

// Step is one of the checks of a decision.
type Step string

// The steps, in the order taken.
const (
	StepTokenSpace      Step = "token space"
	StepTokenPermission Step = "token permission"
	StepEndpoint        Step = "credentials endpoint"
	StepPermission      Step = "principal's permission"
	StepUpwardWrite     Step = "upward write"
	StepWriteMode       Step = "write mode"
	StepFlag            Step = "flag"
	StepAuthLevel       Step = "auth level"
	StepTokenMaker      Step = "token maker"
)

// Verdict is a decision with its reason.
type Verdict struct {
	Allowed bool `json:"allowed"`
	// Step is the check that failed. A denial's Reason starts with it.
	Step   Step   `json:"step,omitempty"`
	Reason string `json:"reason"`
	// Told is the reason as far as the actor may know it. For a space where it
	// holds nothing, this does not depend on whether the space exists.
	Told string `json:"-"`
}

// AsTold returns the verdict as the actor may know it.
func (v Verdict) AsTold() Verdict {
	if v.Allowed {
		return v
	}
	step, _, _ := strings.Cut(v.Told, ":")
	return Verdict{Step: Step(step), Reason: v.Told, Told: v.Told}
}

func denied(step Step, format string, args ...any) Verdict {
	reason := string(step) + ": " + fmt.Sprintf(format, args...)
	return Verdict{Step: step, Reason: reason, Told: reason}
}

// Decide is the one decision about spaces. It goes by the path alone, so it
// answers for a space that does not exist as it would for an empty one there.
func (d *Directory) Decide(a Actor, try Attempt, now time.Time) Verdict {
	if try.Space == "" || try.Permission == 0 {
		return denied(StepPermission, "a decision needs a permission and a space; none reaches personal memory")
	}
	for _, l := range a.Limits {
		if !l.Reaches(try.Space) {
			return denied(StepTokenSpace, "%s is outside the spaces that this token is narrowed to %v", try.Space, l.Spaces)
		}
	}
	for _, l := range a.Limits {
		if !l.Permissions.Has(try.Permission) {
			return denied(StepTokenPermission, "this token is narrowed to %s, without %s", l.Permissions, try.Permission)
		}
	}
	verdict := d.holder(a.Principal, now).decide(try, !a.confined())
	for _, maker := range a.Makers {
		if !verdict.Allowed {
			break
		}
		if theirs := d.holder(maker, now).decide(try, !a.confined()); !theirs.Allowed {
			verdict = denied(StepTokenMaker, "a token allows no more than its maker holds, and %s may not do this", maker.Name)
			verdict.Reason += " (" + theirs.Reason + ")"
		}
	}
	return verdict
}

func (h holder) decide(try Attempt, readUp bool) Verdict {
	if h.ID == SystemAdmin {
		return Verdict{Allowed: true, Reason: "the vault's owner is the system admin, and may do anything in any space"}
	}
	sources := h.sources(try.Space)
	if why := h.failure(try.Space); why != "" {
		verdict := denied(StepEndpoint, "%s", why)
		if len(sources) == 0 {
			verdict.Told = h.lacks(try).Told
		}
		return verdict
	}
	rank := sum(sources)
	if !rank.Permissions.Has(try.Permission) {
		return h.decideFromBelow(try, readUp)
	}
	if verdict, ok := h.narrow(try, rank); !ok {
		return verdict
	}
	source := sources[slices.IndexFunc(sources, func(s Source) bool { return s.Permissions&try.Permission != 0 })]
	reason := fmt.Sprintf("%s holds %s on %s through %s", h.Name, try.Permission, try.Space, source)
	if source.Space != try.Space {
		reason += "; permissions flow down the tree"
	}
	return Verdict{Allowed: true, Reason: reason}
}

func (h holder) decideFromBelow(try Attempt, readUp bool) Verdict {
	child, held := h.fromBelow(try.Space, try.Permission)
	switch {
	case !held:
		return h.lacks(try)
	case !readPermissions.Has(try.Permission):
		verdict := denied(StepUpwardWrite, "%s holds %s on %s, but only read flows up to its ancestor %s",
			h.Name, try.Permission, child, try.Space)
		if !readUp {
			verdict.Told = h.lacks(try).Told // a confined token may not know the spaces of its principal
		}
		return verdict
	case !readUp:
		return denied(StepTokenSpace, "a token that is narrowed to spaces gets no upward read of %s", try.Space)
	}
	return Verdict{Allowed: true, Reason: fmt.Sprintf("%s holds %s on %s, and read flows up to its ancestor %s",
		h.Name, try.Permission, child, try.Space)}
}

func (h holder) lacks(try Attempt) Verdict {
	verdict := denied(StepPermission, "%s does not hold %s on %s by ownership, a role or a grant", h.Name, try.Permission, try.Space)
	if expired, ok := h.expired(try); ok {
		verdict.Reason += "; its grant expired at " + expired.UTC().Format(time.RFC3339)
		verdict.Told = verdict.Reason
	}
	return verdict
}

// expired finds when a grant that would have allowed the attempt ran out.
func (h holder) expired(try Attempt) (time.Time, bool) {
	h.now = time.Time{}
	for _, s := range h.sources(try.Space) {
		if s.Permissions.Has(try.Permission) && !s.ExpiresAt.IsZero() {
			return s.ExpiresAt, true
		}
	}
	return time.Time{}, false
}

// narrow applies the write mode, the flags and the stamps to a permission that is held.
func (h holder) narrow(try Attempt, rank Rank) (Verdict, bool) {
	if !rank.usable().Has(try.Permission) {
		return denied(StepFlag, "%s lacks the read flag in %s", h.Name, try.Space), false
	}
	if try.Action != "" {
		space, _ := h.dir.Space(try.Space)
		flags, possible := flagsFor(try.Action, try.Author == h.ID, space.WriteMode)
		if !possible {
			return denied(StepWriteMode, "%s is %s, so only an item's author may %s it; propose the change instead",
				try.Space, OwnerOnly, try.Action), false
		}
		if flags != 0 && rank.Flags&flags == 0 {
			return denied(StepFlag, "%s lacks the %s flag in %s%s",
				h.Name, strings.Join(flags.Names(), " or "), try.Space, otherWay(try.Action, rank.Flags)), false
		}
	}
	for _, stamp := range try.Stamps {
		if stamp.Binds(rank.Level) {
			return denied(StepAuthLevel, "this was moderated at auth_level %d, and %s has %d; only an equal or higher authority reverses it",
				stamp.Level, h.Name, rank.Level), false
		}
	}
	return Verdict{}, true
}

func otherWay(action ItemAction, flags Flags) string {
	if (action == Revise || action == Overwrite) && flags.Has(FlagPropose) {
		return "; propose the change instead"
	}
	return ""
}
