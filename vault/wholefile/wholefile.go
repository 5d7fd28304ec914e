// Package wholefile writes the files that lie outside a vault, such as an export
// or a client's config, so that a reader or a crash finds the old content or the
// new. It imports nothing of ours.
package wholefile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write puts content at path, and makes its folder if need be.
func Write(path string, content []byte, mode fs.FileMode) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	return Stream(path, mode, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}

// Stream puts what write produces at path. An earlier file's mode is not kept.
func Stream(path string, mode fs.FileMode, write func(io.Writer) error) error {
	next, err := os.CreateTemp(filepath.Dir(path), ".locket-*")
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, errors.Unwrap(err))
	}
	// A new file has this mode already, and a FAT drive may refuse to be told one.
	if mode != 0o600 {
		err = next.Chmod(mode)
	}
	if err = errors.Join(err, write(next), next.Sync(), next.Close()); err == nil {
		err = os.Rename(next.Name(), path)
	}
	if err != nil {
		return errors.Join(err, os.Remove(next.Name()))
	}
	return nil
}
