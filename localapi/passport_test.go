package localapi_test

import (
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"

	"locket/vault"
	"locket/vault/access"
	"locket/vault/vaulttest"
)

const (
	addCall      = "POST /v1/universal/memories/add"
	retrieveCall = "POST /v1/universal/memories/retrieve"
)

// consent follows a consent link, has the owner answer, and returns what the browser goes back with.
func (s served) consent(link string, decide func(vault.Request)) url.Values {
	s.t.Helper()
	_, page := s.send(nil, "GET /consent?"+link, "")
	decide(vaulttest.Must(s.Requests(s.Owner, vault.Nothing{}))(s.t)[0])
	resp := s.open(nil, "GET "+regexp.MustCompile(`/connect/wait[^"]+`).FindString(page), "")
	defer func() { _ = resp.Body.Close() }()
	return vaulttest.Must(resp.Location())(s.t).Query()
}

func TestConsentLinkLeadsToATokenThatNeedsItsKey(t *testing.T) {
	t.Parallel()
	s := serve(t)
	tutor := answer[struct{ Data vault.PassportProfile }](s, nil, "POST /v1/agents/global",
		`{"name":"Tutor","redirect_uri":"http://127.0.0.1/back","default_categories_requested":["goal"]}`).Data
	if profile := answer[vault.PassportProfile](s, nil, "GET /v1/agents/global/"+tutor.ID, ""); profile.Name != "Tutor" || profile.Verified || profile.Key != "" {
		t.Errorf("got %+v", profile)
	}
	link := "state=s&agent_id=" + tutor.ID
	s.refused(nil, "GET /consent?categories=health&"+link, "", http.StatusBadRequest, "not a Memory Passport category")
	s.refused(nil, "GET /consent?redirect_uri=http://127.0.0.1/other&"+link, "", http.StatusBadRequest, "redirect_uri")

	back := s.consent(link, func(r vault.Request) {
		if r.Scopes.String() != "memory:read:goal memory:write:goal" {
			t.Errorf("the defaults ask for %s", r.Scopes)
		}
		vaulttest.Must(s.Deny(s.Owner, vault.Ref{ID: r.ID}))(t)
	})
	if back.Get("status") != "denied" || back.Get("state") != "s" || back.Has("code") {
		t.Errorf("a denial gave %v", back)
	}
	back = s.consent(link+"&categories=preference,fact&access_type=read_only", func(r vault.Request) {
		vaulttest.Must(s.Approve(s.Owner, vault.Approval{ID: r.ID}))(t)
	})
	token := answer[vault.Token](s, nil, "POST /v1/oauth/token", `{"client_id":"`+tutor.ID+`","client_secret":"`+tutor.Key+`","code":"`+back.Get("code")+`"}`)
	if back.Get("status") != "granted" || !strings.HasPrefix(token.UUIToken, "uui_") || token.Scope != "memory:read:preference memory:read:fact" {
		t.Fatalf("got %v and %+v", back, token)
	}

	answer[any](s, passport(tutor.Key, token.UUIToken), retrieveCall, `{"query":"tea"}`)
	s.refused(passport(tutor.Key, token.UUIToken), addCall, `{"messages":[{"role":"user","content":"I love tea."}]}`, http.StatusForbidden, "UAT_002")
	other := s.walker("other")
	for _, wrong := range []credentials{passport("", token.UUIToken), passport(other.AgentKey, token.UUIToken), passport(tutor.Key, other.UUIToken), passport(other.AgentKey, other.Token)} {
		s.refused(wrong, retrieveCall, `{"query":"tea"}`, http.StatusForbidden, "UAT_001")
	}
	s.refused(bearer(token.UUIToken), "GET /v1/memories", "", http.StatusUnauthorized, "unauthorized")
}

func TestAddKeepsTheUsersStatementsWithinTheGrant(t *testing.T) {
	t.Parallel()
	s := serve(t)
	g := vaulttest.Must(s.Grant(s.Owner, vault.NewGrant{Agent: "tutor", Passport: true, Scopes: []access.Scope{"memory:write:preference", "memory:write:fact"}}))(t)
	tutor := passport(g.AgentKey, g.UUIToken)
	const conversation = `{"idempotency_key":"k","messages":[
		{"role":"user","content":"Hello! I prefer worked examples. My goal is to pass the exam. I was diagnosed with asthma. What is next?"},
		{"role":"assistant","content":"I prefer proofs."}]}`
	job := answer[vault.Job](s, tutor, addCall, conversation)
	if again := answer[vault.Job](s, tutor, addCall, conversation); again != job {
		t.Errorf("a retry gave %+v after %+v", again, job)
	}
	if got := s.Contents(s.Owner); !slices.Equal(got, []string{"I prefer worked examples."}) {
		t.Errorf("kept %q", got)
	}
	if done := answer[vault.Job](s, tutor, "GET /v1/universal/memories/jobs/"+job.ID, ""); done.Created != 1 {
		t.Errorf("got %+v", done)
	}
	other := s.walker("other")
	s.refused(passport(other.AgentKey, other.UUIToken), "GET /v1/universal/memories/jobs/"+job.ID, "", http.StatusNotFound, "no job")
}
