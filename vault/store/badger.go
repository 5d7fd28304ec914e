package store

import (
	"os"
	"path/filepath"
	"slices"

	"github.com/dgraph-io/badger/v4"
	"github.com/dgraph-io/badger/v4/options"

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
	// A crash can leave an empty log, on which Badger fails once.
	for _, path := range slices.Concat(filesWith(folder, logExt), filesWith(folder, vlogExt)) {
		if info, err := os.Stat(path); err == nil && info.Size() == 0 {
			_ = os.Remove(path)
		}
	}
	// Statistics for a collector that Locket never runs; Badger trusts them blindly.
	_ = os.Remove(filepath.Join(folder, "DISCARD"))
	db, err := badger.Open(badgerOptions(folder))
	if err != nil {
		return nil, Damaged("the database does not open (%v)", err)
	}
	return db, nil
}

// tableBytes returns the size of the folder's tables.
func tableBytes(folder string) int64 {
	var total int64
	for _, path := range filesWith(folder, tableExt) {
		if info, err := os.Stat(path); err == nil {
			total += info.Size()
		}
	}
	return total
}
