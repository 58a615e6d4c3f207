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

func TestAnUnknownLineIsNotedFromTheAddressToCEsFall(t *testing.T) {
	const (
		ce    = "____________________######__"
		cl    = "__#_#_#_#_#_#_#_#_____#_#___"
		di    = "___##________##_____________"
		never = "____________________________"
		// brief is an unknown that begins and ends between two edges of the address.
		brief = "_________x__________________"
	)
	for name, test := range map[string]struct {
		lanes   []string
		unknown wire.Line
		bits    string
	}{
		"DI before the address": {[]string{ce, cl, "_x_##________##_____________"}, 0, "00"},
		"CE in the address":     {[]string{"_________x__________######__", cl, di, never, never, never, brief}, wire.CE, "00"},
		"CL as CE rises":        {[]string{ce, "__#_#_#_#_#_#_#_#___x_#_#___", di}, wire.CL, "00"},
		"DI at the first bit":   {[]string{ce, cl, "___##________##_______x_____"}, wire.DI, "?0"},
		"CL until it is driven": {[]string{ce, "x_#_#_#_#_#_#_#_#_____#_#___", di}, 0, "00"},
	} {
		got := framed(drawn(test.lanes...)).Transfers[0]
		if got.Unknown != test.unknown || string(got.Bits) != test.bits || got.Address != 0x42 || got.AddressClocks != 8 {
			t.Errorf("%s: %s, with %q unknown", name, spell(got), got.Unknown)
		}
	}
}

func TestAnUnknownInTheAddressIsNotedAfterAnyNumberOfOtherClocks(t *testing.T) {
	// Somewhere in this range, the idle edges fill their room inside the address.
	for clocks := maxIdleEdges/2 - 12; clocks < maxIdleEdges/2; clocks++ {
		cl := strings.Repeat("_#", clocks) + "_#_#_x_#_#_#_#_#_#___#___"
		ce := strings.Repeat("_", len(cl)-6) + "#####_"
		if got := framed(drawn(ce, cl)).Transfers[0]; got.Unknown != wire.CL {
			t.Errorf("after %d clocks: %s", clocks, spell(got))
		}
	}
}

func TestALoneCELineMakesEdgesOnlyBetweenKnownLevels(t *testing.T) {
	lanes := wire.Lanes{Masks: [len(wire.Lines)]trace.Levels{0, 2, 4}}
	lanes.AddCE(1, wire.Judged)
	for ce, want := range map[string]string{"x_#####_": "0:00H 0", "__##x##_": "0:00H 0 unknown"} {
		var r recorder
		newWired(lanes, &r).Feed(drawn(ce, "_____#__"))
		if len(r.Transfers) != 1 || spell(r.Transfers[0]) != want {
			t.Errorf("%s: %d transfers, want just %q", ce, len(r.Transfers), want)
		}
	}
}

func TestTheFirstEdgeHoldsTheStartingLevelsWithUndrivenPinsHigh(t *testing.T) {
	r := framed(drawn("_#_", "___", "###", "xxx", "xxx", "xxx"))
	want := wire.Edge{High: wire.DI | wire.DO | wire.RES | wire.INH, Unknown: wire.RES | wire.INH}
	if first := r.Transfers[0].Edges[0]; first != want || !slices.Equal(r.Idles, []wire.Edge{want}) {
		t.Errorf("the transfer begins with %+v, and the idle edges are %+v", first, r.Idles)
	}
}

func TestEachEdgeOfCLIsCountedOnceAndEachTransferOnItsOwnCELines(t *testing.T) {
	const never = "__________________________"
	var got []string
	for _, transfer := range framed(drawn(
		"_####__####_________####__",
		"__####__##____#_#____#____",
		never, never, never, never,
		"_____________#####__####__",
	)).Transfers {
		got = append(got, fmt.Sprintf("CE%d %d", transfer.CE, transfer.ClockEdges))
	}
	// CL is still high when the first ends, so that fall is the second's.
	if want := []string{"CE0 1", "CE0 3", "CE1 4", "CE0 2", "CE1 0"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestWiringAgainChangesThePastOfDOOnlyIfItMoves(t *testing.T) {
	const never = "_________"
	changes := drawn(
		"_____###_",
		"_#_#__#__",
		never,
		"##__#####",
		never, never, never,
		"#########",
		never,
	)
	for lane, want := range map[trace.Levels]string{1 << 3: "##\\_/####", 1 << 7: "#########", 1 << 8: "_________"} {
		var r recorder
		lanes := testLanes()
		framer := newWired(lanes, &r)
		framer.Feed(changes[:5])
		lanes.Masks[wire.DO.Index()] = lane
		framer.Wire(lanes, changes[4])
		framer.Feed(changes[5:])
		got := ""
		for _, edge := range r.Transfers[0].Edges {
			got += map[[2]bool]string{{false, false}: "_", {false, true}: "/", {true, true}: "#", {true, false}: "\\"}[[2]bool{edge.WasHigh(wire.DO), edge.High&wire.DO != 0}]
		}
		if got != want {
			t.Errorf("DO on %#x: got %s, want %s", lane, got, want)
		}
	}
}

func TestADOThatIsFoundUndrivenFallsWhenItIsPulledLow(t *testing.T) {
	changes := drawn("___##_", "______", "______", "xxxx__")
	var r recorder
	lanes := testLanes()
	lanes.Masks[wire.DO.Index()] = 0
	framer := newWired(lanes, &r)
	framer.Feed(changes[:4])
	framer.Wire(testLanes(), changes[3])
	framer.Feed(changes[4:])
	if edges := r.Transfers[0].Edges; !slices.ContainsFunc(edges, func(e wire.Edge) bool { return e.Time == 4*us && e.Falls(wire.DO) }) {
		t.Errorf("no fall at 4 µs in %+v", edges)
	}
}

func TestAnEmptyBatchChangesNothing(t *testing.T) {
	framer := newWired(testLanes(), &recorder{})
	framer.Feed(drawn("___"))
	if used, _ := framer.Feed(nil); used != 0 || framer.Settled() != 2*us {
		t.Errorf("used %d, and settled up to %s", used, framer.Settled())
	}
}

func TestASpareLaneIsNoCELineIfItWasHighForAnothersClocks(t *testing.T) {
	const address = "_#_#_#_#_#_#_#_#__"
	rest := strings.Repeat("_", len(address))
	for name, test := range map[string]struct {
		ce, cl, spare string
		asks          bool
	}{
		"low in the last transfer":  {"_###_" + rest + "_", "__#__" + address + "_", "_____" + rest + "#", true},
		"high in it":                {"_###_" + rest + "_", "__#__" + address + "_", "#####" + rest + "#", false},
		"high in an empty pulse":    {"_###_" + rest + "_", "_____" + address + "_", "#####" + rest + "#", true},
		"rising inside of the data": {"_" + strings.Repeat("#", len(address)+1), "_" + address + "_", "_" + rest + "#", false},
	} {
		lanes := testLanes()
		lanes.Masks[wire.DI.Index()] = 0
		framer := newWired(lanes, &recorder{})
		framer.Ask(nil, 4)
		if _, question := framer.Feed(drawn(test.ce, test.cl, test.spare)); (question.Rising != 0) != test.asks {
			t.Errorf("%s: asks %+v", name, question)
		}
	}
}

// feedClocks feeds so many thousands of clocks, with the other lanes at some levels.
func feedClocks(framer *Framer, thousands int, levels trace.Levels) {
	batch := make([]trace.Change, 2000)
	now := framer.now
	for range thousands {
		for i := range batch {
			now += us
			batch[i] = trace.Change{Time: now, Levels: levels | trace.Levels(i%2*2)}
		}
		framer.Feed(batch)
	}
}

func TestClocksPastTheBoundsAreOnlyCounted(t *testing.T) {
	var r recorder
	framer := newWired(testLanes(), &r)
	feedClocks(framer, 1049, 1)
	framer.End()
	got := r.Transfers[0]
	// Every second edge is a rise.
	if got.Clocks != 1049000 || len(got.Bits) != 1048576 || len(got.Edges) != 32768 || len(got.Rises) != 32768/2 {
		t.Errorf("%d clocks, %d bits, %d edges, %d rises", got.Clocks, len(got.Bits), len(got.Edges), len(got.Rises))
	}
}

func TestAFrameIsReadAfterMoreIdleClocksThanATransferHolds(t *testing.T) {
	var r recorder
	framer := newWired(testLanes(), &r)
	feedClocks(framer, 70, 0)
	start := framer.Settled()
	changes := played(func(b *synth.Bus) { b.Frame(0x42, "1101") })
	for i := range changes {
		changes[i].Time += start + us
	}
	framer.Feed(changes)
	if got := spell(r.Transfers[0]); got != "70008:42H 1101" {
		t.Error(got)
	}
}

func TestTheEdgesBetweenTransfers(t *testing.T) {
	var got []string
	for _, edge := range framed(drawn(
		"__#######_______________",
		"___#_#______#_#_#_______",
		"____#_________##__##____",
		"###__#__############__xx",
		"######__################",
		"_________###############",
	)).Idles {
		got = append(got, fmt.Sprintf("%d %s", edge.Time/us, edge.Changed&^(wire.CL|wire.DO)))
	}
	// The start, the pins, the first change of CL and of DI after the transfer, and DO, which is pulled up.
	if want := []string{"0 ", "6 RES", "8 RES", "9 INH", "12 ", "14 DI", "20 DI", "22 "}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestTheFramerStopsOnceToAsk(t *testing.T) {
	var write, read synth.Span
	changes := played(func(b *synth.Bus) {
		write = b.Frame(0x42, "11")
		b.RawFrame(synth.ReadAddress.Bits()[:7], "1")
		read = b.Press(1)
	})
	var r recorder
	framer := newWired(testLanes(), &r)
	framer.Ask([]chip.Address{0x43}, 0)
	used, question := framer.Feed(changes)
	if changes[used].Time != read.Start || question != (wire.Question{Address: 0x43, AddressClocks: 8}) || r.Transfers[0].End != write.End {
		t.Fatalf("stopped at %s to ask %+v", changes[used].Time, question)
	}
	framer.Feed(changes[used : used+9])
	if framer.Settled() != read.Start {
		t.Errorf("inside the read, settled up to %s", framer.Settled())
	}
	if more, _ := framer.Feed(changes[used+9:]); used+9+more != len(changes) || r.Transfers[2].Clocks != 32 || framer.Settled() != changes[len(changes)-1].Time {
		t.Errorf("stopped again after %d", more)
	}
}

func TestASpareLaneThatRisesAfterAnAddressIsAskedAbout(t *testing.T) {
	changes := drawn(
		"__________________________",
		"__#_#_#_#_#_#_#___#_______",
		"___##________##___________",
		"________________#___##__##",
	)
	lanes := testLanes()
	lanes.Masks[wire.DO.Index()] = 0
	framer := newWired(lanes, &recorder{})
	framer.Ask(nil, 8)
	want := wire.Question{Address: 0x42, AddressClocks: 8, Rising: 8}
	if used, question := framer.Feed(changes); used != 20 || question != want {
		t.Errorf("stopped at %d to ask %+v", used, question)
	}
	if used, question := framer.Feed(changes[20:]); used != 4 || question != want {
		t.Errorf("then stopped at %d to ask %+v", used, question)
	}
}

func TestAnEndlessTransferKeepsItsBitsAndNotItsEdges(t *testing.T) {
	for clocks, truncated := range map[int]bool{MaxEdges/2 - 100: false, MaxEdges/2 + 100: true} {
		got := framed(played(func(b *synth.Bus) { b.Frame(0x42, synth.Zeros(clocks)) })).Transfers[0]
		if got.Truncated != truncated || got.Clocks != clocks || len(got.Bits) != clocks || truncated && len(got.Edges) != MaxEdges/2 {
			t.Errorf("%d clocks: truncated %t, %d clocks, %d bits, %d edges", clocks, got.Truncated, got.Clocks, len(got.Bits), len(got.Edges))
		}
	}
}
