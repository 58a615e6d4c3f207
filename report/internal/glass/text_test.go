package glass

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/panel"
	"github.com/ccbdecode/ccbdecode/internal/dev/chips"
	"github.com/ccbdecode/ccbdecode/internal/safe"
)

func load(t *testing.T, name string) *panel.Panel {
	t.Helper()
	p, err := panel.Load(filepath.Join("testdata", name+".toml"))
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// sampler reads DM R.Y'+ above FM ♪ -12:3. 5.
func sampler(t *testing.T) Display {
	t.Helper()
	return Display{Layout: chips.One("pt6584").Layouts[0], Panel: load(t, "sampler"), Bits: "1111110000010010" + "0011001100101000" +
		"1100111100000110" + "0000000010101001" + "0000001101001000" + "110" + "111" + "1101101" + "1" + "11110011" + "1011011"}
}

func wantLines(t *testing.T, got []string, want string) {
	t.Helper()
	if diff := cmp.Diff(strings.Split(want, "\n")[1:], got); diff != "" {
		t.Errorf("%s\n%s", strings.Join(got, "\n"), diff)
	}
}

func TestPanelLines(t *testing.T) {
	wantLines(t, sampler(t).Lines(Style{}), `
╭──────────────────────────────────────╮
│  ━━━          ━━━          ╹         │
│   ┃ ┃ ┃╲ ╱┃  ┃   ┃    ╲ ╱      ┃     │
│   ┃           ━━━             ━╋━    │
│   ┃ ┃ ┃   ┃  ┃  ╲      ┃       ┃     │
│  ━━━               •                 │
│                                      │
│             ━━━     ━━━      ━━━     │
│ FM       ┃     ┃ •     ┃    ┃        │
│ ♪      ━    ━━━     ━━━      ━━━     │
│          ┃ ┃     •     ┃        ┃    │
│             ━━━     ━━━  •   ━━━     │
╰──────────────────────────────────────╯`)
}

func TestPanelLinesInASCIIWithUnknownBits(t *testing.T) {
	d := sampler(t)
	d.Bits = d.Bits[:82] + "?" + d.Bits[83:102]
	wantLines(t, d.Lines(Style{ASCII: true}), `
+--------------------------------------+
|  ---          ---          '         |
|   | | |\ /|  |   |    \ /      |     |
|   |           ---             -+-    |
|   | | |   |  |  \      |       |     |
|  ---               o                 |
|                                      |
|             ---     ---      ???     |
| FM       |     | o     |    ?   ?    |
| note   -    ---     ---      ???     |
| LOUD?    | |     o     |    ?   ?    |
|             ---     ---  o   ???     |
+--------------------------------------+
? unknown`)
}

// On a CT6523, D7 is S3.COM3 and D9 is S3.COM1.
func TestGridLines(t *testing.T) {
	d := Display{
		Layout: chips.One("ct6523").Layouts[0], Bits: chip.Bits("111111" + "10?" + strings.Repeat("0", 98) + "1"),
		PortPins: []int{1, 2}, ScanPins: []int{52},
	}
	wantLines(t, d.Lines(Style{ASCII: true}), `
S     1  2  3  4  5  6  7  8  9 10 11 12 13 14 15 16 17 18
COM1  P  P  ?  .  .  .  .  .  .  .  .  .  .  .  .  .  .  .
COM2  P  P  .  .  .  .  .  .  .  .  .  .  .  .  .  .  .  .
COM3  P  P  #  .  .  .  .  .  .  .  .  .  .  .  .  .  .  .

S    19 20 21 22 23 24 25 26 27 28 29 30 31 32 33 34 35 36
COM1  .  .  .  .  .  .  .  .  .  .  .  .  .  .  .  .  .  #
COM2  .  .  .  .  .  .  .  .  .  .  .  .  .  .  .  .  .  .
COM3  .  .  .  .  .  .  .  .  .  .  .  .  .  .  .  .  .  .

S    37 38 39 40 41 42 43 44 45 46 47 48 49 50 51 52
COM1  ?  ?  ?  ?  ?  ?  ?  ?  ?  ?  ?  ?  ?  ?  ?  K
COM2  ?  ?  ?  ?  ?  ?  ?  ?  ?  ?  ?  ?  ?  ?  ?  K
COM3  ?  ?  ?  ?  ?  ?  ?  ?  ?  ?  ?  ?  ?  ?  ?  K

# lit   . dark   ? unknown   P port   K key scan`)
	wantLines(t, Display{}.Lines(Style{}), "\n"+noLayout)
}

func TestKeypadLines(t *testing.T) {
	keypad := Keypad{Keys: chips.One("pt6584").Keys, Down: []chip.Key{6, 13}, LinesOff: 2, Panel: load(t, "sampler")}
	wantLines(t, keypad.Lines(Style{}), `
     KI1            KI2            KI3            KI4            KI5
KS1  not scanned: its pin drives segments
KS2 [KD6]           KD7            KD8            KD9            KD10
KS3  KD11           KD12          [KD13]          KD14           KD15
     Power                         Volume up, a…
KS4  KD16           KD17           KD18           KD19           KD20
KS5  KD21           KD22           KD23           KD24           KD25
KS6  KD26           KD27           KD28           KD29           KD30
                                                                 Müll

[ ] down`)
	if lines := (Keypad{}).Lines(Style{}); lines != nil {
		t.Errorf("a chip without keys: %q", lines)
	}
}

// hostile is a panel far wider than a terminal, with names that attack.
func hostile(t *testing.T) *panel.Panel {
	t.Helper()
	const attack = `\u001b[2J\u202e\uffff</text><script>\"'&`
	long := strings.Repeat("時", 150)
	text := fmt.Sprintf(`name = "%s"
keys = { KD1 = "%[1]s", KD2 = "%s" }
[[group]]
columns = 3
icons = [{ name = "%[1]s", segment = "D1" }, { name = "%[2]s", segment = "D2" }, { name = "x", segment = "D3" }]
[[group]]
cells = [{ from = "D1", order = "a+b+c+d+e+f+g+h+point", count = 24, stride = 1 }]`, attack, long)
	path := filepath.Join(t.TempDir(), "hostile.toml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	p, err := panel.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

var ownColor = regexp.MustCompile("\x1b\\[[0-9;]+m")

func TestEveryLineFitsATerminal(t *testing.T) {
	panels := []*panel.Panel{nil, hostile(t)}
	for _, c := range chip.Builtin() {
		for _, style := range []Style{{}, {ASCII: true}, {Color: true}, {ASCII: true, Color: true}} {
			var lines []string
			for _, p := range panels {
				d := Display{Layout: c.Layouts[len(c.Layouts)-1], Bits: chip.Bits("1?0" + strings.Repeat("10", 40)), Panel: p}
				lines = slices.Concat(lines, d.Lines(style), Keypad{Keys: c.Keys, Down: []chip.Key{1, 2}, Panel: p}.Lines(style))
			}
			if ownColor.MatchString(strings.Join(lines, "")) != style.Color {
				t.Errorf("%s, %+v: colour is wrong", c.Name, style)
			}
			for _, line := range lines {
				line = ownColor.ReplaceAllString(line, "")
				runes := len([]rune(line))
				if runes+strings.Count(line, "時") > 80 || safe.Text(line) != line || style.ASCII && runes != len(line) {
					t.Fatalf("%s, %+v: %q", c.Name, style, line)
				}
			}
		}
	}
}
