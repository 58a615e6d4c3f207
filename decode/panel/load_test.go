package panel_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/internal/dev/chips"
	"github.com/ccbdecode/ccbdecode/internal/dev/testenv"
)

// secondCell and secondIcon put their text on line 4.
func secondCell(cell string) string { return "[[group]]\ncells = [\n{ a = 'D1' },\n" + cell + "\n]" }

func secondIcon(icon string) string {
	return "[[group]]\nicons = [\n{ name = 'FM', segment = 'D1' },\n" + icon + "\n]"
}

func TestMistakesAreRefusedWithLineAndReason(t *testing.T) {
	for text, want := range map[string]string{
		"":           "the file is empty",
		"format = 2": "line 1: format 2 needs a newer",
		"\nname = '" + strings.Repeat("x", 201) + "'": "line 2: \"xxxxxxxxxxxxxxxxxxxx\"... is longer than 200",

		"\n[[group]]":              "line 2: this group has neither cells nor icons",
		oneDigit + "\nrow = 0":     "line 3: row must be from 1 to 32, not 0",
		oneDigit + "\ncolumns = 2": "line 3: columns is for a group of icons",
		oneDigit + "\nicons = [{ name = 'FM', segment = 'D9' }]": "line 3: a group has cells or icons, not both",
		secondIcon("") + "\nsmall = true":                        "line 1: small, prefer and glyphs are for a group of cells",

		secondCell("{}"):                                       "line 4: this cell has no segment",
		secondCell("{ z = 'D2' }"):                             `line 4: unknown key "z"; the keys here are a, a1,`,
		secondCell("{ a = 2 }"):                                "line 4: this key takes text in quotes",
		secondCell("{ a = 'E2' }"):                             `line 4: "E2" is not a segment: write it like D47 or S16.COM2`,
		secondCell("{ A = '' }"):                               `line 4: "" is not a segment`,
		secondCell("{ g = 'D2', g1 = 'D3' }"):                  "line 4: this cell has both g and g1",
		secondCell("{ from = 'D2' }"):                          "line 4: from and order go together",
		secondCell("{ from = 'D2', order = 'a dp' }"):          `line 4: "dp" is no part of a cell`,
		secondCell("{ from = 'D2', order = 'a b a' }"):         "line 4: this cell has a twice",
		secondCell("{ a = 'D2', count = 2 }"):                  "line 4: a row of 2 cells needs a stride",
		secondCell("{ a = 'D2', stride = 2 }"):                 "line 4: a stride needs a count",
		secondCell("{ a = 'D2', count = 0 }"):                  "line 4: count must be from 1 to 512, not 0",
		secondCell("{ a = 'D2', count = 512, stride = 1 }"):    "line 4: more than 512 cells",
		secondCell("{ a = 'D2', count = 2, stride = -2 }"):     "line 4: with a stride of -2, cell 2 of the row falls below D1",
		secondCell("{ a = 'D2', count = 2, stride = 999999 }"): "line 4: stride must be from",

		secondIcon("{ name = 'AM' }"):                 "line 4: an icon needs a name and a segment",
		secondIcon("{ name = 'fm', segment = 'D2' }"): `line 4: two icons are called "fm"`,
		secondIcon("{ name = 'AM', segment = '2' }"):  `line 4: "2" is not a segment`,

		"\nprefer = 'numbers'":                "line 2: prefer takes",
		"\nprefer = '5S'":                     "line 2: '5' and 'S' can look the same",
		"[glyphs]\n'a z' = 'x'":               `line 2: "z" is no stroke`,
		"[glyphs]\n'' = 'x'":                  "line 2: a glyph needs strokes",
		"[glyphs]\na = 'xy'":                  "line 2: a glyph means one visible character",
		"[glyphs]\na = '?'":                   "line 2: a glyph cannot mean '?'",
		"[glyphs]\n'a b' = 'x'\n'b a' = 'y'":  "line 3: these strokes already mean 'x'",
		"words = [\n'OK',\n' ']":              "line 3: a word is empty",
		"words = [\n'OK',\n'Ü']":              "line 3: no glyph means the 'Ü'",
		"[keys]\nPower = 'KD1'":               `line 2: "Power" is not a key: write it like KD20 = "Power"`,
		"[keys]\nKD1 = ''":                    "line 2: KD1 has an empty name",
		"[keys]\nKD1 = 'KD2'":                 `line 2: KD1 cannot be called "KD2"`,
		"[keys]\nKD1 = 'Up'\nKD2 = 'up'":      `line 3: KD1 and KD2 are both called "up"`,
		"[keys]\n' KD1' = 'Up'\nKD1 = 'Down'": "line 3: KD1 is named twice",
	} {
		if _, err := tryLoad(t, text); err == nil || !strings.Contains(err.Error(), "mine.toml: "+want) {
			t.Errorf("%q: %v; want %s", text, err, want)
		}
	}
}

func TestPick(t *testing.T) {
	for _, test := range []struct{ file, bus, want string }{
		{oneDigit, "pt6553", "pt6553"},
		{"chip = 'LC75823'\n" + oneDigit, "pt6553 ct6523", "ct6523"},
		{"[keys]\nKD1 = 'Up'", "ct6523 pt6553", "pt6553"},
		{secondCell("{ a = 'S76.COM4' }"), "pt6530", "pt6530"},
		{oneDigit, "pt6553 ct6523", "the panel fits PT6553 and CT6523; say which"},
		{oneDigit, "", "the bus has no chip"},
		{"\nchip = 'pt6554'", "pt6553", `line 2: the panel is for "pt6554", but the bus has PT6553`},
		{secondCell("{ a = 'D127' }"), "pt6553", "line 4: PT6553 has no D127; it has D1 to D126, on pins up to S42 and COM1 to COM3"},
		{secondCell("{ a = 'S1.COM4' }"), "pt6553", "line 4: PT6553 has no S1.COM4"},
		{secondCell("{ a = 'D120', count = 2, stride = 7 }"), "pt6553", "line 4: PT6553 has no D127 (+7 from D120)"},
		{secondCell("{ a = 'D300', b = 'S74.COM1' }"), "pt6530", "line 4: PT6530 in 1/4 duty has no S74.COM1"},
		{"[keys]\nKD31 = 'Up'", "pt6553", "line 2: PT6553 has no KD31; its keys are KD1 to KD30"},
		{"[keys]\nKD1 = 'Up'", "ct6523", "line 2: CT6523 scans no keys"},
	} {
		var bus []*chip.Chip
		for name := range strings.FieldsSeq(test.bus) {
			bus = append(bus, chips.One(name))
		}
		picked, err := load(t, test.file).Pick(bus)
		if err == nil && picked.Name != test.want || err != nil && !strings.Contains(err.Error(), "mine.toml: "+test.want) {
			t.Errorf("%q on %s: %v; want %s", test.file, test.bus, err, test.want)
		}
	}
}

func TestTheManualsExamples(t *testing.T) {
	page, err := os.ReadFile(filepath.Join(testenv.Root(t), "docs", "panels.md"))
	if err != nil {
		t.Fatal(err)
	}
	examples := strings.Split(string(page), "```toml")[1:]
	wanted := []struct {
		glass chip.Bits
		text  string
	}{
		{codes(8, 0x06, 0x3F, 0x86, 0x6D, 0x80, 0x02), "FM 101.5 ST"},
		{codes(9, 0x10F|0x40, 0x6D) + lit(108, 91-18, 92-18, 86-18, 87-18, 90-18, 56-18), "17:SB"},
		{lit(126, 29, 37, 31, 32, 33, 35, 36), "9"},
	}
	if len(examples) != len(wanted) {
		t.Fatalf("%d examples", len(examples))
	}
	for i, example := range examples {
		example, _, _ = strings.Cut(example, "```")
		p, c := load(t, example), chips.One("pt6553")
		if got := p.Read(c.Layouts[0], wanted[i].glass).Text; got != wanted[i].text || p.Fits(c) != nil {
			t.Errorf("example %d reads %q, want %q; %v", i+1, got, wanted[i].text, p.Fits(c))
		}
	}
}
