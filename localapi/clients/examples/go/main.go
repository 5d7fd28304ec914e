// This example is an agent in Go. It needs nothing of Locket's: the device flow is
// standard, so golang.org/x/oauth2 gets the token.
//
//	go run ./localapi/clients/examples/go
package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"log"
	"net/http"
	"os"

	"golang.org/x/oauth2"
)

const scope = "memory:read:preference memory:write:preference"

var vault = cmp.Or(os.Getenv("LOCKET_URL"), "http://127.0.0.1:7411")

type fields = map[string]any

func main() {
	if err := run(context.Background()); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context) error {
	agent, err := connect(ctx)
	if err != nil {
		return err
	}
	if err := post(agent, "/v1/memories", fields{"content": "Likes green tea", "category": "preference"}, new(any)); err != nil {
		return err
	}
	var found struct{ Memories []struct{ Content string } }
	if err := post(agent, "/v1/memories/search", fields{"query": "tea"}, &found); err != nil {
		return err
	}
	for _, memory := range found.Memories {
		fmt.Printf("Recalled: %q\n", memory.Content)
	}
	return nil
}

// connect returns a client that sends the token, once the owner has approved.
func connect(ctx context.Context) (*http.Client, error) {
	var app struct {
		ID     string `json:"client_id"`
		Secret string `json:"client_secret"`
	}
	if err := post(http.DefaultClient, "/v1/apps", fields{"client_name": "tastes", "scope": scope}, &app); err != nil {
		return nil, err
	}
	config := oauth2.Config{ClientID: app.ID, ClientSecret: app.Secret, Endpoint: oauth2.Endpoint{
		DeviceAuthURL: vault + "/v1/oauth/device", TokenURL: vault + "/v1/oauth/token", AuthStyle: oauth2.AuthStyleInParams,
	}}
	// The library leaves the secret out of this call unless it is told.
	request, err := config.DeviceAuth(ctx, oauth2.SetAuthURLParam("client_secret", app.Secret))
	if err != nil {
		return nil, err
	}
	log.Printf("Run `locket` to approve this agent. The code to match is %s.", request.UserCode)
	token, err := config.DeviceAccessToken(ctx, request)
	if err != nil {
		return nil, err
	}
	return config.Client(ctx, token), nil
}

func post(client *http.Client, path string, in fields, out any) error {
	body, err := json.Marshal(in)
	if err != nil {
		return err
	}
	resp, err := client.Post(vault+path, "application/json", bytes.NewReader(body))
	if err != nil {
		return err
	}
	defer func() { _ = resp.Body.Close() }()
	if resp.StatusCode >= http.StatusBadRequest { // on 401 connect again; on 423 keep the token and wait
		reason, _ := io.ReadAll(resp.Body)
		return fmt.Errorf("%s: %s", resp.Status, reason)
	}
	return json.NewDecoder(resp.Body).Decode(out)
}
