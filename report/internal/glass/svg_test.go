package glass

import (
	"encoding/xml"
	"maps"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/internal/dev/chips"
)

type element struct {
	XMLName  xml.Name
	Class    string    `xml:"class,attr"`
	Bit      string    `xml:"data-d,attr"`
	Pin      string    `xml:"data-pin,attr"`
	Label    string    `xml:"aria-label,attr"`
	Path     string    `xml:"d,attr"`
	Text     string    `xml:",chardata"`
	Children []element `xml:",any"`
}

// elements parses an SVG and lists it from the root down.
func elements(t *testing.T, svg string) []element {
	t.Helper()
	all := make([]element, 1)
	if err := xml.Unmarshal([]byte(svg), &all[0]); err != nil {
		t.Fatal(err)
	}
	for i := 0; i < len(all); i++ {
		all = append(all, all[i].Children...)
	}
	return all
}

// shown reads the glass back out of an SVG, with a space for a bit not drawn.
func shown(t *testing.T, svg string) string {
	t.Helper()
	levels := []byte(strings.Repeat(" ", 300))
	for _, e := range elements(t, svg) {
		if bit, err := strconv.Atoi(e.Bit); err == nil {
			levels[bit-1] = map[string]byte{"lit": '1', "dark": '0', "unknown": '?'}[e.Class]
		}
	}
	return strings.TrimRight(string(levels), " ")
}

func TestEachSegmentCarriesItsBitAndState(t *testing.T) {
	withPanel := sampler(t)
	withPanel.Bits = "?" + withPanel.Bits[1:]
	grid := Display{Layout: chips.One("pt6530").Layouts[1], Bits: chip.Bits(strings.Repeat("10?01", 60))}
	for _, d := range []Display{withPanel, grid} {
		for _, svg := range []string{d.Document(), string(d.Fragment())} {
			if got := shown(t, svg); got != string(d.Bits) {
				t.Errorf("%s, want %s", got, d.Bits)
			}
		}
	}
}

func TestEveryStrokeHasItsOwnOutline(t *testing.T) {
	seen := map[string]bool{}
	for _, e := range elements(t, sampler(t).Document()) {
		if bit, _ := strconv.Atoi(e.Bit); 1 <= bit && bit <= 32 {
			seen[e.Path] = true
		}
	}
	if len(seen) != 32 {
		t.Errorf("two 16-segment cells have %d outlines", len(seen))
	}
}

func TestPinsInOtherUseAreMarked(t *testing.T) {
	d := Display{Layout: chips.One("pt6553").Layouts[0], PortPins: []int{1}, ScanPins: []int{42}}
	got := map[string]string{}
	for _, e := range elements(t, string(d.Fragment())) {
		if e.Pin != "" && e.Class != "segments" {
			got[e.Pin] = e.Class
		}
	}
	if !maps.Equal(got, map[string]string{"1": "port", "42": "scan"}) {
		t.Error(got)
	}
}

func TestOnlyADocumentHoldsItsStyle(t *testing.T) {
	d := sampler(t)
	if !strings.Contains(d.Document(), "prefers-color-scheme: dark") || strings.Contains(string(d.Fragment()), "<style") {
		t.Error("the style is in the wrong one")
	}
	if root := elements(t, d.Document())[0]; root.XMLName.Space != "http://www.w3.org/2000/svg" || root.Label != "Sampler: DM R.Y'+ FM ♪ -12:3. 5" {
		t.Errorf("%v, %q", root.XMLName, root.Label)
	}
}

func TestWithoutALayoutNothingIsLitOrDark(t *testing.T) {
	for _, d := range []Display{{Bits: "111"}, {Bits: "111", Panel: load(t, "sampler")}} {
		if slices.ContainsFunc(elements(t, d.Document()), func(e element) bool { return e.Bit != "" || e.Path != "" && e.Class == "lit" }) {
			t.Error(d.Document())
		}
	}
}

func TestNamesStayTextInSVG(t *testing.T) {
	const want = `\x1b[2J\u202e\uffff</text><script>"'&`
	all := elements(t, Display{Layout: chips.One("pt6553").Layouts[0], Bits: "1", Panel: hostile(t)}.Document())
	if !strings.HasPrefix(all[0].Label, want+": "+want) || !slices.ContainsFunc(all, func(e element) bool { return e.Text == want }) {
		t.Errorf("the name is lost: %q", all[0].Label)
	}
	if slices.ContainsFunc(all, func(e element) bool { return e.XMLName.Local == "script" }) {
		t.Error("a name became an element")
	}
}
