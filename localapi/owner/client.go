package owner

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"net/http"
	"sync/atomic"

	"locket/localapi/wire"
	"locket/vault"
)

// ErrNotRunning means that no vault process answers on the home's socket.
var ErrNotRunning = errors.New("the vault process is not running")

// Client calls the vault process of one home. It is safe for concurrent use.
type Client struct {
	// Home is the folder that holds the vault.
	Home string
	// Executable and Env are what Start runs; by default, this program's own.
	Executable string
	Env        []string

	http  *http.Client
	proof atomic.Value // string
}

// NewClient returns a client that has not signed in. It connects on each call,
// so it outlives a restart of the process.
func NewClient(home string) *Client {
	return &Client{Home: home, http: &http.Client{Transport: &http.Transport{
		DisableKeepAlives: true,
		DialContext: func(ctx context.Context, _, _ string) (net.Conn, error) {
			conn, err := dial(ctx, home)
			if err != nil {
				return nil, ErrNotRunning
			}
			return conn, nil
		},
	}}}
}

// call posts in to a route, and reads the answer into out. A refusal comes back
// as a *vault.Error.
func (c *Client) call(ctx context.Context, path string, in, out any) error {
	body, err := json.Marshal(in)
	if err != nil {
		return err
	}
	resp, err := c.post(ctx, path, bytes.NewReader(body))
	switch {
	case ctx.Err() != nil && err != nil:
		return ctx.Err()
	case errors.Is(err, ErrNotRunning):
		return ErrNotRunning
	case err != nil:
		return fmt.Errorf("%w any more; it ended during the call (%w)", ErrNotRunning, errors.Unwrap(err))
	}
	return wire.ReadAnswer(resp, out)
}

// Exists reports whether the home holds a vault.
func (c *Client) Exists() bool { return vault.Exists(c.Home) }

// Create makes the vault, and returns its recovery key. It starts no process.
func (c *Client) Create(passphrase string) (recoveryKey string, err error) {
	if err := vault.CheckNewPassphrase(passphrase); err != nil {
		return "", err
	}
	if err := MakeHome(c.Home); err != nil {
		return "", err
	}
	return vault.Create(c.Home, passphrase)
}

// Status asks the process how it stands. If there is none, Running is false.
func (c *Client) Status(ctx context.Context) (Status, error) { return c.control(ctx, statusPath) }

// Lock locks the vault, if a process has it open.
func (c *Client) Lock(ctx context.Context) (Status, error) { return c.control(ctx, lockPath) }

// Stop locks the vault and ends its process, if there is one. It returns once
// the process has let go of the home.
func (c *Client) Stop(ctx context.Context) (Status, error) {
	was, err := c.control(ctx, stopPath)
	if !was.Running && err == nil {
		return was, nil
	}
	ctx, cancel := context.WithTimeout(ctx, claimPatience)
	defer cancel()
	for !c.unclaimed() && pause(ctx) {
		if now, _ := c.Status(ctx); now.Running && now.PID != was.PID {
			break // another has started since
		}
	}
	return stopped(), err
}

func (c *Client) unclaimed() bool {
	lock := claimOf(c.Home)
	got, _ := lock.TryLock()
	return got && lock.Unlock() == nil
}

func stopped() Status { return Status{Status: vault.Status{Locked: true}} }

func (c *Client) control(ctx context.Context, path string) (status Status, err error) {
	if err = c.call(ctx, path, vault.Nothing{}, &status); errors.Is(err, ErrNotRunning) {
		return stopped(), nil
	}
	return status, err
}

// SignIn starts the process if need be, proves the passphrase and unlocks the
// vault. The client keeps the proof, and not the passphrase.
func (c *Client) SignIn(ctx context.Context, passphrase string) (unlocked bool, err error) {
	if _, err := c.Start(ctx); err != nil {
		return false, err
	}
	var session vault.Session
	if err := c.call(ctx, signInPath, signIn{[]byte(passphrase)}, &session); err != nil {
		return false, err
	}
	c.proof.Store(session.Proof)
	return session.Unlocked, nil
}

// SignOut forgets the proof. The vault stays unlocked for agents.
func (c *Client) SignOut() { c.proof.Store("") }
