package bus

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
)

const (
	ns = trace.Nanosecond
	us = trace.Microsecond
)

// testLanes has the lanes of package synth, and a second CE line.
func testLanes() wire.Lanes {
	lanes := wire.Lanes{Masks: [len(wire.Lines)]trace.Levels{0, 2, 4, 8, 16, 32}}
	lanes.AddCE(1, wire.Judged)
	lanes.AddCE(64, wire.Aside)
	return lanes
}

// drawn makes changes of a drawing of the lanes, a microsecond a column. An x is unknown.
func drawn(lanes ...string) []trace.Change {
	changes := make([]trace.Change, len(lanes[0]))
	for column := range changes {
		changes[column].Time = trace.Time(column) * us
		for lane, levels := range lanes {
			switch levels[column] {
			case '#':
				changes[column].Levels |= 1 << lane
			case 'x':
				changes[column].Unknown |= 1 << lane
			}
		}
	}
	return changes
}

func played(script func(*synth.Bus)) []trace.Change {
	b := synth.New()
	script(b)
	return slices.Collect(b.Capture().Changes())
}

func framed(changes []trace.Change) *recorder {
	var r recorder
	framer := newWired(testLanes(), &r)
	framer.Feed(changes)
	framer.End()
	return &r
}

func spell(t *Transfer) string {
	text := fmt.Sprintf("%d:%s %s", t.AddressClocks, t.Address, t.Bits)
	for i, holds := range []bool{t.IdleHigh, t.CutStart, t.CutEnd, t.Raced, t.Tied(), t.Uncertain != 0, t.Unknown != 0, t.CE > 0} {
		if holds {
			text += []string{" idle-high", " cut-start", " cut-end", " raced", " tied", " uncertain", " unknown", " second"}[i]
		}
	}
	return text
}

func TestTheAddressIsTheLastEightBitsAndTheDataThoseWithCEHigh(t *testing.T) {
	for idle, suffix := range map[synth.Level]string{synth.Low: "", synth.High: " idle-high"} {
		var span synth.Span
		r := framed(played(func(b *synth.Bus) {
			b.Idle = idle
			span = b.Frame(0x42, "1101")
			b.RawFrame(synth.Random(1, 3000)+synth.ReadAddress.Bits(), "01")
			b.RawFrame("1011", "1")
			b.EmptyPulse(us)
		}))
		for i, want := range []string{"8:42H 1101", "3008:43H 01", "4:0DH 1", "0:00H "} {
			got := r.Transfers[i]
			if spell(got) != want+suffix || got.First != (i == 0) || got.Whole() != (i < 2) || got.Clocks != len(got.Bits) || len(got.Edges) > maxIdleEdges+10 {
				t.Errorf("got %q, want %q: %d edges", spell(got), want+suffix, len(got.Edges))
			}
		}
		if first := r.Transfers[0]; first.Start != span.Start || first.End != span.End || first.ClockEdges != 24 {
			t.Errorf("%+v, want it to last %v", first, span)
		}
	}
}

func TestEdgesThatShareASample(t *testing.T) {
	const never = "____________________________"
	for name, test := range map[string]struct {
		lanes []string
		want  string
	}{
		"DI's new value counts": {[]string{
			"____________________######__",
			"__#_#_#_#_#_#_#_#_____#_#___",
			"____#_________#_______#_____"}, "8:42H 10 raced uncertain"},
		"a rise with CE's is the eighth of the address": {[]string{
			"________________##########__",
			"__#_#_#_#_#_#_#_#_#_#_______",
			"___##________##__##_________"}, "8:42H 10 idle-high tied"},
		"or else the first of the data": {[]string{
			"__________________########__",
			"__#_#_#_#_#_#_#_#_#_#_______",
			"___##________##__##_________"}, "8:42H 10 tied"},
		"a rise with CE's fall is data": {[]string{
			"___________________#####____",
			"__#_#_#_#_#_#_#_#_____#_#___",
			"___##________##________##___"}, "8:42H 01 tied"},
		"a fall with CE's rise, after resting low": {[]string{
			"___________________#####____",
			"____#_#_#_#_#_#_#_#__#______",
			"_____##________##___________"}, "8:42H 0"},
		"after resting high": {[]string{
			"___________________#####____",
			"###_#_#_#_#_#_#_#_#__#######",
			"_____##________##___________"}, "8:42H 0 idle-high"},
		"after being high long before": {[]string{
			"______________________####__",
			"#______#_#_#_#_#_#_#_#__#___",
			"________##________##________"}, "8:42H 0"},
		"after a long rest, and other clocks": {[]string{
			"_________________________________#####__",
			"#_________#_______#_#_#_#_#_#_#_#__#____",
			"___________________##________##_________"}, "9:42H 0"},
		"after a first low time of twice the others, in which DI changes": {[]string{
			"____________________#####___",
			"###__#_#_#_#_#_#_#_#__######",
			"____####________##__________"}, "8:43H 0 idle-high"},
		"of thrice": {[]string{
			"____________________#####___",
			"##___#_#_#_#_#_#_#_#__#_____",
			"______##________##__________"}, "8:42H 0"},
		"of thrice, and DI changes late in a long high time": {[]string{
			"_______________________####_",
			"##___####_#_#_#_#_#_#_#__#__",
			"________###________##_______"}, "8:42H 0"},
		"after falling in the transfer before": {[]string{
			"_###________________#####___",
			"###__#_#_#_#_#_#_#_#__#_____",
			"______##________##__________"}, "0:00H  idle-high; 8:42H 0"},
		"CE is unknown inside": {[]string{
			"____________________##xx##__",
			"__#_#_#_#_#_#_#_#_____#_#___",
			"___##________##_____________", never, never, never,
			"______________________xx____"}, "8:42H 00 unknown"},
		"only the other CE line is": {[]string{
			"____________________######__",
			"__#_#_#_#_#_#_#_#_____#_#___",
			"___##________##_____________", never, never, never,
			"xxxxxxxxxxxxxxxxxxxxxxxxxxxx"}, "8:42H 00"},
		"cut by both ends": {[]string{
			"######____________________##",
			"__#_#______________________#",
			"###_________________________"}, "0:00H 10 cut-start; 0:00H 0 cut-end tied"},
		"an unknown bit": {[]string{
			"____________________######__",
			"__#_#_#_#_#_#_#_#_____#_#___",
			"___##________##________xx___"}, "8:42H 0? unknown"},
		"an unknown bit of the address": {[]string{
			"____________________######__",
			"__#_#_#_#_#_#_#_#_____#_#___",
			"___##__xx____##_____________"}, "8:42H 00 uncertain unknown"},
		"lines that are driven late make no edge": {[]string{
			"xx__________________######__",
			"x##_#_#_#_#_#_#_#_#___#_#___",
			"xx___##________##___________"}, "8:42H 00"},
		"two CE lines at once": {[]string{
			"____________________####____",
			"__#_#_#_#_#_#_#_#_____#_#___",
			"___##________##_____________", never, never, never,
			"_____________________#####__"}, "8:42H 00; 8:42H 00 second"},
	} {
		var got []string
		for _, transfer := range framed(drawn(test.lanes...)).Transfers {
			got = append(got, spell(transfer))
		}
		if strings.Join(got, "; ") != test.want {
			t.Errorf("%s: got %q, want %q", name, got, test.want)
		}
	}
}

func TestAShortAddressIsTheEndOfTheClocks(t *testing.T) {
	for head, want := range map[synth.Bits]chip.Address{"0101": 0xA, "111101": 0xB, "11110000" + "0011": 0xC} {
		transfer := framed(played(func(b *synth.Bus) { b.RawFrame(head, "1") })).Transfers[0]
		address, whole := transfer.AddressOf(4)
		transfer.Narrow(4)
		_, first, last := transfer.Pace()
		if address != want || !whole || transfer.Address != want || !transfer.Addressed() || last-first != 3*4*us+6*us {
			t.Errorf("%s: %s, narrowed to %s over %s", head, address, transfer.Address, last-first)
		}
	}
	if address, whole := (&Transfer{AddressClocks: 3, Address: 7}).AddressOf(4); whole || address != 0 {
		t.Error("three clocks are no address")
	}
}

func TestWhatATransfersPulsesShow(t *testing.T) {
	frame := func(prepare func(*synth.Bus)) *Transfer {
		return framed(played(func(b *synth.Bus) {
			b.Frame(0x28, "1")
			prepare(b)
			b.Frame(0x42, synth.Address(0x43).Bits()+"01100101")
		})).Transfers[1]
	}
	spiked := func(width trace.Time) *Transfer {
		return frame(func(b *synth.Bus) { b.Glitch(synth.CL, 17*us, width) })
	}
	plain := frame(func(*synth.Bus) {})
	if pace, _, _ := plain.Pace(); pace != 6*us || plain.Spelled() != 0x43 || plain.DataFollowsRise() {
		t.Errorf("a pace of %s, spelling %s", pace, plain.Spelled())
	}
	for name, test := range map[string]struct {
		transfer       *Transfer
		period, glitch trace.Time
	}{
		"none":                      {plain, 0, 0},
		"a spike":                   {spiked(159 * ns), 0, 159 * ns},
		"a pulse that a chip takes": {spiked(160 * ns), 0, 0},
		"one sample":                {spiked(250 * ns), 250 * ns, 250 * ns},
		"a clock that is all fast":  {frame(func(b *synth.Bus) { b.Timing = synth.Uniform(50 * ns) }), 0, 0},
	} {
		if glitch, usual := test.transfer.ClockPulses(test.period); glitch != test.glitch || usual != 2*us && usual != 50*ns {
			t.Errorf("%s: a glitch of %s among pulses of %s", name, glitch, usual)
		}
	}
	for width, want := range map[trace.Time]bool{19 * ns: false, 20 * ns: true} {
		if address, clocks := spiked(20 * ns).Deglitched(width); (address == 0x42) != want || clocks != 16 {
			t.Errorf("without pulses of %s: %s and %d clocks", width, address, clocks)
		}
	}
	for hold, want := range map[trace.Time]bool{100 * ns: true, 999 * ns: true, us: false} {
		late := frame(func(b *synth.Bus) { b.Timing.TDH, b.Timing.TDS = hold, 4*us-hold })
		if late.DataFollowsRise() != want {
			t.Errorf("DI changes %s after a rise: follows it is %t", hold, !want)
		}
	}
}

func TestAWholeTransferHasAnAddressDataAndBothEnds(t *testing.T) {
	for name, test := range map[string]struct {
		transfer Transfer
		want     bool
	}{
		"one bit":          {Transfer{AddressClocks: 8, Clocks: 1}, true},
		"no data":          {Transfer{AddressClocks: 8}, false},
		"a short address":  {Transfer{AddressClocks: 7, Clocks: 1}, false},
		"cut at its start": {Transfer{AddressClocks: 8, Clocks: 1, CutStart: true}, false},
		"cut at its end":   {Transfer{AddressClocks: 8, Clocks: 1, CutEnd: true}, false},
	} {
		test.transfer.AddressBits = 8
		if test.transfer.Whole() != test.want {
			t.Errorf("%s: want %t", name, test.want)
		}
	}
}

func TestTheBitsThatChangedWithTheirClockAreKnownByTheirPlace(t *testing.T) {
	transfer := framed(drawn(
		"__________________########__",
		"__#_#_#_#_#_#_#_#__#_#_#____",
		"____##______###_____________",
		"_____________________#######",
	)).Transfers[0]
	if di, do := transfer.RacedBits(wire.DI), transfer.RacedBits(wire.DO); di != nil || !slices.Equal(do, []int{1}) {
		t.Errorf("DI raced at %d, and DO at %d", di, do)
	}
	// DI changed at the address's second, third and sixth clocks.
	if transfer.Narrow(4); transfer.Uncertain != 0b0010 {
		t.Errorf("of the last four, %04b are uncertain", transfer.Uncertain)
	}
}

func TestPulsesAreWholeAndEndAtOrAfterTheGivenEdge(t *testing.T) {
	transfer := ofPulses(10, 20, 30)
	for from, want := range [][]trace.Time{{10, 20, 30}, {10, 20, 30}, {20, 30}, {30}} {
		var got []trace.Time
		for _, width := range transfer.Pulses(wire.CL, from) {
			got = append(got, width/ns)
		}
		if !slices.Equal(got, want) {
			t.Errorf("from edge %d: got %d, want %d", from, got, want)
		}
	}
}

func TestATransferWithoutAnAddressBeginsAtCEsRise(t *testing.T) {
	transfer := framed(drawn("__######_", "___#_#___", "_#__#####")).Transfers[0]
	if start := transfer.Edges[transfer.FirstClock].Time; start != 2*us {
		t.Errorf("it begins at %s", start)
	}
}

func TestFewerThanEightBitsSpellTheLowBitsOfAnAddress(t *testing.T) {
	bits := []byte("10111111")
	if got := (&Transfer{Bits: bits[:3]}).Spelled(); got != 0b101 {
		t.Error(got)
	}
}
