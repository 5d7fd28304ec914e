package owner

import (
	"syscall"

	"golang.org/x/sys/windows"
)

// detached gives the vault process no console, so that it outlives the terminal.
func detached() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{CreationFlags: windows.DETACHED_PROCESS | windows.CREATE_NEW_PROCESS_GROUP}
}
