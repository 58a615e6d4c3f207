package timing

import (
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
)

func TestSlowEdgesShortenTimesUntilTheyAreForgotten(t *testing.T) {
	slow := Slope{Reaches: Offset{Time: 300 * ns}}
	for forget, want := range map[bool]trace.Time{false: 1700 * ns, true: 2000 * ns} {
		m := newSink()
		m.Slope(Slopes{}, Slopes{}, Slopes{Fall: slow, Rise: slow})
		if forget {
			m.Unslope()
		}
		m.feed(flips(lastClock(2)))
		if got := m.gauges[TDS].Worst; got != want {
			t.Errorf("forgotten %t: setup is %s, want %s", forget, got, want)
		}
	}
}

// DI rises twice in the address and falls twice, each 2 µs before a clock: 1,840 ns more than it must.
func TestEdgesThatVaryAddToTheDoubtOfTheirOwnTimes(t *testing.T) {
	for spread, unresolved := range map[trace.Time]int{1730 * ns: 0, 1730*ns + 1: 2} {
		m := newSink()
		m.Resolve(trace.Resolution{Period: 100 * ns, Rounding: 10 * ns})
		m.Slope(Slopes{}, Slopes{}, Slopes{Fall: Slope{Reaches: Offset{Spread: spread}}})
		m.feed(flips(address(0x42), []flip{{2000, wire.CE}, {2000, wire.CL}, {2000, wire.CE}}))
		if g := m.gauges[TDS]; g.Count != 4 || g.Unresolved != unresolved {
			t.Errorf("falls that vary by %s: %+v", spread, g)
		}
	}
}
