package localapi_test

import (
	"bufio"
	"encoding/json"
	"net/http"
	"strings"
	"testing"

	"locket/vault"
	"locket/vault/vaulttest"
)

// stream is an open subscription.
type stream struct {
	*bufio.Scanner
	t *testing.T
}

func (s served) subscribe(as credentials, cursor string) stream {
	s.t.Helper()
	resp := s.open(credentials{"Authorization": as["Authorization"], "Accept": "text/event-stream", "Last-Event-ID": cursor}, "GET /v1/signals", "")
	s.t.Cleanup(func() { _ = resp.Body.Close() })
	if kind := resp.Header.Get("Content-Type"); kind != "text/event-stream" {
		s.t.Fatalf("got %s as %s", resp.Status, kind)
	}
	return stream{bufio.NewScanner(resp.Body), s.t}
}

// next is the next event's data, or empty once the stream has ended.
func (s stream) next() string {
	for s.Scan() {
		if data, ok := strings.CutPrefix(s.Text(), "data: "); ok {
			return data
		}
	}
	return ""
}

func (s stream) hears(kind, payload string) vault.Signal {
	s.t.Helper()
	var signal vault.Signal
	if data := s.next(); json.Unmarshal([]byte(data), &signal) != nil || signal.Type != kind || string(signal.Payload) != payload || strings.Contains(data, "sender") {
		s.t.Fatalf("heard %s, want %s with %s", data, kind, payload)
	}
	return signal
}

func TestSubscriberHearsWhatItMayAndResumes(t *testing.T) {
	t.Parallel()
	s := serve(t)
	sender, listener := s.grant("sender", "signal:emit"), s.grant("listener", "signal:subscribe", "memory:read:note")
	answer[any](s, sender, "POST /v1/signals", `{"type":"too.early"}`)
	live := s.subscribe(listener, "")

	s.Write(s.Owner, vault.Draft{Content: "Has asthma", Category: "health"})
	answer[any](s, sender, "POST /v1/signals", "{\"type\":\"book.done\",\"payload\":{\n\"title\":\"a\\n\\ndata: b\"}}")
	created := `{"category":"note","id":"` + s.Write(s.Owner, vault.Draft{Content: "Buy ink", Category: "note"}).ID + `"}`
	first := live.hears("book.done", `{"title":"a\n\ndata: b"}`)
	live.hears(vault.MemoryCreated, created)

	s.Reopen()
	if last := live.next(); !strings.Contains(last, "vault_locked") {
		t.Errorf("locking sent %q", last)
	}
	s.subscribe(listener, first.Cursor).hears(vault.MemoryCreated, created)

	s.refused(sender, "GET /v1/signals", "", http.StatusForbidden, "signal:subscribe")
	s.refused(listener, "POST /v1/signals", `{"type":"a"}`, http.StatusForbidden, "signal:emit")
	s.refused(listener, "GET /v1/signals?cursor=7", "", http.StatusBadRequest, "cursor")
	s.refused(sender, "POST /v1/signals", `{"type":"memory.created"}`, http.StatusBadRequest, "the vault's own")
	s.refused(sender, "POST /v1/signals", `{"type":"a","payload":"`+strings.Repeat("x", vault.MaxPayload)+`"}`, http.StatusRequestEntityTooLarge, "payload")
}

func TestRevokeClosesAStream(t *testing.T) {
	t.Parallel()
	s := serve(t)
	live := s.subscribe(s.grant("listener", "signal:subscribe", "*"), "")
	vaulttest.Must(s.Revoke(s.Owner, vault.AgentRef{Agent: "listener"}))(t)
	s.Write(s.Owner, vault.Draft{Content: "Buy ink", Category: "note"})
	if last, more := live.next(), live.next(); !strings.Contains(last, "unauthorized") || more != "" {
		t.Errorf("after the revoke came %q and %q", last, more)
	}
}

func TestSubscriberThatDoesNotReadBlocksNobody(t *testing.T) {
	t.Parallel()
	s := serve(t)
	agent := s.grant("agent", "signal:emit", "signal:subscribe")
	s.subscribe(agent, "")
	live := s.subscribe(agent, "")
	payload := `"` + strings.Repeat("x", vault.MaxPayload-2) + `"`
	for range 700 { // more than the sockets' buffers hold
		answer[any](s, agent, "POST /v1/signals", `{"type":"bulk","payload":`+payload+`}`)
		live.hears("bulk", payload)
	}
}
