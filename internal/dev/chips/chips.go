// Package chips gives tests chips without an error to handle.
package chips

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/ccbdecode/ccbdecode/decode/chip"
)

// Named returns the built-in chips of some names. A wrong name is a mistake in the test, and panics.
func Named(names ...string) []*chip.Chip {
	var chips []*chip.Chip
	for _, name := range names {
		c, err := chip.Lookup(name)
		if err != nil {
			panic(err)
		}
		chips = append(chips, c)
	}
	return chips
}

// One is Named for one chip.
func One(name string) *chip.Chip { return Named(name)[0] }

// Own returns a user's chip, from the text of its file.
func Own(t testing.TB, text string) *chip.Chip {
	t.Helper()
	path := filepath.Join(t.TempDir(), "own.toml")
	if err := os.WriteFile(path, []byte("format = 1\nname = \"own\"\n"+text), 0o600); err != nil {
		t.Fatal(err)
	}
	c, err := chip.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	return c
}
