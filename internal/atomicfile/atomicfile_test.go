package atomicfile_test

import (
	"errors"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/ccbdecode/ccbdecode/internal/atomicfile"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// withOldFile moves to a new folder that holds only "out".
func withOldFile(t *testing.T) {
	t.Helper()
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("out", []byte("old"), 0o600))
}

func start(t *testing.T, path string) *atomicfile.File {
	t.Helper()
	file, err := atomicfile.Create(path)
	must(t, err)
	_, err = file.WriteString("new")
	must(t, err)
	return file
}

func wantFolder(t *testing.T, want map[string]string) {
	t.Helper()
	entries, err := os.ReadDir(".")
	must(t, err)
	got := map[string]string{}
	for _, entry := range entries {
		data, err := os.ReadFile(entry.Name())
		must(t, err)
		got[entry.Name()] = string(data)
	}
	if !maps.Equal(got, want) {
		t.Errorf("the folder holds %v, want %v", got, want)
	}
}

func TestTheOldFileStaysUntilCommit(t *testing.T) {
	withOldFile(t)
	file := start(t, "out")
	wantFolder(t, map[string]string{"out": "old", file.Name(): "new"})
	must(t, file.Commit())
	file.Discard()
	wantFolder(t, map[string]string{"out": "new"})
}

func TestDiscardLeavesNothing(t *testing.T) {
	withOldFile(t)
	start(t, "out").Discard()
	wantFolder(t, map[string]string{"out": "old"})

	interrupted := start(t, "out")
	start(t, "other")
	atomicfile.DiscardAll()
	if interrupted.Commit() == nil {
		t.Error("a discarded file was committed")
	}
	wantFolder(t, map[string]string{"out": "old"})
}

func TestLongestName(t *testing.T) {
	t.Chdir(t.TempDir())
	name := strings.Repeat("n", 255)
	must(t, start(t, name).Commit())
	wantFolder(t, map[string]string{name: "new"})
}

func TestLinkAndModeAreKept(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs symbolic links and modes")
	}
	withOldFile(t)
	must(t, os.Chmod("out", 0o662))
	must(t, os.Symlink("out", "link"))
	must(t, start(t, "link").Commit())
	wantFolder(t, map[string]string{"out": "new", "link": "new"})
	info, err := os.Stat("out")
	must(t, err)
	if info.Mode() != 0o662 {
		t.Error(info.Mode())
	}
}

func TestErrorsNameTheRealFile(t *testing.T) {
	t.Chdir(t.TempDir())
	missing := filepath.Join("no", "out")
	if _, err := atomicfile.Create(missing); !errors.Is(err, os.ErrNotExist) || !strings.HasPrefix(err.Error(), "cannot write "+missing+": ") {
		t.Error(err)
	}
	for _, path := range []string{"", "."} {
		if _, err := atomicfile.Create(path); err == nil {
			t.Errorf("%q was created", path)
		}
	}
	wantFolder(t, nil)
}
