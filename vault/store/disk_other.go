//go:build !linux

package store

import (
	"errors"
	"os"

	"github.com/dgraph-io/badger/v4"
)

// flushMappings hands the mapped pages of the live logs to the file system.
func flushMappings(db *badger.DB) error { return db.Sync() }

func syncData(f *os.File) error { return f.Sync() }

func allocate(*os.File, int64) error { return errors.ErrUnsupported }

// dropMappedPages leaves it to the system, which counts them as file cache.
func dropMappedPages([]string) {}
