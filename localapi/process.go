package localapi

import (
	"context"
	"errors"
	"fmt"
	"math"
	"net"
	"os"
	"time"

	"github.com/gofiber/fiber/v2"

	"locket/localapi/owner"
	"locket/localapi/wire"
	"locket/vault"
)

// DefaultAddress is where agents reach the vault unless the owner says otherwise.
const DefaultAddress = "127.0.0.1:7411"

// shutdownGrace is how long answers under way get to reach their callers.
const shutdownGrace = 500 * time.Millisecond

// Process is the one vault process of a home: its claim on the home, and its two
// listeners.
type Process struct {
	vault         *vault.Vault
	release       func() error
	agents, owner net.Listener
}

// Listen claims the home and binds both sockets. Callers queue until Serve.
func Listen(ctx context.Context, v *vault.Vault, home, address string) (*Process, error) {
	if err := CheckAddress(address); err != nil {
		return nil, err
	}
	release, err := owner.Claim(ctx, home)
	if err != nil {
		return nil, err
	}
	p := &Process{vault: v, release: release}
	if p.agents, err = new(net.ListenConfig).Listen(ctx, "tcp", address); err != nil {
		err = fmt.Errorf("cannot listen on %s (%w); if the port is in use, stop what holds it or pick another, "+
			"as in LOCKET_LISTEN=127.0.0.1:7412", address, errors.Unwrap(err))
	} else {
		p.owner, err = owner.Listen(ctx, home)
	}
	if err != nil {
		return nil, errors.Join(err, p.Close())
	}
	return p, nil
}

// CheckAddress refuses an address that other machines could reach.
func CheckAddress(address string) error {
	host, _, err := net.SplitHostPort(address)
	if err != nil || !vault.IsLoopback(host) {
		return fmt.Errorf("%q is not a loopback address with a port; the vault listens only on one such as %s", address, DefaultAddress)
	}
	return nil
}

// Status describes the process.
func (p *Process) Status() owner.Status {
	return owner.Status{Running: true, URL: "http://" + p.agents.Addr().String(), PID: os.Getpid(), Version: wire.Version, Status: p.vault.Status()}
}

// Serve answers calls until ctx ends or the owner stops the process. It leaves
// the vault locked.
func (p *Process) Serve(ctx context.Context) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	ownerAPI := newApp(fiber.Config{BodyLimit: math.MaxInt32}) // an import comes in one call
	owner.Mount(ownerAPI, p.vault, p.Status, stop)
	agentAPI := AgentAPI(p.vault)

	failed := make(chan error, 2)
	go func() { failed <- ownerAPI.Listener(p.owner) }()
	go func() { failed <- agentAPI.Listener(p.agents) }()
	var err error
	select {
	case <-ctx.Done():
	case err = <-failed:
	}
	err = errors.Join(err, p.vault.Lock())
	// A connection that outlasts the grace ends with the process.
	_ = agentAPI.ShutdownWithTimeout(shutdownGrace)
	_ = ownerAPI.ShutdownWithTimeout(shutdownGrace)
	return err
}

// Close locks the vault, closes the sockets and gives up the home.
func (p *Process) Close() error {
	for _, l := range []net.Listener{p.agents, p.owner} {
		if l != nil {
			_ = l.Close() // Serve has usually closed it
		}
	}
	return errors.Join(p.vault.Lock(), p.release())
}
