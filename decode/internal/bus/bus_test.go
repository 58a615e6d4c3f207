package bus

import (
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
	"github.com/ccbdecode/ccbdecode/internal/dev/testenv"
)

func drawWiring(t *rapid.T) wire.Lanes {
	w := wire.Lanes{Invert: wire.Line(rapid.IntRange(0, 63).Draw(t, "inverted"))}
	for i, lane := range rapid.SliceOfNDistinct(rapid.IntRange(0, 63), 3, len(wire.Lines), rapid.ID).Draw(t, "lanes") {
		w.Masks[i] = 1 << lane
	}
	w.AddCE(w.Masks[0], wire.Judged)
	return w
}

func TestLookupAgreesWithTheWiring(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		w := drawWiring(t)
		l := newLookup(&w)
		for _, levels := range rapid.SliceOfN(rapid.Uint64(), 20, 20).Draw(t, "levels") {
			if got, want := l.high(trace.Levels(levels)), w.High(trace.Levels(levels))&^wire.CE; got != want {
				t.Fatalf("%v, want %v", got, want)
			}
		}
	})
}

type recorder struct {
	Transfers []*Transfer
	Idles     []wire.Edge
}

func (r *recorder) Wired(wire.Lanes)     {}
func (r *recorder) Stray([]wire.Edge)    {}
func (r *recorder) Transfer(t *Transfer) { r.Transfers = append(r.Transfers, t.Clone()) }
func (r *recorder) Idle(edge wire.Edge)  { r.Idles = append(r.Idles, edge) }

func newWired(lanes wire.Lanes, sink Sink) *Framer {
	framer := NewFramer(sink)
	framer.Wire(lanes, trace.Change{})
	return framer
}

func drawChanges(t *rapid.T, w *wire.Lanes) []trace.Change {
	var changes []trace.Change
	var last trace.Change
	busy := []wire.Line{wire.CL, wire.CL, wire.CL, wire.DI, wire.CL | wire.DI, wire.DO, 0}
	for range rapid.IntRange(1, 8).Draw(t, "bursts") {
		last.Levels ^= w.Mask(rapid.SampledFrom([]wire.Line{wire.CE, wire.CE | wire.CL, wire.INH, 0}).Draw(t, "opening"))
		// A line may be undriven for a burst, and come back at either level.
		last.Unknown = w.Mask(rapid.SampledFrom([]wire.Line{0, 0, 0, wire.DO, wire.DI}).Draw(t, "undriven"))
		for _, lines := range slices.Repeat(rapid.SliceOfN(rapid.SampledFrom(busy), 1, 9).Draw(t, "pattern"), rapid.IntRange(1, 300).Draw(t, "times")) {
			last.Levels &^= last.Unknown
			changes = append(changes, last)
			last.Time, last.Levels = last.Time+trace.Microsecond, last.Levels^w.Mask(lines)
		}
	}
	return changes
}

func TestTheFastPathFramesAsThePlainOne(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		w := drawWiring(t)
		changes := drawChanges(t, &w)
		var fast, plain recorder
		newWired(w, &fast).Feed(changes)
		framer := newWired(w, &plain)
		for _, change := range changes {
			framer.step(change)
		}
		// Thinning may come at another edge, so the edges before the address may differ.
		for _, transfer := range slices.Concat(fast.Transfers, plain.Transfers) {
			transfer.Edges = transfer.Edges[transfer.FirstClock:]
			for i := range transfer.Rises {
				transfer.Rises[i] -= EdgeIndex(transfer.FirstClock)
			}
			transfer.Open -= transfer.FirstClock
			transfer.FirstClock = 0
		}
		if diff := cmp.Diff(plain, fast); diff != "" {
			t.Fatal(diff)
		}
	})
}
