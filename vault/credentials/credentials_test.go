package credentials

import (
	"context"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"locket/vault/access"
)

func serve(t *testing.T, handler http.HandlerFunc) string {
	t.Helper()
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	endpoint, err := ParseEndpoint(server.URL)
	if err != nil {
		t.Fatal(err)
	}
	return endpoint
}

func TestAsk(t *testing.T) {
	entry := func(permissions string) string { return `{"group_id":"g","permissions":{` + permissions + `}}` }
	reply := func(entries string) string { return `{"access_token":"x","group_memberships":[` + entries + `]}` }
	good := entry(`"auth_level":3,"can_read":true,"can_revise":false,"can_retract_own":true,"can_kick":true`)
	for body, want := range map[string]access.Vouch{
		reply(good): {Member: true, Flags: access.FlagRead | access.FlagRetractOwn, Level: 3},
		reply(""):   {},
		reply(`{"group_id":"other","permissions":{"auth_level":0}}`): {},

		reply(entry(`"can_read":true`)):                 {Failure: "auth_level"},
		reply(entry(`"auth_level":null`)):               {Failure: "auth_level"},
		reply(entry(`"auth_level":-1`)):                 {Failure: "auth_level"},
		reply(entry(`"auth_level":1.5`)):                {Failure: "auth_level"},
		reply(entry(`"auth_level":1,"can_read":"yes"`)): {Failure: "can_read"},
		reply(good + "," + good):                        {Failure: "twice"},
		reply(good) + "x":                               {Failure: "malformed"},
		reply(good) + strings.Repeat(" ", maxReply):     {Failure: "1 MiB"},

		"{}": {Failure: "malformed"}, "": {Failure: "malformed"}, "<html>": {Failure: "malformed"},
	} {
		endpoint := serve(t, func(w http.ResponseWriter, r *http.Request) {
			if r.URL.Path != Path || r.Header.Get("Authorization") != "Bearer jwt" {
				t.Errorf("asked at %s with %q", r.URL, r.Header.Get("Authorization"))
			}
			_, _ = io.WriteString(w, body)
		})
		got := Ask(t.Context(), endpoint, "jwt", "g")
		if want.Failure != "" && strings.Contains(got.Failure, want.Failure) {
			got.Failure = want.Failure
		}
		if got != want {
			t.Errorf("%.100s: got %+v, want %+v", body, got, want)
		}
	}
}

func TestAskFailsOnErrorsAndSilence(t *testing.T) {
	elsewhere := serve(t, func(http.ResponseWriter, *http.Request) { t.Error("a redirect was followed") })
	for want, handler := range map[string]http.HandlerFunc{
		"status 500": func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusInternalServerError) },
		"status 307": func(w http.ResponseWriter, r *http.Request) {
			http.Redirect(w, r, elsewhere, http.StatusTemporaryRedirect)
		},
		"reached": func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) },
	} {
		if got := Ask(t.Context(), serve(t, handler), "jwt", "g"); got.Member || !strings.Contains(got.Failure, want) {
			t.Errorf("got %+v, want a failure with %q", got, want)
		}
	}
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	silent := serve(t, func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() })
	if got := Ask(ctx, silent, "jwt", "g"); !strings.Contains(got.Failure, "in time") {
		t.Errorf("got %+v, want a time-out", got)
	}
}

func TestParseEndpoint(t *testing.T) {
	for in, want := range map[string]string{
		"https://example.com/": "https://example.com" + Path, "http://[::1]:8/x": "http://[::1]:8/x",
		"http://example.com": "", "example.com": "", "ftp://example.com": "", "https://u:p@example.com": "",
	} {
		if got, err := ParseEndpoint(in); got != want || (err == nil) != (want != "") {
			t.Errorf("ParseEndpoint(%q) = %q, %v", in, got, err)
		}
	}
}
