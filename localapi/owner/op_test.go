package owner

import (
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/gofiber/fiber/v2"

	"locket/localapi/wire"
	"locket/vault"
	"locket/vault/access"
	"locket/vault/vaulttest"
)

// The routes come from the table of operations, so that one added later is checked too.
func TestEveryOwnerRouteNeedsThePassphrase(t *testing.T) {
	v := vaulttest.New(t)
	token := vaulttest.Must(v.Grant(v.Owner, vault.NewGrant{Agent: "a", Scopes: access.Scopes{"*", "memory:write:*"}}))(t).Token
	app := fiber.New(fiber.Config{ErrorHandler: wire.Fail})
	Mount(app, v.Vault, nil, nil)
	if routes["/approve"] == nil || routes[importPath] == nil {
		t.Fatal("the table lacks known operations")
	}
	for path := range routes {
		for _, proof := range []string{"", token, "99999999999.forged"} {
			v.Advance(time.Second) // keeps within the limit on strangers
			req := httptest.NewRequest(http.MethodPost, path, strings.NewReader("{}"))
			req.Header.Set("Authorization", "Bearer "+proof)
			resp := vaulttest.Must(app.Test(req, -1))(t)
			if answer := string(vaulttest.Must(io.ReadAll(resp.Body))(t)); !strings.Contains(answer, `"code":"unauthorized"`) {
				t.Errorf("%s with %q: %s %s", path, proof, resp.Status, answer)
			}
		}
	}
}
