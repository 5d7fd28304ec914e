package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime/debug"

	"github.com/dgraph-io/badger/v4"
	"github.com/dgraph-io/badger/v4/options"
	"github.com/dgraph-io/badger/v4/table"
	"github.com/dgraph-io/ristretto/v2/z"

	"locket/crypto"
)

const (
	memtableSize = 4 << 20
	// valueThreshold keeps all but rare values out of the value log. Badger
	// allows at most 15% of the memtable, which is also a transaction's limit.
	valueThreshold = 512 << 10

	logExt   = ".mem"
	vlogExt  = ".vlog"
	tableExt = ".sst"
)

// badgerOptions trades Badger's defaults for a small idle process. Sealed
// values do not compress, and inspect has verified the tables' checksums.
func badgerOptions(folder string) badger.Options {
	return badger.DefaultOptions(folder).
		WithLogger(nil).
		WithMetricsEnabled(false).
		WithMemTableSize(memtableSize).
		WithNumMemtables(2).
		WithNumCompactors(2).
		WithBaseTableSize(memtableSize).
		WithValueThreshold(valueThreshold).
		WithValueLogFileSize(maxValueSize + crypto.Overhead).
		WithCompression(options.None).
		WithBlockCacheSize(0).
		WithDetectConflicts(false)
}

func openBadger(folder string) (*badger.DB, error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, err
	}
	// A crash can leave an empty log, on which Badger fails once.
	for _, e := range entries {
		if ext := filepath.Ext(e.Name()); ext == logExt || ext == vlogExt {
			if info, err := e.Info(); err == nil && info.Size() == 0 {
				_ = os.Remove(filepath.Join(folder, e.Name()))
			}
		}
	}
	db, err := badger.Open(badgerOptions(folder))
	if err != nil {
		return nil, Damaged("the database does not open (%v)", err)
	}
	return db, nil
}

// inspect verifies the manifest and each table before Badger sees them. Badger
// would read a damaged table without complaint or panic in a goroutine of its
// own, and would start afresh, deleting every table, with no manifest.
func inspect(folder string) error {
	manifest, err := readManifest(folder)
	if err != nil {
		return err
	}
	for id := range manifest.Tables {
		if err := withTable(table.NewFilename(id, folder), (*table.Table).VerifyChecksum); err != nil {
			return err
		}
	}
	return nil
}

func readManifest(folder string) (badger.Manifest, error) {
	f, err := os.Open(filepath.Join(folder, badger.ManifestFilename))
	if errors.Is(err, fs.ErrNotExist) {
		return badger.Manifest{}, Damaged("%s is missing", badger.ManifestFilename)
	} else if err != nil {
		return badger.Manifest{}, err
	}
	defer func() { _ = f.Close() }()
	manifest, _, err := badger.ReplayManifestFile(f, 0, badgerOptions(folder))
	if err != nil {
		return badger.Manifest{}, Damaged("%s cannot be read", badger.ManifestFilename)
	}
	return manifest, nil
}

// withTable runs fn on one table file, opened read-only. Any failure, a panic
// in Badger's parser included, is damage to that file.
func withTable(path string, fn func(*table.Table) error) (err error) {
	name := filepath.Base(path)
	file, err := z.OpenMmapFile(path, os.O_RDONLY, 0)
	switch {
	case errors.Is(err, fs.ErrPermission):
		return fmt.Errorf("read the vault: %w", err)
	case err != nil:
		return Damaged("table %s is missing or empty", name)
	}
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if recover() != nil || err != nil {
			err = Damaged("table %s does not match its checksums", name)
		}
		_ = z.Munmap(file.Data)
		_ = file.Fd.Close()
	}()
	t, err := table.OpenTable(file, table.Options{ReadOnly: true, BlockSize: badgerOptions("").BlockSize})
	if err != nil {
		return err
	}
	return fn(t)
}

// tableBytes returns the size of the folder's tables.
func tableBytes(folder string) int64 {
	var total int64
	entries, _ := os.ReadDir(folder)
	for _, e := range entries {
		if info, err := e.Info(); err == nil && filepath.Ext(e.Name()) == tableExt {
			total += info.Size()
		}
	}
	return total
}
