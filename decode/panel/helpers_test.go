package panel_test

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/panel"
	"github.com/ccbdecode/ccbdecode/internal/dev/chips"
)

func tryLoad(t testing.TB, text string) (*panel.Panel, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "mine.toml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return panel.Load(path)
}

func load(t testing.TB, text string) *panel.Panel {
	t.Helper()
	p, err := tryLoad(t, text)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func layoutOf(t testing.TB, name string) *chip.Layout {
	t.Helper()
	return chips.One(name).Layouts[0]
}

// lit returns a dark glass of some length with these bits lit.
func lit(length int, bits ...chip.Bit) chip.Bits {
	glass := bytes.Repeat([]byte{'0'}, length)
	for _, bit := range bits {
		glass[bit-1] = '1'
	}
	return chip.Bits(glass)
}
