//go:build unix

package owner

import "syscall"

// detached gives the vault process a session of its own, so that it outlives the terminal.
func detached() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setsid: true} }
