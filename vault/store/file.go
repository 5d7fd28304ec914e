package store

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
)

const (
	fileMode   = 0o600
	folderMode = 0o700
	tempExt    = ".partial"
)

// replaceFile puts content at path in one durable step.
func replaceFile(path string, content []byte) error {
	return replaceFileWith(path, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}

// replaceFileWith is replaceFile for content that is streamed. Two calls for
// one path must not overlap.
func replaceFileWith(path string, write func(io.Writer) error) error {
	temp := path + tempExt
	_ = os.Remove(temp) // what a crash left; it is not written through, as it could be a link
	f, err := os.OpenFile(temp, os.O_WRONLY|os.O_CREATE|os.O_EXCL, fileMode)
	if err != nil {
		return diskError(err)
	}
	if err = write(f); err == nil {
		err = f.Sync()
	}
	if err = errors.Join(err, f.Close()); err == nil {
		err = os.Rename(temp, path)
	}
	if err != nil {
		_ = os.Remove(temp)
		return diskError(err)
	}
	return syncDir(filepath.Dir(path))
}

// syncDir makes a folder's entries durable. Windows has no such call.
func syncDir(dir string) error {
	if runtime.GOOS == "windows" {
		return nil
	}
	f, err := os.Open(dir)
	if err != nil {
		return err
	}
	return errors.Join(f.Sync(), f.Close())
}

// diskError turns the system's word for a full disk into ErrDiskFull.
func diskError(err error) error {
	if isDiskFull(err) {
		return ErrDiskFull
	}
	return err
}
