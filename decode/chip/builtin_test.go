package chip_test

import (
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
)

func TestWrites(t *testing.T) {
	want := map[string][]string{
		"pt6553 42H 56 confirmed": {"D1-42 0*4 S0 S1 K0 K1 P0 P1 SC DR DD=00", "D43-84 0*12 DD=01", "D85-126 0*12 DD=10"},
		"pt6554 42H 56 confirmed": {"D1-44 0*2 S0 S1 K0 K1 P0 P1 SC DR DD=00", "D45-84 0*14 DD=01", "D85-124 0*14 DD=10", "D125-164 0*14 DD=11"},
		"pt6584 42H 72 likely":    {"D1-56 0*5 S0 S1 K0 K1 P0 P1 P2 SC DR DD=00", "D57-112 0*14 DD=01", "D113-168 0*14 DD=10", "D169-220 0*18 DD=11"},
		"pt6530 42H 96 inferred DT=1": {
			"D1-78 0*5 S0 S1 K0 K1 P0 P1 P2 P3 SC DR DT DD=00", "D79-153 0*19 DD=01", "D154-228 0*19 DD=10",
		},
		"pt6530 42H 96 inferred DT=0": {
			"D1-76 0*7 S0 S1 K0 K1 P0 P1 P2 P3 SC DR DT DD=00", "D77-152 0*18 DD=01", "D153-228 0*18 DD=10", "D229-300 0*22 DD=11",
		},
		"ct6523 41H 160 confirmed": {"D1-156 DR SC BU x"},
		"lc75883 42H 72 likely":    {"D1-57 0*5 S0 S1 K0 K1 P0 P1 SC DR DD=00", "D58-114 0*13 DD=01", "D115-171 0*13 DD=10"},
		"lc75824 41H 64 confirmed": {"D1-52 0*2 CU P0 P1 P2 P3 DR SC BU DD=00", "D53-104 0*10 DD=01", "D105-156 0*10 DD=10", "D157-204 0*14 DD=11"},
		"lc75826 41H 72 likely": {
			"D1-52 0*6 P0 P1 P2 P3 DR DN FC0 FC1 FC2 OC SC BU DD=00", "D53-104 0*18 DD=01", "D105-152 0*22 DD=10", "D153-208 0*14 DD=11",
		},
	}
	got := map[string][]string{}
	for _, c := range chip.Builtin() {
		for _, layout := range c.Layouts {
			key := strings.TrimSpace(fmt.Sprintln(c.Name, c.Address, c.FrameBits, c.Evidence.Certainty, layout.When))
			for _, block := range layout.Blocks {
				got[key] = append(got[key], block.String())
			}
		}
		if c.OptionalBlocks != (c.Name == "lc75824") {
			t.Errorf("%s: optional blocks is %t", c.Name, c.OptionalBlocks)
		}
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

// The places are counted in the PT6553 datasheet's figure.
func TestBitNames(t *testing.T) {
	layout := lookup(t, "pt6553").Layouts[0]
	for dd, names := range map[string]map[int]string{
		"00": {0: "D1", 41: "D42", 42: "43 (fixed)", 46: "S0", 47: "S1", 48: "K0", 50: "P0", 52: "SC", 53: "DR", 54: "DD", 55: "DD", 56: "57"},
		"01": {0: "D43", 4: "D47", 41: "D84"},
		"10": {0: "D85", 41: "D126", 53: "54 (fixed)"},
	} {
		for offset, want := range names {
			if got := layout.Block(dd).BitName(offset); got != want {
				t.Errorf("block %s, offset %d: %s, want %s", dd, offset, got, want)
			}
		}
	}
	if layout.Block("11") != nil {
		t.Error("there is a block 11")
	}
}

func TestRelatives(t *testing.T) {
	for name, want := range map[string]string{
		"lc75883": "171 bits, 57 pins, 1/3", "lc75824": "204 bits, 51 pins, 1/4", "lc75826": "208 bits, 52 pins, 1/4",
	} {
		c := lookup(t, name)
		if got := fmt.Sprintf("%d bits, %d pins, %s", c.DisplayBits(), len(c.Layouts[0].Pins), c.Layouts[0].Duty()); got != want {
			t.Errorf("%s: %s, want %s", name, got, want)
		}
		checkTable(t, name, "DR", biasTable, meaning)
		checkTable(t, name, "SC", segmentsTable, meaning)
	}
	ports := func(_ *chip.Chip, value *chip.Value) string { return strconv.Itoa(value.Ports) }
	checkTable(t, "lc75883", "S0 S1", sleepTable, meaning)
	checkTable(t, "lc75883", "P0 P1", map[string]string{"00": "0", "01": "2", "10": "3", "11": "4"}, ports)
	checkTable(t, "lc75883", "K0 K1", map[string]string{
		"00": "KS1 KS2, 30 keys", "01": "S56 KS2, 25 keys", "10": "S56 S57, 20 keys", "11": "S56 S57, 20 keys",
	}, scanPins)
	checkLimits(t, "lc75883", true, limitsWithKeys)

	count := map[string]string{"0000": "0", "0001": "1", "0010": "2", "0011": "3", "0100": "4", "0101": "5", "0110": "6", "0111": "7", "1000": "8"}
	checkTable(t, "lc75826", "P0 P1 P2 P3", count, ports)
	checkTable(t, "lc75826", "DN", map[string]string{"0": "fewer than 208 segments", "1": "208 segments"}, meaning)
	checkTable(t, "lc75826", "OC", map[string]string{"0": "internal oscillator", "1": "external clock"}, meaning)
	count["1001"], count["1010"], count["1011"], count["1100"] = "9", "10", "11", "12"
	checkTable(t, "lc75824", "P0 P1 P2 P3", count, ports)
	checkTable(t, "lc75824", "CU", map[string]string{"0": "normal current", "1": "low current"}, meaning)
	for name, assumed := range map[string]bool{"lc75824": false, "lc75826": true} {
		checkTable(t, name, "BU", powerSavingTable, meaning)
		checkLimits(t, name, assumed, map[string]trace.Time{"tds": 160, "tdh": 160, "tcp": 160, "tcs": 160, "tch": 160, "twh": 160, "twl": 160})
	}
}

func TestAliases(t *testing.T) {
	want := map[string]string{
		"lc75853": "pt6553", "lc75854": "pt6554", "lc75884": "pt6584", "pt6524": "lc75824",
		"pt6523": "ct6523", "lc75823": "ct6523", "sc75823": "ct6523",
	}
	got := map[string]string{}
	for _, c := range chip.Builtin() {
		for _, alias := range c.Aliases {
			got[alias] = lookup(t, strings.ToUpper(alias)).Name
		}
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestUnknownChipListsTheKnown(t *testing.T) {
	if _, err := chip.Lookup("pt9999"); err == nil || !strings.Contains(err.Error(), `unknown chip "pt9999"; give one of ct6523, lc75824,`) {
		t.Error(err)
	}
}

func TestUnknownBitsHaveNoValue(t *testing.T) {
	c := lookup(t, "pt6553")
	control := controlOf(t, c, "K0 K1")
	for levels, known := range map[string]bool{"??": false, "0?": false, "?1": false, "1?": true} {
		if bits := set(t, c, "K0 K1", levels); (control.Value(bits) != nil) != known || control.IsUndefined(bits) {
			t.Errorf("%s: %+v, undefined is %t", levels, control.Value(bits), control.IsUndefined(bits))
		}
	}
}

func TestNames(t *testing.T) {
	for text, want := range map[string]string{"D47": "D47", "  d1  ": "D1", "S16.COM2": "S16.COM2", "sg16.com2": "S16.COM2"} {
		if got, err := chip.ParsePlace(text); err != nil || got.String() != want {
			t.Errorf("%q: %s, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "47", "D0", "D-1", "S0.COM1", "S1.COM0", "S1", "D1 D2", "D99999999999999999999"} {
		if got, err := chip.ParsePlace(text); err == nil {
			t.Errorf("%q is taken as %s", text, got)
		}
	}
	if key, err := chip.ParseKey("kd20"); err != nil || key != 20 {
		t.Errorf("%s, %v", key, err)
	}
	if key, err := chip.ParseKey("KD0"); err == nil {
		t.Errorf("KD0 is taken as %s", key)
	}
	bits := chip.Bits("01")
	if got := []chip.Level{bits.At(0), bits.At(1), bits.At(2), bits.At(3)}; !slices.Equal(got, []chip.Level("?01?")) {
		t.Error(got)
	}
}

func TestTheBuiltInFilesPassAsAUsersOwn(t *testing.T) {
	for _, want := range chip.All() {
		path := "chips/" + want.Name + ".toml"
		if !slices.Contains(chip.Builtin(), want) {
			path = "chips/family/" + want.Name + ".toml"
		}
		if got, err := chip.Load(path); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s is another chip when loaded by its path: %v", path, err)
		}
	}
}
