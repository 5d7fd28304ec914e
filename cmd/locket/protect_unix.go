//go:build linux || darwin

package main

import "golang.org/x/sys/unix"

// keepFilesPrivate covers the files that libraries create, Badger's among them.
func keepFilesPrivate() { unix.Umask(0o077) }

// protectMemory is called before a process first holds a passphrase or a key.
// From then on it cannot be dumped or traced.
func protectMemory() {
	_ = unix.Setrlimit(unix.RLIMIT_CORE, &unix.Rlimit{})
	denyTracing()
}
