// Package spool copies a stream to a temporary file, for formats that cannot be
// read in order. The system removes the file however the process ends.
package spool

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
)

// maxSize keeps an endless pipe or a compressed bomb from filling the disk.
const maxSize = 2 << 30

// File is the copy.
type File struct {
	*io.SectionReader
	io.Closer
}

// Copy reads r to its end.
func Copy(r io.Reader) (*File, error) { return copyUpTo(r, maxSize) }

func copyUpTo(r io.Reader, limit int64) (*File, error) {
	file, err := createHidden()
	if err != nil {
		return nil, explain(err)
	}
	size, err := io.Copy(file, io.LimitReader(r, limit+1))
	if err == nil && size > limit {
		err = fmt.Errorf("this format is read from a pipe or out of gzip or zstd only up to %d MiB; give the plain file", limit>>20)
	}
	if err != nil {
		_ = file.Close() // Nothing in it is wanted.
		return nil, explain(err)
	}
	return &File{io.NewSectionReader(file, 0, size), file}, nil
}

func explain(err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("cannot copy it to a temporary file in %s: %w; give the plain file, or set TMPDIR", os.TempDir(), pathError.Err)
	}
	return err
}
