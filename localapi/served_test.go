package localapi_test

import (
	"encoding/json"
	"io"
	"net"
	"net/http"
	"strings"
	"testing"

	"github.com/gofiber/fiber/v2"

	"locket/localapi"
	"locket/vault"
	"locket/vault/access"
	"locket/vault/vaulttest"
)

// served is a vault behind the agent API, on a real socket.
type served struct {
	*vaulttest.Vault
	app *fiber.App
	url string
	t   *testing.T
}

func serve(t *testing.T) served {
	t.Helper()
	v := vaulttest.New(t)
	listener := vaulttest.Must(net.Listen("tcp", "127.0.0.1:0"))(t)
	app := localapi.AgentAPI(v.Vault)
	go func() { _ = app.Listener(listener) }()
	t.Cleanup(func() { _ = listener.Close() })
	return served{v, app, "http://" + listener.Addr().String(), t}
}

// credentials are the headers of one caller.
type credentials map[string]string

func bearer(token string) credentials { return credentials{"Authorization": "Bearer " + token} }

func passport(key, token string) credentials {
	return credentials{"Authorization": "ApiKey " + key, "X-MemoryOS-UUI": token}
}

func (s served) grant(name string, scopes ...access.Scope) credentials {
	return bearer(vaulttest.Must(s.Grant(s.Owner, vault.NewGrant{Agent: name, Scopes: scopes}))(s.t).Token)
}

// open starts a call such as "GET /v1/scopes".
func (s served) open(as credentials, call, body string) *http.Response {
	s.t.Helper()
	method, path, _ := strings.Cut(call, " ")
	req := vaulttest.Must(http.NewRequestWithContext(s.t.Context(), method, s.url+path, strings.NewReader(body)))(s.t)
	req.Header.Set("Content-Type", "application/json")
	req.Header.Set("Accept", "application/json")
	for name, value := range as {
		req.Header.Set(name, value)
	}
	return vaulttest.Must(http.DefaultTransport.RoundTrip(req))(s.t)
}

func (s served) send(as credentials, call, body string) (int, string) {
	s.t.Helper()
	resp := s.open(as, call, body)
	defer func() { _ = resp.Body.Close() }()
	return resp.StatusCode, string(vaulttest.Must(io.ReadAll(resp.Body))(s.t))
}

// answer decodes the answer to a call that has to succeed.
func answer[T any](s served, as credentials, call, body string) (out T) {
	s.t.Helper()
	if status, text := s.send(as, call, body); status >= http.StatusMultipleChoices || json.Unmarshal([]byte(text), &out) != nil {
		s.t.Fatalf("%s: got %d %.300s", call, status, text)
	}
	return out
}

// refused makes a call that has to fail with a status, and to say words.
func (s served) refused(as credentials, call, body string, status int, words string) {
	s.t.Helper()
	if got, text := s.send(as, call, body); got != status || !strings.Contains(text, words) {
		s.t.Errorf("%s: got %d %.300s, want %d and %q", call, got, text, status, words)
	}
}

// toolCall is the body of a call of an MCP tool.
func toolCall(name, arguments string) string {
	return `{"jsonrpc":"2.0","id":1,"method":"tools/call","params":{"name":"` + name + `","arguments":` + arguments + `}}`
}
