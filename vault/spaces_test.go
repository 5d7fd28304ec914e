package vault_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"locket/vault"
	"locket/vault/access"
	"locket/vault/vaulttest"
)

const (
	acme    = "acme"
	acmeAPI = "acme/api"
	acmeWeb = "acme/web"
)

// project is a vault in which the group "team" owns acme/api, with one agent
// in each role, named for it, and a second member, "peer".
type project struct {
	*vaulttest.Vault
	t  *testing.T
	as map[string]vault.Caller
}

func newProject(t *testing.T) project {
	t.Parallel()
	p := project{vaulttest.New(t), t, map[string]vault.Caller{}}
	vaulttest.Must(p.CreateGroup(p.Owner, vault.NewGroup{Name: "team"}))(t)
	vaulttest.Must(p.CreateSpace(p.Owner, vault.SpaceSettings{Space: acmeAPI, Owner: "team"}))(t)
	vaulttest.Must(p.CreateSpace(p.Owner, vault.SpaceSettings{Space: acmeWeb}))(t)
	for _, seat := range [][2]string{
		{"member", "member"}, {"peer", "member"}, {"editor", "editor"}, {"moderator", "moderator"}, {"admin", "admin"}, {"boss", "owner"},
	} {
		p.as[seat[0]] = p.Agent(seat[0])
		vaulttest.Must(p.AddMember(p.Owner, vault.Seat{Group: "team", Member: seat[0], Role: seat[1]}))(t)
	}
	return p
}

func permissions(keys ...string) access.Permissions {
	set, err := access.ParsePermissions(keys...)
	if err != nil {
		panic(err)
	}
	return set
}

// guest makes an agent whose only place is a grant.
func (p project) guest(name, space string, keys ...string) vault.Caller {
	p.t.Helper()
	p.as[name] = p.Agent(name)
	vaulttest.Must(p.Share(p.Owner, vault.Sharing{Space: space, Principal: name, Permissions: permissions(keys...)}))(p.t)
	return p.as[name]
}

func (p project) publish(name, text string) string {
	p.t.Helper()
	return p.Write(p.as[name], vault.Draft{Space: acmeAPI, Content: text, Category: "note"}).ID
}

func (p project) read(c vault.Caller, space string) (vault.Page, error) {
	return p.List(c, vault.Listing{Filter: vault.Filter{Space: space}})
}

func (p project) wantTexts(want ...string) {
	p.t.Helper()
	var got []string
	for _, m := range vaulttest.Must(p.read(p.as["peer"], acmeAPI))(p.t).Memories {
		got = append(got, m.Content)
	}
	if !slices.Equal(got, want) {
		p.t.Fatalf("the space holds %q, want %q", got, want)
	}
}

// deniedAt returns a check that an operation was refused with words in its reason.
func deniedAt[T any](out T, err error) func(*testing.T, string) {
	return func(t *testing.T, words string) {
		t.Helper()
		if reason := vaulttest.Refused(out, err)(t, vault.Forbidden); !strings.Contains(reason, words) {
			t.Fatalf("refused with %q, want %q in it", reason, words)
		}
	}
}

func TestSpaceAndPersonalMemoryStayApart(t *testing.T) {
	p := newProject(t)
	personal := p.Write(p.Owner, vault.Draft{Content: "The deploy key is in my desk", Category: "note"}).ID
	shared := p.publish("member", "The deploy runs on Fridays")
	reader := p.Agent("reader", "memory:read:*", "memory:write:*")

	if got := p.Contents(reader); !slices.Equal(got, []string{"The deploy key is in my desk"}) {
		t.Errorf("personal memory holds %q", got)
	}
	vaulttest.Refused(p.Get(reader, vault.Ref{ID: shared}))(t, vault.NotFound)
	deniedAt(p.read(reader, acmeAPI))(t, "principal's permission")
	vaulttest.Refused(p.Get(p.as["boss"], vault.Ref{ID: personal}))(t, vault.NotFound)
	vaulttest.Refused(p.Promote(p.Owner, vault.Promotion{ID: personal, Space: acmeAPI}))(t, vault.NotFound)
	for _, path := range []string{"/", " ", "..", "acme/.."} {
		vaulttest.Refused(p.read(p.as["boss"], path))(t, vault.BadRequest)
	}

	p.Reopen()
	found := vaulttest.Must(p.Recall(p.as["peer"], vault.Query{Query: "deploy", Filter: vault.Filter{Space: "/Acme/API/"}}))(t).Memories
	if len(found) != 1 || found[0].ID != shared || found[0].Writer != "member" {
		t.Errorf("recalled %+v", found)
	}
}

func TestPermissionsFlowDownAndReadFlowsUp(t *testing.T) {
	p := newProject(t)
	member := p.as["member"]
	vaulttest.Must(p.CreateSpace(p.as["admin"], vault.SpaceSettings{Space: "acme/api/auth/tokens"}))(t)
	p.Write(member, vault.Draft{Space: "acme/api/auth/tokens", Content: "Tokens last an hour"})
	vaulttest.Must(p.read(member, acme))(t)
	deniedAt(p.read(member, acmeWeb))(t, "principal's permission")
	deniedAt(p.Remember(member, vault.Batch{Memories: []vault.Draft{{Space: acme, Content: "x"}}}))(t, "upward write")
	vaulttest.Refused(p.read(member, "acme/api/none"))(t, vault.NotFound)

	var paths []access.SpacePath
	for _, s := range vaulttest.Must(p.Spaces(member, vault.Paging{}))(t).Items {
		paths = append(paths, s.Path)
	}
	if want := []access.SpacePath{acme, acmeAPI, "acme/api/auth", "acme/api/auth/tokens"}; !slices.Equal(paths, want) {
		t.Errorf("a member sees %v", paths)
	}
	deniedAt(p.CreateSpace(member, vault.SpaceSettings{Space: "acme/api/x"}))(t, "scopes:write")
	deniedAt(p.CreateSpace(p.as["admin"], vault.SpaceSettings{Space: "acme/api/x", Owner: "admin"}))(t, "nobody gives")
	vaulttest.Refused(p.Space(p.Owner, vault.SpaceRef{Space: "acme/api/x"}))(t, vault.NotFound)
}

func TestSpaceGrantsAddUpExpireAndAreTakenBack(t *testing.T) {
	p := newProject(t)
	guest, note := p.guest("guest", acmeWeb, "memories:read"), vault.Batch{Memories: []vault.Draft{{Space: acmeWeb, Content: "x"}}}
	vaulttest.Must(p.Share(p.Owner, vault.Sharing{Space: acmeWeb, Principal: "guest", Permissions: permissions("write"), For: "1h"}))(t)
	vaulttest.Must(p.Remember(guest, note))(t)
	p.Advance(time.Hour)
	deniedAt(p.Remember(guest, note))(t, "expired")
	vaulttest.Must(p.read(guest, acmeWeb))(t)
	vaulttest.Must(p.Unshare(p.Owner, vault.Sharing{Space: acmeWeb, Principal: "guest"}))(t)
	deniedAt(p.read(guest, acmeWeb))(t, "does not hold")
	if p.HasSpace(guest) || !p.HasSpace(p.as["member"]) {
		t.Error("HasSpace does not follow the grants")
	}

	give := vault.Sharing{Space: acmeAPI, Principal: "guest", Permissions: permissions("memories:delete")}
	deniedAt(p.Share(p.as["member"], give))(t, "sharing:write")
	vaulttest.Must(p.Share(p.as["admin"], give))(t)
	deniedAt(p.Unshare(p.as["admin"], give))(t, "sharing:delete")
	vaulttest.Must(p.Unshare(p.as["boss"], give))(t)
	give.Permissions = permissions("delete")
	deniedAt(p.Share(p.as["admin"], give))(t, "nobody gives")
}

func TestRevokeTakesAnAgentsSpacesForGood(t *testing.T) {
	p := newProject(t)
	p.guest("member", acmeWeb, "read")
	vaulttest.Must(p.Revoke(p.Owner, vault.AgentRef{Agent: "member"}))(t)
	if again := p.Agent("member", "memory:read:note"); p.HasSpace(again) {
		t.Error("a new grant of scopes brought the spaces back")
	}
}

func TestGroupsNestWithoutCycles(t *testing.T) {
	p := newProject(t)
	intern := p.Agent("intern")
	vaulttest.Must(p.CreateGroup(p.Owner, vault.NewGroup{Name: "interns"}))(t)
	vaulttest.Must(p.AddMember(p.Owner, vault.Seat{Group: "interns", Member: "intern"}))(t)
	vaulttest.Must(p.AddMember(p.as["admin"], vault.Seat{Group: "team", Member: "interns", Deny: access.FlagPublish}))(t)
	vaulttest.Must(p.read(intern, acmeAPI))(t)
	deniedAt(p.Publish(intern, vault.NewItem{Space: acmeAPI, Name: "n", Content: "x"}))(t, "publish flag")
	for _, member := range []string{"team", "interns"} {
		if reason := vaulttest.Refused(p.AddMember(p.Owner, vault.Seat{Group: "interns", Member: member}))(t, vault.BadRequest); !strings.Contains(reason, "cycle") {
			t.Error(reason)
		}
	}

	deniedAt(p.AddMember(p.as["moderator"], vault.Seat{Group: "team", Member: "intern"}))(t, "principals:edit")
	deniedAt(p.AddMember(p.as["admin"], vault.Seat{Group: "team", Member: "admin", Role: "owner"}))(t, "nobody gives")
	deniedAt(p.RemoveMember(p.as["admin"], vault.Seat{Group: "team", Member: "boss"}))(t, "nobody gives or takes")
	deniedAt(p.DeleteGroup(p.as["admin"], vault.GroupRef{Group: "team"}))(t, "principals:delete")
	vaulttest.Must(p.DeleteGroup(p.Owner, vault.GroupRef{Group: "interns"}))(t)
	deniedAt(p.read(intern, acmeAPI))(t, "does not hold")
}

func TestSpaceDetailShowsWhatTheCallerMayRead(t *testing.T) {
	p := newProject(t)
	guest := p.guest("guest", acmeAPI, "scopes:read")
	p.guest("webber", acmeWeb, "read")
	vaulttest.Must(p.CreateToken(p.as["admin"], vault.Narrowing{Spaces: []string{acmeAPI}}))(t)
	for name, c := range map[string]struct {
		caller                  vault.Caller
		space                   string
		members, grants, tokens int
	}{
		"a member":                     {p.as["member"], acmeAPI, 8, 1, 1},
		"scopes:read alone":            {guest, acmeAPI, 0, 0, 0},
		"readers from below are not":   {p.as["member"], acme, 0, 0, 0},
		"shown to any but their owner": {p.Owner, acme, 9, 0, 0},
	} {
		d := vaulttest.Must(p.Space(c.caller, vault.SpaceRef{Space: c.space}))(t)
		if len(d.Members) != c.members || len(d.Grants) != c.grants || len(d.Tokens) != c.tokens {
			t.Errorf("%s: %+v", name, d)
		}
	}
}

func TestOnlyTheOwnerDeletesASpaceThatHoldsAnything(t *testing.T) {
	p := newProject(t)
	id := p.publish("member", "The deploy runs on Fridays")
	vaulttest.Must(p.Forget(p.as["member"], vault.Refs{IDs: []string{id}}))(t)
	vaulttest.Refused(p.DeleteSpace(p.as["boss"], vault.SpaceDeletion{Space: acmeAPI}))(t, vault.BadRequest)
	deniedAt(p.DeleteSpace(p.as["boss"], vault.SpaceDeletion{Space: acmeAPI, Erase: true}))(t, "only the owner")
	vaulttest.Must(p.DeleteSpace(p.Owner, vault.SpaceDeletion{Space: acme, Erase: true}))(t)
	vaulttest.Refused(p.Get(p.Owner, vault.Ref{ID: id}))(t, vault.NotFound)
	vaulttest.Must(p.CreateSpace(p.Owner, vault.SpaceSettings{Space: acmeAPI}))(t)
	deniedAt(p.read(p.as["boss"], acmeAPI))(t, "does not hold")
}

func TestExplainNamesTheStepThatTheRefusalDoes(t *testing.T) {
	p := newProject(t)
	vaulttest.Must(p.AddMember(p.Owner, vault.Seat{Group: "team", Member: "peer", Deny: access.FlagPublish}))(t)
	for _, c := range []struct {
		agent, space string
		token        vault.Narrowing
		step         access.Step
	}{
		{"member", acmeAPI, vault.Narrowing{}, ""},
		{"member", acmeAPI, vault.Narrowing{Spaces: []string{acmeWeb}}, access.StepTokenSpace},
		{"member", acmeAPI, vault.Narrowing{Permissions: permissions("read")}, access.StepTokenPermission},
		{"member", acmeWeb, vault.Narrowing{}, access.StepPermission},
		{"member", acme, vault.Narrowing{}, access.StepUpwardWrite},
		{"peer", acmeAPI, vault.Narrowing{}, access.StepFlag},
	} {
		token := vaulttest.Must(p.CreateToken(p.as[c.agent], c.token))(t)
		verdict := vaulttest.Must(p.Explain(p.Owner, vault.Inquiry{Principal: c.agent, Permission: "memories:write", Space: c.space, Token: token.ID}))(t)
		_, err := p.Remember(vault.Bearer(token.Secret), vault.Batch{Memories: []vault.Draft{{Space: c.space, Content: "x"}}})
		if verdict.Step != c.step || verdict.Allowed != (err == nil) || err != nil && err.Error() != verdict.Reason {
			t.Errorf("want step %q; explain says %+v, and the call %v", c.step, verdict, err)
		}
	}
	deniedAt(p.Explain(p.as["member"], vault.Inquiry{Principal: "admin", Permission: "read", Space: acmeAPI}))(t, "only about itself")
	vaulttest.Must(p.Revoke(p.Owner, vault.AgentRef{Agent: "admin"}))(t)
	for words, in := range map[string]vault.Inquiry{
		"is revoked":      {Principal: "admin", Permission: "memories:read", Space: acmeAPI},
		"there is no":     {Principal: "boss", Permission: "memories:read", Space: "acme/api/none"},
		"the revise flag": {Principal: "member", Permission: "revise", Space: acmeAPI},
		"sessions:read":   {Principal: "member", Permission: "read", Space: acmeAPI},
	} {
		if verdict := vaulttest.Must(p.Explain(p.Owner, in))(t); verdict.Allowed || !strings.Contains(verdict.Reason, words) {
			t.Errorf("%+v: %+v", in, verdict)
		}
	}
}
