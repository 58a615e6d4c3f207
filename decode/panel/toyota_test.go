package panel_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/panel"
	"github.com/ccbdecode/ccbdecode/internal/dev/chips"
	"github.com/ccbdecode/ccbdecode/internal/dev/testenv"
)

func toyota(t testing.TB) *panel.Panel {
	t.Helper()
	p, err := panel.Load(filepath.Join(testenv.Root(t), "fixtures", "panels", "toyota-86120-08010.toml"))
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestToyotaReadsAsItsOwnerSaw(t *testing.T) {
	data, err := os.ReadFile(testenv.Capture(t, "toyota", "expected.json"))
	if err != nil {
		t.Fatal(err)
	}
	var runs []struct {
		DisplayAt map[string]chip.Bits `json:"display_at"`
	}
	if err := json.Unmarshal(data, &runs); err != nil {
		t.Fatal(err)
	}
	p := toyota(t)
	for at, want := range map[string]string{"3s": "", "4.3s": "FM 1 CH 1 87.9", "7s": "BAS 0", "9s": "BAS 1"} {
		got := p.Read(layoutOf(t, "pt6553"), runs[0].DisplayAt[at])
		if got.Text != want || got.Unknown || got.NoGlyph || got.Unmapped() != nil {
			t.Errorf("at %s: %q, unknown %t, no glyph %t, unmapped %v; want just %q", at, got.Text, got.Unknown, got.NoGlyph, got.Unmapped(), want)
		}
	}
	if got := p.Read(layoutOf(t, "pt6553"), runs[0].DisplayAt["1s"]); !got.Unknown || strings.Trim(got.Text, "? ") != "" {
		t.Errorf("before the first write: %q, unknown %t", got.Text, got.Unknown)
	}
}

func TestToyotaNamesTheKnobs(t *testing.T) {
	p := toyota(t)
	if power, mode := p.KeyName(25), p.KeyName(20); power != "Power" || mode != "Audio mode" {
		t.Errorf("KD25 is %q and KD20 is %q", power, mode)
	}
	if err := p.Fits(chips.One("lc75853")); err != nil {
		t.Error(err)
	}
}

// The picture has every number from 13 to 105 but 24.
func TestToyotaMapsEverySegmentOfThePicture(t *testing.T) {
	unmapped := toyota(t).Read(layoutOf(t, "pt6553"), chip.Bits(strings.Repeat("1", 126))).Unmapped()
	for bit := chip.Bit(1); bit <= 126; bit++ {
		if want := bit < 13 || bit == 24 || bit > 105; slices.Contains(unmapped, bit) != want {
			t.Errorf("%s: unmapped is %t", bit, !want)
		}
	}
}

// busyGlass lights FM, ST and BAS 8 on the Toyota.
var busyGlass = lit(126, 104, 21, 84, 78, 74, 76, 77, 80, 72, 69, 65, 73, 75, 71, 63, 66, 62, 58, 61, 39, 42, 40, 43, 46, 45, 44)

func TestReadAllocatesOnlyTheText(t *testing.T) {
	p, layout := toyota(t), layoutOf(t, "pt6553")
	var text string
	if allocations := testing.AllocsPerRun(100, func() { text = p.Read(layout, busyGlass).Text }); allocations > 1 || text != "FM BAS 8 ST" {
		t.Errorf("%v allocations for %q", allocations, text)
	}
}

func BenchmarkRead(b *testing.B) {
	p, layout := toyota(b), layoutOf(b, "pt6553")
	for b.Loop() {
		p.Read(layout, busyGlass)
	}
}
