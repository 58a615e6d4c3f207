package spool

import (
	"crypto/rand"
	"os"
	"path/filepath"
)

// createHidden returns a file that Windows removes when it is closed.
func createHidden() (*os.File, error) {
	const fileFlagDeleteOnClose = 0x04000000
	name := filepath.Join(os.TempDir(), "ccbdecode-"+rand.Text())
	return os.OpenFile(name, os.O_RDWR|os.O_CREATE|os.O_EXCL|fileFlagDeleteOnClose, 0o600)
}
