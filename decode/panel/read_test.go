package panel_test

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/panel"
	"github.com/ccbdecode/ccbdecode/internal/dev/chips"
	"github.com/ccbdecode/ccbdecode/internal/dev/testenv"
)

// codes gives a glass from segment codes of some width, the lowest bit first.
func codes(width int, values ...int) chip.Bits {
	var glass []byte
	for _, value := range values {
		for bit := range width {
			glass = append(glass, '0'+byte(value>>bit&1))
		}
	}
	return chip.Bits(glass)
}

const (
	oneDigit   = "[[group]]\n" + `cells = [{ from = "D1", order = "a b c d e f g" }]`
	fourDigits = "[[group]]\n" + `cells = [{ from = "D1", order = "a b c d e f g point", count = 4, stride = 8 }]`
	oneStar    = "[[group]]\n" + `cells = [{ from = "D1", order = "a b c d e f g1 g2 h i j k l m" }]`
)

// The codes are those that firmware tables commonly hold, with a as bit 0.
func TestUsualSegmentCodes(t *testing.T) {
	layout := layoutOf(t, "pt6553")
	for _, font := range []struct {
		file, want string
		codes      []int
	}{
		{oneDigit, "0123456789AbCdEF-HLPU", []int{
			0x3F, 0x06, 0x5B, 0x4F, 0x66, 0x6D, 0x7D, 0x07, 0x7F, 0x6F, 0x77, 0x7C, 0x39, 0x5E, 0x79, 0x71, 0x40, 0x76, 0x38, 0x73, 0x3E,
		}},
		{"prefer = 'letters'\n" + oneStar, "ABCDEFGHIJKLMNOPQRSTUVWXYZ8+", []int{
			0x00F7, 0x128F, 0x0039, 0x120F, 0x00F9, 0x0071, 0x00BD, 0x00F6, 0x1209, 0x001E, 0x2470, 0x0038, 0x0536, 0x2136,
			0x003F, 0x00F3, 0x203F, 0x20F3, 0x00ED, 0x1201, 0x003E, 0x0C30, 0x2836, 0x2D00, 0x1500, 0x0C09, 0x00FF, 0x12C0,
		}},
	} {
		p, got := load(t, font.file), ""
		for _, code := range font.codes {
			got += p.Read(layout, codes(14, code)).Text
		}
		if got != font.want {
			t.Errorf("%s, want %s", got, font.want)
		}
	}
}

func TestText(t *testing.T) {
	const icons = "[[group]]\nicons = [{ name = 'FM', segment = 'D1' }, { name = 'stereo', text = 'ST', segment = 'S1.COM2' }, { name = 'bar', text = '', segment = 'D3' }]\n"
	for _, test := range []struct {
		name, file string
		glass      chip.Bits
		want       string
	}{
		{"a point", fourDigits, codes(8, 0x06, 0x3F, 0x86, 0x6D), "101.5"},
		{"blanks", fourDigits, codes(8, 0x06, 0, 0, 0x6D), "1 5"},
		{"blanks at the ends", fourDigits, codes(8, 0, 0x06, 0, 0), "1"},
		{"no glyph", fourDigits, codes(8, 0x06, 0x49, 0x5B, 0), "1#2"},
		{"an unknown stroke", fourDigits, codes(8, 0x06) + "111111?0" + codes(8, 0, 0), "1?"},
		{"an unknown point", fourDigits, "0110000?" + codes(8, 0x6D, 0, 0), "1?5"},
		{"nothing written", fourDigits, "", "????"},
		{"digits by default", fourDigits, codes(8, 0x7F, 0x77, 0x6D, 0x3F), "8A50"},
		{"letters", "prefer = 'letters'\n" + fourDigits, codes(8, 0x7F, 0x77, 0x6D, 0x3F), "BASO"},
		{"chosen letters", "prefer = 'SD'\n" + fourDigits, codes(8, 0x7F, 0x77, 0x6D, 0x3F), "8ASD"},
		{"the group wins", "prefer = 'letters'\n" + fourDigits + "\nprefer = '5'", codes(8, 0x7F, 0x77, 0x6D, 0x3F), "BA5O"},
		{"the cell wins", "[[group]]\nprefer = 'S'\ncells = [{ from = 'D1', order = 'a b c d e f g', prefer = 'digits' }]", codes(7, 0x6D), "5"},
		{"a word", "words = ['BASS']\n" + fourDigits, codes(8, 0x7F, 0x77, 0x6D, 0x6D), "BASS"},
		{"the longest word", "words = ['BA', 'BASS']\n" + fourDigits, codes(8, 0x7F, 0x77, 0x6D, 0x6D), "BASS"},
		{"nearly a word", "words = ['BASS']\n" + fourDigits, codes(8, 0x7F, 0x77, 0x6D, 0x6C), "8A5#"},
		{"a word does not fill in", "words = ['BASS']\n" + fourDigits, codes(8, 0x7F, 0x77, 0x6D), "8A5?"},
		{"a point breaks a word", "words = ['SOS']\n" + fourDigits, codes(8, 0x6D, 0xBF, 0x6D, 0), "50.5"},
		{"an own glyph", "glyphs = { 'a d g' = '≡', 'c e g' = 'N' }\n" + fourDigits, codes(8, 0x49, 0x54, 0, 0), "≡N"},
		{"icons", icons, "111", "FM ST"},
		{"unknown icons", icons, "???", "?"},
		{"groups", icons + "[[group]]\ncells = [{ b = 'D4', c = 'D4' }, { colon = 'D5' }, { b = 'D6', c = 'D7' }]", "1001111", "FM 1:1"},
		{"a negative stride", "[[group]]\ncells = [{ from = 'D5', order = 'b+c - a', count = 2, stride = -4 }]", "1010100", "17"},
		{"a stride from pins", "[[group]]\ncells = [{ b = 'S1.COM3', c = 'S2.COM1', count = 2, stride = 3 }]", "0000011", "1"},
		{"16 segments", "[[group]]\ncells = [{ from = 'D1', order = 'a1 a2 d1 d2 i l' }]", "011111", "#"},
		{"16 segments", "[[group]]\ncells = [{ from = 'D1', order = 'a1 a2 d1 d2 i l' }]", "110011", "T"},
	} {
		got := load(t, test.file).Read(layoutOf(t, "pt6553"), test.glass)
		if got.Text != test.want || got.Unknown != strings.Contains(test.want, "?") || got.NoGlyph != strings.Contains(test.want, "#") {
			t.Errorf("%s: %q, unknown %t, no glyph %t; want %q", test.name, got.Text, got.Unknown, got.NoGlyph, test.want)
		}
	}
}

// Of an 8 with one stroke lost, only the real glyphs read as a character.
func TestNoPatternIsGuessed(t *testing.T) {
	p, got := load(t, oneDigit), ""
	for stroke := range 7 {
		got += p.Read(layoutOf(t, "pt6553"), codes(7, 0x7F&^(1<<stroke))).Text
	}
	if got != "#6eA9a0" {
		t.Error(got)
	}
}

func TestOneUnknownBitAlwaysShows(t *testing.T) {
	p, layout := load(t, "words = ['BASS', 'SO']\n"+fourDigits), layoutOf(t, "pt6553")
	testenv.Property(t, func(t *rapid.T) {
		shown := rapid.SliceOfN(rapid.SampledFrom([]int{0, 0x7F, 0x77, 0x6D, 0x3F, 0xBF, 0x49}), 4, 4).Draw(t, "codes")
		glass := []byte(codes(8, shown...))
		glass[rapid.IntRange(0, 31).Draw(t, "bit")] = '?'
		if got := p.Read(layout, chip.Bits(glass)); !got.Unknown || !strings.ContainsRune(got.Text, panel.UnknownMark) {
			t.Fatalf("%s reads %q", glass, got.Text)
		}
	})
}

func TestPinsFollowTheLayout(t *testing.T) {
	p := load(t, "[[group]]\nicons = [{ name = 'FM', segment = 'S2.COM1' }]")
	pt6530 := chips.One("pt6530")
	for layout, bit := range map[*chip.Layout]chip.Bit{pt6530.Layouts[0]: 4, pt6530.Layouts[1]: 5, layoutOf(t, "ct6523"): 6} {
		got := p.Read(layout, lit(10, bit, 9))
		if got.Icon("fm") != chip.High || got.Groups()[0].Icons[0].Bit != bit || !slices.Equal(got.Unmapped(), []chip.Bit{9}) {
			t.Errorf("with %s: %q, unmapped %v", bit, got.Text, got.Unmapped())
		}
		if got.Icon("AM") != chip.Unknown || p.HasIcon("AM") {
			t.Error("there is an icon AM")
		}
	}
	if got := p.Read(nil, "111111"); got.Text != "?" || !got.Unknown {
		t.Errorf("without a layout: %q", got.Text)
	}
}

func TestKeys(t *testing.T) {
	p := load(t, "[keys]\nkd7 = ' Tune  up '")
	if key, found := p.FindKey("TUNE UP"); !found || key != 7 || p.KeyName(7) != "Tune up" || p.KeyName(8) != "" {
		t.Errorf("%s, %t, %q", key, found, p.KeyName(7))
	}
	if _, found := p.FindKey("Tune"); found || p.HasGlass() || p.Name != "mine" {
		t.Errorf("found %t, glass %t, name %q", found, p.HasGlass(), p.Name)
	}
}
