package wire

import (
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strings"
)

// programAt names the process that holds the far end of a loopback connection,
// and the one that started it. It is empty if /proc does not tell.
func programAt(from, to *net.TCPAddr) string {
	socket := socketAt(from.Port, to.Port)
	if socket == "" {
		return ""
	}
	files, _ := filepath.Glob("/proc/[0-9]*/fd/*")
	for _, file := range files {
		if target, _ := os.Readlink(file); target == socket {
			return describe(filepath.Dir(filepath.Dir(file)))
		}
	}
	return ""
}

// socketAt finds a connection in the kernel's tables, and returns the name that
// a file descriptor on it has.
func socketAt(fromPort, toPort int) string {
	const local, remote, inode = 1, 2, 9 // columns
	from, to := fmt.Sprintf(":%04X", fromPort), fmt.Sprintf(":%04X", toPort)
	for _, table := range []string{"/proc/net/tcp", "/proc/net/tcp6"} {
		data, _ := os.ReadFile(table)
		for line := range strings.Lines(string(data)) {
			f := strings.Fields(line)
			if len(f) > inode && f[inode] != "0" && strings.HasSuffix(f[local], from) && strings.HasSuffix(f[remote], to) {
				return "socket:[" + f[inode] + "]"
			}
		}
	}
	return ""
}

// describe names executables, which a process cannot choose as it can its arguments.
func describe(process string) string {
	exe, err := os.Readlink(process + "/exe")
	if err != nil {
		return ""
	}
	text := fmt.Sprintf("%s (pid %s)", exe, filepath.Base(process))
	status, _ := os.ReadFile(process + "/status")
	_, rest, _ := strings.Cut(string(status), "\nPPid:\t")
	parent, _, _ := strings.Cut(rest, "\n")
	if exe, err := os.Readlink("/proc/" + parent + "/exe"); err == nil {
		text += ", started by " + exe
	}
	return text
}
