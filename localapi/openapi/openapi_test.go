package openapi_test

import (
	"net/http"
	"regexp"
	"testing"
	"time"

	"github.com/getkin/kin-openapi/openapi3"
)

var parameter = regexp.MustCompile(`\{(\w+)\}`)

func pathPattern(path string) *regexp.Regexp {
	return regexp.MustCompile("^" + parameter.ReplaceAllString(path, "([^/]+)") + "$")
}

func (c *contract) eachOperation(visit func(method, path string, op *openapi3.Operation)) {
	for path, item := range c.doc.Paths.Map() {
		for method, op := range item.Operations() {
			visit(method, path, op)
		}
	}
}

func TestDocumentIsValid(t *testing.T) {
	c := newContract(t)
	if err := c.doc.Validate(t.Context()); err != nil {
		t.Fatal(err)
	}
	c.eachOperation(func(method, path string, op *openapi3.Operation) {
		if op.OperationID == "" || op.Summary == "" || len(op.Tags) != 1 || c.doc.Tags.Get(op.Tags[0]) == nil {
			t.Errorf("%s %s needs an operationId, a summary and a known tag", method, path)
		}
	})
}

func TestDocumentAndRouterListTheSameRoutes(t *testing.T) {
	c := newContract(t)
	unseen := map[string]bool{}
	c.eachOperation(func(method, path string, _ *openapi3.Operation) {
		unseen[method+" "+parameter.ReplaceAllString(path, ":$1")] = true
	})
	for _, route := range c.app.GetRoutes(true) {
		// Fiber adds a HEAD to each GET, and /mcp takes other methods only to refuse them.
		if route.Method == http.MethodHead || route.Path == "/mcp" && route.Method != http.MethodPost {
			continue
		}
		name := route.Method + " " + route.Path
		if !unseen[name] {
			t.Errorf("%s is not described; add it to localapi/openapi/spec", name)
		}
		delete(unseen, name)
	}
	for name := range unseen {
		t.Errorf("%s is described, and the router does not have it", name)
	}
}

func TestEveryRouteSucceedsAsDescribed(t *testing.T) {
	c := newContract(t)
	for _, tour := range []func(*contract){tourDiscovery, tourConsent, tourMemories, tourApps, tourPassport, tourMCP, tourSpaces} {
		tour(c)
		c.vault.Advance(time.Minute) // or anonymous calls would run into their limit
	}
	c.eachOperation(func(method, path string, op *openapi3.Operation) {
		if !c.succeeded[op.OperationID] {
			t.Errorf("no tour makes a call of %s %s that succeeds", method, path)
		}
	})
}

func TestEveryRouteFailsAsDescribed(t *testing.T) {
	c := newContract(t)
	powerless := c.grant("powerless")
	callAll := func(who caller, body any, check func(op *openapi3.Operation, status int) bool) {
		t.Helper()
		c.vault.Advance(time.Minute)
		c.eachOperation(func(method, path string, op *openapi3.Operation) {
			if op.OperationID == "disconnect" && check == nil {
				return
			}
			if a := c.send(who, method, parameter.ReplaceAllString(path, "x"), body); check != nil && !check(op, a.status) {
				t.Errorf("%s %s from %v: %d %s", method, path, who, a.status, a.text)
			}
		})
	}
	// /mcp tells of a lock in its tools' results.
	needsToken := func(op *openapi3.Operation) bool { return op.Security == nil && op.OperationID != "mcp" }

	callAll(powerless, object{}, nil)
	callAll(powerless, []int{1}, nil)
	callAll(caller{"Origin", "https://site.example"}, nil, func(_ *openapi3.Operation, status int) bool { return status == http.StatusForbidden })
	callAll(bearer("unknown"), object{}, func(op *openapi3.Operation, status int) bool {
		return !needsToken(op) || status == http.StatusUnauthorized
	})
	if err := c.vault.Lock(); err != nil {
		t.Fatal(err)
	}
	callAll(powerless, object{}, func(op *openapi3.Operation, status int) bool { return !needsToken(op) || status == http.StatusLocked })
}
