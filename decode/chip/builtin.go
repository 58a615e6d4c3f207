package chip

import (
	"embed"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"
	"sync"

	"github.com/ccbdecode/ccbdecode/internal/setting"
	"github.com/ccbdecode/ccbdecode/internal/tomlfile"
	"github.com/ccbdecode/ccbdecode/internal/words"
)

//go:embed chips/*.toml chips/family/*.toml
var files embed.FS

// Most runs need only the first of these, and parsing is much of a short run.
var (
	builtin = sync.OnceValue(func() []*Chip { return parseAll("chips/*.toml") })
	family  = sync.OnceValue(func() []*Chip { return parseAll("chips/family/*.toml") })
)

func parseAll(pattern string) []*Chip {
	names, _ := fs.Glob(files, pattern)
	chips := make([]*Chip, len(names))
	for i, name := range names {
		var err error
		chips[i], err = parseOwn(name)
		if err != nil {
			panic(err) // An embedded file is wrong, which any test run shows.
		}
	}
	return chips
}

func parseOwn(name string) (*Chip, error) {
	text, err := files.ReadFile(name)
	if err != nil {
		return nil, err
	}
	var l loader
	file, err := tomlfile.ParseOwn(path.Base(name), text, &l.document)
	if err != nil {
		return nil, err
	}
	return l.build(file)
}

// Builtin returns the eight segment drivers at 41H and 42H, by name. Where one
// of them is on a bus, it alone is judged by default. [All] has every chip.
func Builtin() []*Chip { return slices.Clone(builtin()) }

// All returns every chip that ccbdecode knows: those of [Builtin], and then the
// rest of the family by name.
func All() []*Chip { return slices.Concat(builtin(), family()) }

// Lookup returns the built-in chip for which [Chip.IsCalled] holds.
// A name that ends in .toml or holds a path separator is loaded as a file.
func Lookup(name string) (*Chip, error) {
	if strings.EqualFold(path.Ext(name), ".toml") || strings.ContainsAny(name, `/\`) {
		return Load(name)
	}
	var names []string
	for _, chips := range []func() []*Chip{builtin, family} {
		for _, c := range chips() {
			if c.IsCalled(name) {
				return c, nil
			}
			names = append(names, c.Name)
		}
	}
	return nil, fmt.Errorf("unknown chip %q%s; give one of %s, an alias that %s lists, or your own FILE.toml",
		name, words.DidYouMean(nearestName(name)), strings.Join(names, ", "), setting.ListChips)
}
