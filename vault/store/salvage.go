package store

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
)

// wreck is what can be read from the files of a vault that may not open.
type wreck struct {
	*Store
	Findings
	newest map[string]rawEntry
	head   Head
}

// Survey reads a closed vault's files without changing them, and names all the
// damage that it finds, where Open stops at the first.
func Survey(dir, passphrase string) (Findings, error) {
	w, err := survey(dir, passphrase)
	if err != nil {
		return Findings{}, err
	}
	return w.Findings, w.Close()
}

// Salvage builds a new vault of every record that still opens, lets finish mend
// it, and puts it in place. finish is told where the audit log had ended. The
// damaged vault is moved to kept.
func Salvage(dir, passphrase string, finish func(*Store, Findings, Head) error) (kept string, err error) {
	w, err := survey(dir, passphrase)
	if err != nil {
		return "", err
	}
	defer func() { err = errors.Join(err, w.Close()) }()
	keys := w.keys.Load()
	staged, err := stage(dir, keys.wrapping, w.master, keys.Format, w.each)
	if err != nil {
		return "", err
	}
	return install(dir, staged, w.master, func(s *Store) error { return finish(s, w.Findings, w.head) })
}

func survey(dir, passphrase string) (*wreck, error) {
	s, err := claim(dir, readEitherKeys, byPassphrase(passphrase))
	if err != nil {
		return nil, err
	}
	w := &wreck{Store: s, newest: map[string]rawEntry{}}
	_, keysErr := readKeys(dir)
	if err := errors.Join(w.Note(keysErr), w.Note(w.inspect()), w.readFiles(), w.Note(w.readJournal())); err != nil {
		return nil, errors.Join(err, w.Close())
	}
	w.head, _ = w.ReadHead() // inspect has reported a failure
	w.dropUnreadable()
	slices.Sort(w.Problems)
	w.Problems = slices.Compact(w.Problems)
	return w, nil
}

func (w *wreck) readFiles() error {
	for _, path := range filesWith(w.folder, tableExt) {
		var file bytes.Buffer
		_, damage := verifyTable(path, &file)
		if err := w.noteTable(path, damage); err != nil {
			return err
		}
		for b := range tableBlocks(file.Bytes()) {
			for e := range b.all {
				w.keep(e)
			}
		}
	}
	for _, path := range filesWith(w.folder, logExt) {
		file, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		// With no other damage, what follows a bad entry was never synced.
		for e, sound := range logEntries(file) {
			if sound || len(w.Problems) > 0 {
				w.keep(e)
			}
		}
	}
	return nil
}

// noteTable passes over a table that the manifest does not list: a crash left
// it half written.
func (w *wreck) noteTable(path string, damage error) error {
	if damage == nil {
		return nil
	}
	manifest, err := readManifest(w.folder)
	for id := range manifest.Tables {
		if w.tablePath(id) == path {
			return w.Note(damage)
		}
	}
	if err != nil {
		return w.Note(damage)
	}
	return nil
}

// keep prefers the later version, and of two copies the one that opens.
func (w *wreck) keep(e rawEntry) {
	old, ok := w.newest[string(e.key)]
	if ok && e.version == old.version {
		_, ok = w.open(old)
	}
	if !ok || e.version > old.version {
		w.newest[string(e.key)] = e
	}
}

func (w *wreck) readJournal() error {
	err := readJournal(w.folder, w.data, func(changes []Change) error {
		for _, r := range seal(w.data, changes) {
			e := rawEntry{key: r.key, value: r.sealed}
			if r.sealed == nil {
				e.meta = metaDeleted
			}
			w.newest[string(e.key)] = e
		}
		return nil
	})
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}

// dropUnreadable does not fall back on an older version of a damaged record,
// which could bring back what the owner had erased or revoked.
func (w *wreck) dropUnreadable() {
	for key, e := range w.newest {
		if e.meta&metaDeleted != 0 && len(e.value) == 0 {
			delete(w.newest, key)
		} else if _, ok := w.open(e); !ok {
			w.Problems = append(w.Problems, describe(e.key)+" does not open")
			delete(w.newest, key)
		}
	}
	w.Records = len(w.newest)
}

func (w *wreck) open(e rawEntry) ([]byte, bool) {
	const pointerSize = 12
	if e.meta&metaInVlog != 0 && len(e.value) == pointerSize {
		e.value = w.readVlog(e.value)
	}
	value, err := w.data.Open(e.value, e.key)
	return value, err == nil
}

// readVlog follows a pointer: a file's number, a length and an offset.
func (w *wreck) readVlog(pointer []byte) []byte {
	file, _ := os.ReadFile(filepath.Join(w.folder, fmt.Sprintf("%06d%s", binary.LittleEndian.Uint32(pointer), vlogExt)))
	e, _ := logEntry(file[min(int(binary.LittleEndian.Uint32(pointer[8:])), len(file)):])
	return e.value
}

func (w *wreck) each(put putFunc) error {
	for _, key := range slices.Sorted(maps.Keys(w.newest)) {
		value, _ := w.open(w.newest[key])
		if err := put([]byte(key), value); err != nil {
			return err
		}
	}
	return nil
}
