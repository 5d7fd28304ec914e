package localapi_test

import (
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"locket/localapi"
	"locket/vault"
	"locket/vault/access"
	"locket/vault/vaulttest"
)

// The routes come from the router, so that one added later is checked too.
func TestForeignOriginOrHostIsRefusedOnEveryRoute(t *testing.T) {
	v := vaulttest.New(t)
	token := vaulttest.Must(v.Grant(v.Owner, vault.NewGrant{Agent: "a", Scopes: access.Scopes{"memory:read:*"}}))(t).Token
	app := localapi.AgentAPI(v.Vault)
	sawMCP := false
	for _, route := range app.GetRoutes(true) {
		sawMCP = sawMCP || route.Path == "/mcp"
		for _, from := range []struct{ host, origin string }{
			{"rebound.example", ""}, {"127.0.0.1.example:7411", ""},
			{"127.0.0.1:7411", "https://site.example"}, {"127.0.0.1:7411", "null"},
		} {
			req := httptest.NewRequestWithContext(t.Context(), route.Method, route.Path, strings.NewReader("{}"))
			req.Host = from.host
			req.Header.Set("Authorization", "Bearer "+token)
			if from.origin != "" {
				req.Header.Set("Origin", from.origin)
			}
			resp, err := app.Test(req, -1) // in memory: nothing is dialled
			if err != nil {
				t.Fatal(err)
			}
			body, _ := io.ReadAll(resp.Body)
			_ = resp.Body.Close()
			named := route.Method == http.MethodHead || strings.Contains(string(body), " header is ")
			if resp.StatusCode != http.StatusForbidden || !named || resp.Header.Get("Access-Control-Allow-Origin") != "" {
				t.Errorf("%s %s from %v: %d %s", route.Method, route.Path, from, resp.StatusCode, body)
			}
		}
	}
	if !sawMCP {
		t.Error("the router does not list /mcp")
	}
}
