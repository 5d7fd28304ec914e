package store

import (
	"os"

	"github.com/dgraph-io/badger/v4"
	"golang.org/x/sys/unix"
)

// flushMappings has nothing to do, as syncing a file on Linux covers its maps.
// That spares Badger's Sync, which holds up every commit while it waits.
func flushMappings(*badger.DB) error { return nil }

func syncData(f *os.File) error {
	return uninterrupted(func() error { return unix.Fdatasync(int(f.Fd())) })
}

func allocate(f *os.File, size int64) error {
	return uninterrupted(func() error { return unix.Fallocate(int(f.Fd()), 0, 0, size) })
}

func uninterrupted(call func() error) error {
	for {
		if err := call(); err != unix.EINTR { //nolint:errorlint // a bare errno
			return err
		}
	}
}
