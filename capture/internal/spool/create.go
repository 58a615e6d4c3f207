//go:build !windows

package spool

import (
	"errors"
	"os"
)

// createHidden returns a file that already has no name.
func createHidden() (*os.File, error) {
	file, err := os.CreateTemp("", "ccbdecode-")
	if err != nil {
		return nil, err
	}
	if err := os.Remove(file.Name()); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return file, nil
}
