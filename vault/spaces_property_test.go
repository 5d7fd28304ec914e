package vault_test

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"locket/vault"
	"locket/vault/access"
	"locket/vault/vaulttest"
)

const personalText = "my blood type is AB"

var (
	walkSpaces = []string{"a", "a/b", "a/b/c", "a/d", "e", "e/f"}
	walkPaths  = append(slices.Clone(walkSpaces), "a/b/new", "a/new/new", "e/new", "new")
	walkAgents = []string{"ann", "bob", "cyd"}
	walkGroups = []string{"g1", "g2", "g3"}
	walkRoles  = []string{"member", "editor", "moderator", "admin", "admin", "owner"}
)

// walk is a random world of spaces, in which agents make random calls.
type walk struct {
	*vaulttest.Vault
	*rand.Rand
	t        *testing.T
	callers  []vault.Caller // the agents' own tokens, then those that they make
	ids      []string
	personal string
}

func oneOf[T any](w *walk, list ...T) T { return list[w.IntN(len(list))] }

func (w *walk) principal() string { return oneOf(w, slices.Concat(walkAgents, walkGroups)...) }

func (w *walk) permissions() access.Permissions {
	some := access.Permissions(w.Uint64()) & access.AllPermissions
	return oneOf(w, some, some|permissions("sharing:*", "principals:*"), permissions(oneOf(w, access.AllPermissions.Keys()...)), permissions("read"))
}

func (w *walk) seat() vault.Seat {
	s := vault.Seat{Group: oneOf(w, walkGroups...), Member: w.principal(), Role: oneOf(w, walkRoles...)}
	if w.IntN(3) == 0 {
		s.Allow, s.Deny, s.Level = 1<<w.IntN(9), 1<<w.IntN(9), new(w.IntN(8))
	}
	return s
}

func (w *walk) sharing() vault.Sharing {
	return vault.Sharing{Space: oneOf(w, walkSpaces...), Principal: w.principal(), Permissions: w.permissions(), For: oneOf(w, "", "", "10m", "20m")}
}

// newWalk lets the owner set a world up at random, in place of the one before.
func newWalk(t *testing.T, v *vaulttest.Vault, seed uint64) *walk {
	w := &walk{Vault: v, Rand: rand.New(rand.NewPCG(seed, 7)), t: t}
	w.personal = v.Write(v.Owner, vault.Draft{Content: personalText, Category: "health"}).ID
	w.ids = []string{w.personal}
	for _, top := range []string{"a", "e"} {
		_, _ = v.DeleteSpace(v.Owner, vault.SpaceDeletion{Space: top, Erase: true}) // missing at first
	}
	for _, name := range walkGroups {
		_, _ = v.DeleteGroup(v.Owner, vault.GroupRef{Group: name}) // missing at first
		vaulttest.Must(v.CreateGroup(v.Owner, vault.NewGroup{Name: name}))(t)
	}
	for _, name := range walkAgents {
		_, _ = v.Revoke(v.Owner, vault.AgentRef{Agent: name}) // missing at first
		w.callers = append(w.callers, v.Agent(name))
	}
	for _, path := range walkSpaces {
		owner := oneOf(w, "", "", "", "g1", "g2", w.principal())
		vaulttest.Must(v.CreateSpace(v.Owner, vault.SpaceSettings{Space: path, Owner: owner}))(t)
	}
	for range 5 {
		_, _ = v.AddMember(v.Owner, w.seat()) // refused if it makes a cycle
		vaulttest.Must(v.Share(v.Owner, w.sharing()))(t)
	}
	return w
}

// calls returns one random call of each kind.
func (w *walk) calls(c vault.Caller) []func() (any, error) {
	path, id, text := oneOf(w, walkPaths...), oneOf(w, w.ids...), fmt.Sprint("blood type ", w.IntN(1000))
	settings := vault.SpaceSettings{Space: path, Owner: oneOf(w, "", w.principal()), WriteMode: oneOf(w, "", "anyone", "owner_only")}
	filter := vault.Filter{Space: oneOf(w, path, ""), As: &access.Scopes{"memory:read:*"}}
	return []func() (any, error){
		func() (any, error) { return w.Share(c, w.sharing()) },
		func() (any, error) { return w.Share(c, w.sharing()) },
		func() (any, error) { return w.Unshare(c, w.sharing()) },
		func() (any, error) { return w.AddMember(c, w.seat()) },
		func() (any, error) { return w.AddMember(c, w.seat()) },
		func() (any, error) { return w.RemoveMember(c, w.seat()) },
		func() (any, error) {
			return w.CreateGroup(c, vault.NewGroup{Name: oneOf(w, walkGroups...), Space: path})
		},
		func() (any, error) { return w.DeleteGroup(c, vault.GroupRef{Group: oneOf(w, walkGroups...)}) },
		func() (any, error) { return w.CreateSpace(c, settings) },
		func() (any, error) { return w.EditSpace(c, settings) },
		func() (any, error) {
			token, err := w.CreateToken(c, vault.Narrowing{Principal: oneOf(w, walkAgents...), Spaces: oneOf(w, nil, []string{path})})
			if err == nil {
				w.callers = append(w.callers, vault.Bearer(token.Secret))
			}
			return token, err
		},
		func() (any, error) {
			out, err := w.Remember(c, vault.Batch{Memories: []vault.Draft{{Space: filter.Space, Content: text, Category: "health"}}})
			w.ids = append(w.ids, out.MemoryIDs...)
			return out, err
		},
		func() (any, error) { return w.Recall(c, vault.Query{Query: "blood type", Filter: filter}) },
		func() (any, error) { return w.Update(c, vault.Patch{ID: id, Content: &text}) },
		func() (any, error) { return w.Promote(c, vault.Promotion{ID: id, Space: path}) },
		func() (any, error) { return w.Item(c, vault.Ref{ID: id}) },
		func() (any, error) {
			return w.Publish(c, vault.NewItem{Space: path, Kind: "collection", Name: text, Content: "[[" + id + "]]", Items: []string{id}})
		},
		func() (any, error) {
			action := oneOf(w, "revise", "overwrite", "propose", "retract", "moderate_delete", "moderate_edit", "reverse", "erase")
			return w.Work(c, vault.Work{ID: id, Action: action, Content: text})
		},
		func() (any, error) { return w.Reviews(c, vault.ReviewListing{}) },
	}
}

// holdings is all that the callers hold between them, space by space.
func (w *walk) holdings(callers []vault.Caller) map[access.SpacePath]access.Rank {
	held := map[access.SpacePath]access.Rank{}
	for _, c := range callers {
		for _, s := range vaulttest.Must(w.Spaces(c, vault.Paging{Limit: vault.MaxPage}))(w.t).Items {
			if r, ok := held[s.Path]; ok {
				s.Rank = access.Rank{Permissions: r.Permissions | s.Permissions, Flags: r.Flags | s.Flags, Level: min(r.Level, s.Level)}
			}
			held[s.Path] = s.Rank
		}
	}
	return held
}

// wantWithin checks that nothing is held beyond what was. A new space is
// measured by the nearest one above it that was there.
func (w *walk) wantWithin(before, now map[access.SpacePath]access.Rank, when string) {
	w.t.Helper()
	for path, r := range now {
		at := path
		for !slices.Contains(walkSpaces, string(at)) && at != "" {
			at = at.Parent()
		}
		if was := before[at]; !was.Permissions.Has(r.Permissions) || !was.Flags.Has(r.Flags) || r.Level < was.Level {
			w.t.Fatalf("%s: on %s the agents gained [%s], flags [%s], and level %d for %d",
				when, path, r.Permissions&^was.Permissions, r.Flags&^was.Flags, r.Level, was.Level)
		}
	}
}

func TestNoSequenceOfCallsGainsAPermissionOrReachesPersonalMemory(t *testing.T) {
	t.Parallel()
	v := vaulttest.New(t)
	succeeded := map[int]int{}
	for seed := range uint64(25) {
		w := newWalk(t, v, seed)
		before := w.holdings(w.callers)
		for step := range 200 {
			calls := w.calls(oneOf(w, w.callers...))
			kind := w.IntN(len(calls))
			out, err := calls[kind]()
			when := fmt.Sprintf("seed %d, step %d, call %d", seed, step, kind)
			if said, _ := json.Marshal(out); strings.Contains(string(said), personalText) || vault.CodeOf(err) == vault.Internal {
				t.Fatalf("%s: %s, %v", when, said, err)
			}
			if err == nil {
				succeeded[kind]++
				w.wantWithin(before, w.holdings(w.callers), when)
			}
		}
		if history := vaulttest.Must(v.History(v.Owner, vault.Ref{ID: w.personal}))(t); len(history) != 1 || len(v.Contents(v.Owner)) != 1 {
			t.Fatalf("seed %d: personal memory changed: %+v", seed, v.Contents(v.Owner))
		}
		// Nor was anything gained in time: once the owner's short grants have
		// run out, the agents hold no more than if they had done nothing.
		v.Advance(time.Hour)
		after, untouched := w.holdings(w.callers), newWalk(t, v, seed)
		v.Advance(time.Hour)
		w.wantWithin(untouched.holdings(untouched.callers), after, fmt.Sprintf("seed %d, an hour on", seed))
	}
	for kind := range len(newWalk(t, v, 0).calls(vault.Caller{})) {
		if succeeded[kind] == 0 {
			t.Errorf("no call of kind %d ever succeeded, so the walk does not test it", kind)
		}
	}
}

func TestAnUnreadableSpaceAnswersAsAMissingOne(t *testing.T) {
	p := newProject(t)
	id := p.Write(p.Owner, vault.Draft{Space: acmeWeb, Content: "hidden"}).ID
	review := vaulttest.Must(p.Work(p.Owner, vault.Work{ID: id, Action: "propose", Content: "x"}))(t).Review.ID
	own := p.publish("boss", "alpha")
	c, filter := p.as["boss"], vault.Filter{Space: acmeWeb}
	answers := func() (all []string) {
		add := func(out any, err error) {
			said, _ := json.Marshal(out)
			all = append(all, fmt.Sprintf("%s %s %v", said, vault.CodeOf(err), err))
		}
		add(p.Spaces(c, vault.Paging{}))
		add(p.Space(c, vault.SpaceRef{Space: acme}))
		add(p.Space(c, vault.SpaceRef{Space: acmeWeb}))
		add(p.CreateSpace(c, vault.SpaceSettings{Space: acmeWeb}))
		add(p.EditSpace(c, vault.SpaceSettings{Space: acmeWeb, WriteMode: "anyone"}))
		add(p.DeleteSpace(c, vault.SpaceDeletion{Space: acmeWeb}))
		add(p.Share(c, vault.Sharing{Space: acmeWeb, Principal: "boss", Permissions: permissions("read")}))
		add(p.Explain(c, vault.Inquiry{Permission: "revise", Space: acmeWeb}))
		add(p.CreateToken(c, vault.Narrowing{Principal: "peer", Spaces: []string{acmeWeb}}))
		add(p.Remember(c, vault.Batch{Memories: []vault.Draft{{Space: acmeWeb, Content: "hidden"}}}))
		add(p.Recall(c, vault.Query{Query: "hidden", Filter: filter}))
		add(p.List(c, vault.Listing{Filter: filter}))
		add(p.Get(c, vault.Ref{ID: id}))
		add(p.Forget(c, vault.Refs{IDs: []string{id}}))
		add(p.Item(c, vault.Ref{ID: id}))
		add(p.Work(c, vault.Work{ID: id, Action: "reverse"}))
		add(p.Items(c, vault.ItemListing{Space: acmeWeb}))
		add(p.Publish(c, vault.NewItem{Space: acmeWeb, Name: "n", Content: "x"}))
		add(p.Promote(c, vault.Promotion{ID: own, Space: acmeWeb}))
		add(p.Graph(c, vault.SpaceListing{Space: acmeWeb}))
		add(p.Moderation(c, vault.SpaceListing{Space: acmeWeb}))
		add(p.Reviews(c, vault.ReviewListing{Space: acmeWeb}))
		add(p.Review(c, vault.ReviewAnswer{ID: review, Answer: "accept"}))
		return all
	}
	hidden := answers()
	vaulttest.Must(p.DeleteSpace(p.Owner, vault.SpaceDeletion{Space: acmeWeb, Erase: true}))(t)
	for i, missing := range answers() {
		if missing != hidden[i] {
			t.Errorf("call %d\nhidden:  %s\nmissing: %s", i, hidden[i], missing)
		}
	}
}
