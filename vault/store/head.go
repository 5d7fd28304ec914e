package store

import (
	"encoding/binary"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"sync"

	"locket/crypto"
)

const headName = "audit.head"

// Head marks the end of the audit log. It is kept outside Badger, which drops
// a damaged tail without a word. An empty log has the zero Head.
type Head struct {
	Seq  uint64
	Hash [32]byte
}

const headSize = 8 + 32

// Bytes returns the stored form of h.
func (h Head) Bytes() []byte {
	return append(binary.BigEndian.AppendUint64(nil, h.Seq), h.Hash[:]...)
}

// ParseHead reverses Bytes.
func ParseHead(b []byte) (Head, bool) {
	if len(b) != headSize {
		return Head{}, false
	}
	return Head{binary.BigEndian.Uint64(b), [32]byte(b[8:])}, true
}

// headFile is overwritten in place: that needs no free space, and a write
// within one sector is not torn.
type headFile struct {
	mu   sync.Mutex
	file *os.File
}

func sealHead(master crypto.Key, h Head) []byte {
	return master.Derive("head").Seal(h.Bytes(), []byte(headName))
}

// ReadHead returns the last Head written.
func (s *Store) ReadHead() (Head, error) {
	s.head.mu.Lock()
	defer s.head.mu.Unlock()
	sealed, err := os.ReadFile(filepath.Join(s.dir, headName))
	if errors.Is(err, fs.ErrNotExist) {
		return Head{}, Damaged("%s is missing", headName)
	} else if err != nil {
		return Head{}, err
	}
	plain, err := s.master.Derive("head").Open(sealed, []byte(headName))
	h, ok := ParseHead(plain)
	if err != nil || !ok {
		return Head{}, Damaged("%s does not open", headName)
	}
	return h, nil
}

// WriteHead records h, whose entry must already be on disk. SyncHead makes it
// survive a power cut.
func (s *Store) WriteHead(h Head) (err error) {
	s.head.mu.Lock()
	defer s.head.mu.Unlock()
	if s.head.file == nil {
		if s.head.file, err = os.OpenFile(filepath.Join(s.dir, headName), os.O_WRONLY, 0); err != nil {
			return err
		}
	}
	_, err = s.head.file.WriteAt(sealHead(s.master, h), 0)
	return diskError(err)
}

// SyncHead puts the last Head written on disk.
func (s *Store) SyncHead() error {
	return syncFile(filepath.Join(s.dir, headName))
}

func (h *headFile) close() error {
	h.mu.Lock()
	defer h.mu.Unlock()
	f := h.file
	if h.file = nil; f == nil {
		return nil
	}
	return f.Close()
}
