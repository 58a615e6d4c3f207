package tomlfile_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/unicode"

	"github.com/ccbdecode/ccbdecode/internal/safe"
	"github.com/ccbdecode/ccbdecode/internal/tomlfile"
)

type sized struct{ Size int }

type item struct {
	Label string
	sized
	Parts []item
}

type document struct {
	Format   int
	Name     string
	IsOn     bool `toml:"is_on"`
	Words    []string
	Item     []item
	Named    map[string]item
	Optional *sized
}

const sample = `name = "Küche"
words = [
  "a",
  "b",
]

[[item]]
label = "first"

[[item]]
Size = 2
parts = [
  { label = "x" },
  { label = "y", size = 3 },
]

[named]
one.size = 1
`

func parse(text string) (document, *tomlfile.File, error) {
	var doc document
	file, err := tomlfile.Parse("my.toml", []byte(text), &doc)
	return doc, file, err
}

func TestEveryWayOfSavingReadsTheSame(t *testing.T) {
	want := document{Name: "Küche", Words: []string{"a", "b"}, Named: map[string]item{"one": {sized: sized{1}}}, Item: []item{
		{Label: "first"}, {sized: sized{2}, Parts: []item{{Label: "x"}, {Label: "y", sized: sized{3}}}},
	}}
	utf16 := func(order unicode.Endianness) string {
		text, err := unicode.UTF16(order, unicode.UseBOM).NewEncoder().String(sample)
		if err != nil {
			t.Fatal(err)
		}
		return text
	}
	for name, text := range map[string]string{
		"plain": sample, "byte-order mark": "\ufeff" + sample,
		"UTF-16LE": utf16(unicode.LittleEndian), "UTF-16BE": utf16(unicode.BigEndian),
		"CRLF": strings.ReplaceAll(sample, "\n", "\r\n"), "CR": strings.ReplaceAll(sample, "\n", "\r"),
	} {
		got, file, err := parse(text)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if diff := cmp.Diff(want, got, cmp.AllowUnexported(item{})); diff != "" || file.Line("named") != 17 {
			t.Errorf("%s: [named] on line %d; %s", name, file.Line("named"), diff)
		}
	}
}

func TestLine(t *testing.T) {
	_, file, err := parse(sample)
	if err != nil {
		t.Fatal(err)
	}
	for path, want := range map[string]int{
		"name": 1, "words": 2, "words.1": 4, "item.0.label": 8, "item.1": 10, "item.1.size": 11,
		"item.1.parts.1.size": 14, "item.1.parts.0.size": 13, "item.0.size": 7, "named.one.size": 18, "absent": 0,
	} {
		if got := file.Line(strings.Split(path, ".")...); got != want {
			t.Errorf("%s is on line %d, want %d", path, got, want)
		}
	}
	reason := errors.New("too big")
	if err := file.At(reason, "item", "1", "size"); err.Error() != "my.toml: line 11: too big" || !errors.Is(err, reason) {
		t.Error(err)
	}
	if err := file.At(reason, "absent"); err.Error() != "my.toml: too big" {
		t.Error(err)
	}
}

var mistakes = []struct{ text, want string }{
	{" \n", "the file is empty"},
	{"\nname = \"K\xfcche\"", "line 2: this is not UTF-8 text"},
	{"n\x00a\x00", "line 1: this is not UTF-8 text"},
	{"future = 1\nformat = 2", "line 2: format 2 needs a newer ccbdecode"},
	{"\ntitle = 1", `line 2: unknown key "title"; the keys here are format, name, is_on, words, item, named, optional`},
	{"[[item]]\nparts = [{ size = 1 },\n{ size = 1, lable = 'x', label = 'y' }]", `line 3: unknown key "lable"; the keys here are label, size, parts`},
	{"[named]\none.sise = 1", `line 2: unknown key "sise"; the keys here are label, size, parts`},
	{"[optional]\nsise = 1", `line 2: unknown key "sise"; the keys here are size`},
	{"[item]\nsise = 1", `line 2: unknown key "sise"; the keys here are label`},
	{"[[items]]\nsize = 1", `line 1: unknown key "items"; the keys here are format`},
	{"name = 'a'\nNAME = 'b'", `line 2: "name" and "NAME" are the same key`},
	{"[[item]]\n[[Item]]", `line 2: "item" and "Item" are the same key`},
	{"name = 'a'\nname = 'b'", "line 2: key name is already defined"},
	{"name = 1", "line 1: this key takes text in quotes, not a TOML integer"},
	{"format = '1'", "line 1: this key takes a whole number, not a TOML string"},
	{"is_on = 'yes'", "line 1: this key takes true or false"},
	{"words = 'a'", "line 1: this key takes a list"},
	{"optional = 1", "line 1: this key takes a table"},
	{"[[named]]", "line 1: this table comes once"},
	{"[[optional]]", "line 1: this table comes once"},
	{"[name]", "line 1: this key takes a value after =, not a table"},
	{"\nname = radio", "line 2: a value is text in quotes"},
	{"is_on = True", "line 1: a value is text in quotes, a number, true or false in lower case"},
	{"# ü\nname = “radio”", "line 2: “ is a word processor's quote"},
	{"name =\u00a0'a'", "line 1: there is an invisible character here, U+00A0"},
	{"name\u00a0= 'a'", "line 1: there is an invisible character here, U+00A0"},
	{"[named]\nkü.size = 1", "line 2: a key with 'ü' in it needs quotes"},
	{"```toml\nname = 'a'\n```", "line 1: ``` is Markdown"},
	{"name: radio", "line 1: expected = after the key"},
	{`name = "C:\panels"`, `put text with a \ in 'single quotes'`},
	{`"\u001b[2J" = 1` + "\n" + `"\u001b[2J" = 2`, `line 2: key \x1b[2J is already defined`},
	{"name = 'a'\n\nwords = [['b']]", "line 3: this key takes no list inside a list"},
	{"words = ['a']\n[[item]]\nparts = [\n{ label = 'x' },\n{ parts = [[]] },\n]", "line 5: this key takes no list inside a list"},
	{"name = ['a']\nwords = [['b']]", "line 1: this key takes text in quotes"},
	{strings.Repeat("a.", 100) + "b = 1", "line 1: a TOML file may have 20000 keys and list items, nested 16 deep"},
	{strings.Repeat("a", 257) + " = 1", "is longer than 256 bytes"},
	{"words = " + strings.Repeat("[", 100) + strings.Repeat("]", 100), "nested 16 deep"},
}

func TestMistakesNameTheLineAndTheCause(t *testing.T) {
	for _, mistake := range mistakes {
		if _, _, err := parse(mistake.text); err == nil || !strings.Contains(err.Error(), mistake.want) {
			t.Errorf("%.60q: %v; want %s", mistake.text, err, mistake.want)
		}
	}
}

func TestTooManyKeysAreRefused(t *testing.T) {
	var text strings.Builder
	for key := range 80000 {
		fmt.Fprintf(&text, "k%d=1\n", key)
	}
	if _, _, err := parse(text.String()); err == nil || !strings.Contains(err.Error(), "line 20001: a TOML file may have 20000 keys") {
		t.Error(err)
	}
}

func TestLoad(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{"good.toml": sample, "big.toml": strings.Repeat("#", 1<<20+1)} {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	var doc document
	if _, err := tomlfile.Load("good.toml", &doc); err != nil || doc.Name != "Küche" {
		t.Errorf("%q, %v", doc.Name, err)
	}
	if _, err := tomlfile.Load("big.toml", &doc); err == nil || !strings.Contains(err.Error(), "big.toml: larger than 1 MiB") {
		t.Error(err)
	}
	missing := filepath.Join("no", "such.toml")
	if _, err := tomlfile.Load(missing, &doc); !errors.Is(err, os.ErrNotExist) || strings.Count(err.Error(), missing) != 1 {
		t.Error(err)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(sample)
	for _, mistake := range mistakes {
		f.Add(mistake.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		_, file, err := parse(text)
		if err == nil {
			err = file.At(errors.New("wrong"), "item", "1", "parts", "0")
		}
		if message := err.Error(); !strings.HasPrefix(message, "my.toml: ") || safe.Text(message) != message || len(message) > 1000 {
			t.Errorf("%q", message)
		}
	})
}
