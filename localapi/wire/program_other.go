//go:build !linux

package wire

import "net"

// programAt is empty here: only Linux tells who holds a TCP connection without
// cgo or another program.
func programAt(_, _ *net.TCPAddr) string { return "" }
