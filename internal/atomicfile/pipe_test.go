//go:build linux || darwin

package atomicfile_test

import (
	"io"
	"os"
	"syscall"
	"testing"
)

func TestAPipeIsWrittenInPlace(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, syscall.Mkfifo("pipe", 0o600))
	reader, err := os.OpenFile("pipe", os.O_RDONLY|syscall.O_NONBLOCK, 0)
	must(t, err)
	defer reader.Close()
	must(t, start(t, "pipe").Commit())
	if got, err := io.ReadAll(reader); err != nil || string(got) != "new" {
		t.Errorf("%q, %v", got, err)
	}
}
