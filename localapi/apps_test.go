package localapi_test

import (
	"net/http"
	"reflect"
	"slices"
	"strings"
	"testing"

	"locket/vault"
	"locket/vault/vaulttest"
)

func contentsOf(memories []vault.Memory) []string {
	contents := []string{}
	for _, m := range memories {
		contents = append(contents, m.Content)
	}
	return contents
}

func TestIdentityNeedsItsScopeAndDiffersByAgent(t *testing.T) {
	t.Parallel()
	s := serve(t)
	vaulttest.Must(s.SetIdentity(s.Owner, vault.PersonEdit{Name: new("Sam"), Tone: new("Brief,\nplease")}))(t)
	one := answer[vault.Identity](s, s.grant("one", "identity:read"), "GET /v1/identity", "")
	two := answer[vault.Identity](s, s.grant("two", "identity:read"), "GET /v1/identity", "")
	if one.Person != (vault.Person{Name: "Sam", Tone: "Brief, please"}) || one.AIID == two.AIID {
		t.Errorf("got %+v and %+v", one, two)
	}
	nameless := s.grant("nameless", "*", "context:read:*")
	s.refused(nameless, "GET /v1/identity", "", http.StatusForbidden, "identity:read")
	s.refused(nameless, "GET /v1/identity/brief", "", http.StatusForbidden, "identity:read")
	if got := answer[vault.Context](s, nameless, "GET /v1/context?intent=chat.turn", "").Identity; got.Person != (vault.Person{}) {
		t.Errorf("the context gave away %+v", got)
	}
}

func TestBriefAndContextChooseWithinTheirBudget(t *testing.T) {
	t.Parallel()
	s := serve(t)
	for _, d := range []vault.Draft{
		{Content: "Is vegetarian", Pinned: true, Importance: new(1)},
		{Content: "Keeps bees", Importance: new(90)},
		{Content: "Plays the cello"},
		{Content: "Grows tomatoes"},
		{Content: strings.Repeat("A long story. ", 400), Importance: new(100)},
		{Content: "Has asthma", Category: "health", Pinned: true},
	} {
		if d.Category == "" {
			d.Category = "note"
		}
		s.Write(s.Owner, d)
	}
	app := s.grant("app", "identity:read", "memory:read:note", "context:read:app.*")

	for query, want := range map[string][]string{
		"":                           {"Is vegetarian", "Keeps bees", "Grows tomatoes", "Plays the cello"},
		"&query=cello":               {"Plays the cello", "Is vegetarian", "Keeps bees", "Grows tomatoes"},
		"&max_tokens=18":             {"Is vegetarian", "Keeps bees"},
		"&query=asthma&max_tokens=1": {},
	} {
		if got := answer[vault.Context](s, app, "GET /v1/context?intent=app.session.start"+query, ""); !slices.Equal(contentsOf(got.Memories), want) {
			t.Errorf("%q chose %q", query, contentsOf(got.Memories))
		}
	}
	brief := answer[vault.Brief](s, app, "GET /v1/identity/brief?max_tokens=18", "")
	if brief.Brief != "- [note] Is vegetarian\n- [note] Keeps bees" || brief.SourceMemoryCount != 2 {
		t.Errorf("got %+v", brief)
	}
	s.refused(app, "GET /v1/context?intent=chat.turn", "", http.StatusForbidden, "context:read:chat.turn")
	s.refused(app, "GET /v1/context", "", http.StatusBadRequest, "intent is missing")
	s.refused(app, "GET /v1/identity/brief?max_tokens=99999", "", http.StatusBadRequest, "max_tokens")
}

func TestBriefAndContextMarkWhatIsDisputed(t *testing.T) {
	t.Parallel()
	s := serve(t)
	app := s.grant("app", "identity:read", "*", "memory:write:*", "context:read:*")
	for _, city := range []string{"Lisbon", "Porto"} {
		answer[any](s, app, "POST /v1/memories", `{"content":"Lives in `+city+`","category":"profile","key":"home"}`)
	}
	brief := answer[vault.Brief](s, app, "GET /v1/identity/brief", "").Brief
	context := answer[vault.Context](s, app, "GET /v1/context?intent=chat.turn", "")
	if strings.Count(brief, "[profile, disputed]") != 2 || len(context.Suggestions) != 2 || !context.Memories[0].Disputed {
		t.Errorf("got %q and %+v", brief, context)
	}
}

func TestContextReadsPlainRelationships(t *testing.T) {
	t.Parallel()
	s := serve(t)
	app := s.grant("app", "*", "context:read:*")
	for content, want := range map[string][]vault.Relationship{
		"My sister is Ana":                   {{Subject: "user", Relation: "sister", Object: "Ana"}},
		"The user’s best friend is Jo March": {{Subject: "user", Relation: "best friend", Object: "Jo March"}},
		"Émile is Ana's husband.":            {{Subject: "Ana", Relation: "husband", Object: "Émile"}},
		"I have a dog called Biscuit":        {{Subject: "user", Relation: "dog", Object: "Biscuit"}},
		"My brother's name is Tom":           {{Subject: "user", Relation: "brother", Object: "Tom"}},
		"My sister is unwell":                {},
		"Ana is not my sister":               {},
	} {
		id := s.Write(s.Owner, vault.Draft{Content: content, Category: "relationship"}).ID
		if got := answer[vault.Context](s, app, "GET /v1/context?intent=chat.turn", "").Relationships; !reflect.DeepEqual(got, want) {
			t.Errorf("%q gave %+v", content, got)
		}
		vaulttest.Must(s.Retire(s.Owner, vault.Refs{IDs: []string{id}}))(t)
	}
}
