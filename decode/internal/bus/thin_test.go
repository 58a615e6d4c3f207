package bus

import (
	"slices"
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
)

func TestThinningKeepsWhatTheMeasurementsNeed(t *testing.T) {
	var lastChange trace.Time
	transfer := framed(played(func(b *synth.Bus) {
		b.Clocks("0100")
		for i := range 3000 {
			b.Set(synth.DI, i%2 == 0)
			lastChange = b.Now()
			b.Wait(us)
		}
		b.RawFrame("0010", "1")
	})).Transfers[0]
	isLast := func(edge wire.Edge) bool { return edge.Time == lastChange }
	if spell(transfer) != "8:42H 1" || !slices.ContainsFunc(transfer.Edges, isLast) || len(transfer.Edges) > maxIdleEdges {
		t.Errorf("%s in %d edges", spell(transfer), len(transfer.Edges))
	}

	// Each edge is a letter: R and F for CL, E for CE, I for DI, O for DO and S for RES.
	// B is R and I at once, a dot changes no level, and at an x CL is unknown.
	lines := map[rune]wire.Line{'R': wire.CL, 'F': wire.CL, 'E': wire.CE, 'I': wire.DI, 'O': wire.DO, 'S': wire.RES, 'B': wire.CL | wire.DI}
	for edges, want := range map[string][]trace.Time{
		"EIRFIRFRFRF": {0, 4, 6, 7, 8, 9, 10},
		"RIIIIFR":     {0, 1, 4, 5, 6},
		"ROOOIIIOIIR": {0, 1, 4, 7, 9, 10},
		"RIIISSSR":    {0, 1, 3, 4, 6, 7},
		"BIIIR":       {0, 1, 3, 4},
		"..IOR":       {0, 2, 3, 4},
		"Rx.x.FR":     {0, 1, 4, 5, 6},
		"RIIIOOOOR":   {0, 1, 3, 4, 7, 8},
	} {
		var all []wire.Edge
		for at, letter := range edges {
			high, unknown := map[rune]wire.Line{'R': wire.CL, 'B': wire.CL}, map[rune]wire.Line{'x': wire.CL}
			all = append(all, wire.Edge{Time: trace.Time(at), Changed: lines[letter], High: high[letter], Unknown: unknown[letter]})
		}
		var kept []trace.Time
		for _, edge := range thin(all, 2) {
			kept = append(kept, edge.Time)
		}
		if !slices.Equal(kept, want) {
			t.Errorf("%s: kept %d, want %d", edges, kept, want)
		}
	}
}
