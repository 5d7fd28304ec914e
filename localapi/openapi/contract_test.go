package openapi_test

import (
	"bytes"
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"
	"github.com/getkin/kin-openapi/routers"
	"github.com/gofiber/fiber/v2"

	"locket/localapi"
	"locket/vault/vaulttest"
)

type object = map[string]any

func init() { openapi3filter.RegisterBodyDecoder("text/html", openapi3filter.PlainBodyDecoder) }

// contract calls the agent API of a real vault, and holds each call to the document.
type contract struct {
	t         *testing.T
	vault     *vaulttest.Vault
	app       *fiber.App
	doc       *openapi3.T
	succeeded map[string]bool // by operationId
}

func newContract(t *testing.T) *contract {
	v := vaulttest.New(t)
	c := &contract{t: t, vault: v, app: localapi.AgentAPI(v.Vault), succeeded: map[string]bool{}}
	resp := vaulttest.Must(c.app.Test(newRequest(http.MethodGet, "/v1/openapi.json", nil), -1))(t)
	data := vaulttest.Must(io.ReadAll(resp.Body))(t)
	if resp.StatusCode != http.StatusOK {
		t.Fatalf("%d %s", resp.StatusCode, data)
	}
	var tree any
	if err := json.Unmarshal(data, &tree); err != nil {
		t.Fatal(err)
	}
	closeObjects(tree)
	c.doc = vaulttest.Must(openapi3.NewLoader().LoadFromData(vaulttest.Must(json.Marshal(tree))(t)))(t)
	return c
}

func newRequest(method, target string, body []byte) *http.Request {
	req := httptest.NewRequest(method, target, bytes.NewReader(body))
	req.Host = "127.0.0.1"
	return req
}

// closeObjects makes a field that is not described a fault. The published
// document allows it, so that clients made from it work with a later vault.
func closeObjects(node any) {
	switch node := node.(type) {
	case object:
		if node["type"] == "object" && node["properties"] != nil && node["additionalProperties"] == nil {
			node["additionalProperties"] = false
		}
		for key, child := range node {
			if key != "allOf" { // each part knows only its own fields
				closeObjects(child)
			}
		}
	case []any:
		for _, child := range node {
			closeObjects(child)
		}
	}
}

// caller is the headers that a party sends, as names and values in turn.
type caller []string

func bearer(token string) caller { return caller{"Authorization", "Bearer " + token} }

type answer struct {
	status int
	header http.Header
	text   string
	json   object
}

// get is the string at a path of keys and indexes.
func (a answer) get(path ...any) string {
	var node any = a.json
	for _, step := range path {
		if key, ok := step.(string); ok {
			node = node.(object)[key]
		} else {
			node = node.([]any)[step.(int)]
		}
	}
	return node.(string)
}

// want makes a call that has to be answered with a status.
func (c *contract) want(status int, who caller, method, target string, body any) answer {
	c.t.Helper()
	a := c.send(who, method, target, body)
	if a.status != status {
		c.t.Fatalf("%s %s: got %d %.300s, want %d", method, target, a.status, a.text, status)
	}
	return a
}

// send checks the answer against the document, and the request too if it succeeded.
func (c *contract) send(who caller, method, target string, body any) answer {
	c.t.Helper()
	request := func() *http.Request {
		var data []byte
		if body != nil {
			data = vaulttest.Must(json.Marshal(body))(c.t)
		}
		req := newRequest(method, target, data)
		req.Header.Set("Content-Type", "application/json")
		req.Header.Set("Accept", "application/json")
		for i := 0; i < len(who); i += 2 {
			req.Header.Set(who[i], who[i+1])
		}
		return req
	}
	resp := vaulttest.Must(c.app.Test(request(), -1))(c.t)
	data := vaulttest.Must(io.ReadAll(resp.Body))(c.t)
	in := c.match(request())
	out := &openapi3filter.ResponseValidationInput{RequestValidationInput: in, Status: resp.StatusCode, Header: resp.Header, Options: in.Options}
	if err := openapi3filter.ValidateResponse(c.t.Context(), out.SetBodyBytes(data)); err != nil {
		c.t.Errorf("%s %s: the answer %d %.300s is not as described: %.400v", method, target, resp.StatusCode, data, err)
	}
	if op := in.Route.Operation; resp.StatusCode < http.StatusBadRequest {
		c.succeeded[op.OperationID] = true
		if op.Responses.Status(resp.StatusCode) == nil {
			c.t.Errorf("%s %s: status %d is not described", method, target, resp.StatusCode)
		}
		if err := openapi3filter.ValidateRequest(c.t.Context(), in); err != nil {
			c.t.Errorf("%s %s: the request is not as described: %.400v", method, target, err)
		}
	}
	a := answer{status: resp.StatusCode, header: resp.Header, text: string(data)}
	_ = json.Unmarshal(data, &a.json) // pages are not JSON
	return a
}

// match finds the operation that describes a request.
func (c *contract) match(req *http.Request) *openapi3filter.RequestValidationInput {
	c.t.Helper()
	for _, path := range c.doc.Paths.InMatchingOrder() {
		item := c.doc.Paths.Value(path)
		names := parameter.FindAllStringSubmatch(path, -1)
		values := pathPattern(path).FindStringSubmatch(req.URL.Path)
		if values == nil || item.GetOperation(req.Method) == nil {
			continue
		}
		in := &openapi3filter.RequestValidationInput{
			Request: req, PathParams: map[string]string{},
			Route:   &routers.Route{Spec: c.doc, Path: path, PathItem: item, Method: req.Method, Operation: item.GetOperation(req.Method)},
			Options: &openapi3filter.Options{AuthenticationFunc: openapi3filter.NoopAuthenticationFunc, SkipSettingDefaults: true},
		}
		for i, name := range names {
			in.PathParams[name[1]] = values[i+1]
		}
		return in
	}
	c.t.Fatalf("%s %s is not described", req.Method, req.URL.Path)
	return nil
}
