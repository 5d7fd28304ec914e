// Locket is a personal memory vault for AI agents.
//
// This package has one file for each command. A command parses its arguments,
// calls the owner's or the agents' client, and prints.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"locket/cmd/locket/quietterm"
)

// The exit codes.
const (
	exitFailure = 1
	exitMisuse  = 2
)

func main() {
	quietterm.Restore()
	keepFilesPrivate()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	context.AfterFunc(ctx, stop) // a second signal ends the program at once
	os.Exit(run(ctx, os.Args[1:]))
}

// run is the one place where errors become exit codes.
func run(ctx context.Context, args []string) int {
	c := &cli{ctx: ctx, stdout: os.Stdout, stderr: os.Stderr}
	root := newRoot(c)
	root.SetArgs(args)
	cmd, err := root.ExecuteContextC(ctx)
	if err == nil {
		return 0
	}
	if errors.Is(err, context.Canceled) {
		err = errors.New("interrupted")
	}
	c.notef("locket: %s", block(err.Error()))
	if _, wrong := errors.AsType[misuseError](err); wrong || !c.parsed {
		c.notef("See `%s --help`.", cmd.CommandPath())
		return exitMisuse
	}
	return exitFailure
}

// misuseError is a fault in the command line, as against a failure of the command.
type misuseError struct{ error }

func misuse(format string, args ...any) error { return misuseError{fmt.Errorf(format, args...)} }
