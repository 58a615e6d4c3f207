package spool

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func useTempDir(t *testing.T, dir string) {
	t.Setenv("TMPDIR", dir)
	t.Setenv("TMP", dir)
}

func TestLeavesNothingBehind(t *testing.T) {
	dir := t.TempDir()
	useTempDir(t, dir)
	file, err := copyUpTo(strings.NewReader("five!"), 5)
	if err != nil {
		t.Fatal(err)
	}
	if got, err := io.ReadAll(file); err != nil || string(got) != "five!" || file.Close() != nil {
		t.Errorf("got %q, %v", got, err)
	}
	if _, err := copyUpTo(strings.NewReader("six!!!"), 5); err == nil || !strings.Contains(err.Error(), "give the plain file") {
		t.Errorf("past the limit: got %v", err)
	}
	if left, err := os.ReadDir(dir); err != nil || len(left) > 0 {
		t.Errorf("left %v, %v", left, err)
	}
}

func TestNoTemporaryFolder(t *testing.T) {
	useTempDir(t, filepath.Join(t.TempDir(), "absent"))
	if _, err := Copy(strings.NewReader("data")); err == nil || !strings.Contains(err.Error(), "TMPDIR") {
		t.Errorf("got %v", err)
	}
}
