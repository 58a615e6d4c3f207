package diff

import (
	"testing"

	"github.com/ccbdecode/ccbdecode/decode"
	"github.com/ccbdecode/ccbdecode/decode/chip"
)

func TestRunningFarAheadIsBoundedAndNotTakenForAgreement(t *testing.T) {
	var ahead track
	for _, s := range sides {
		for i := range 2 * maxAhead {
			ahead.add(s, step{State: decode.State{Display: []chip.Bits{"0", "1"}[i%2]}})
			ahead.advance([2]bool{})
			if len(ahead.waiting[s]) > maxAhead {
				t.Fatalf("%d steps wait", len(ahead.waiting[s]))
			}
		}
	}
	if ahead.advance([2]bool{true, true}); !ahead.abandoned || ahead.mismatch != nil || ahead.updates != maxAhead {
		t.Errorf("abandoned is %t after %d updates, with the mismatch %v", ahead.abandoned, ahead.updates, ahead.mismatch)
	}
}

func TestNoStepIsKeptAfterOneWasDroppedOrDiffered(t *testing.T) {
	for _, each := range []track{{overflowed: [2]bool{sideA: true}}, {mismatch: &[2]*step{}}} {
		if each.add(sideA, step{}); len(each.waiting[sideA]) > 0 {
			t.Errorf("%+v", each)
		}
	}
}

func TestWhenAnUpdateNeedsNoCounterpart(t *testing.T) {
	bits := func(display chip.Bits) step { return step{State: decode.State{Display: display}} }
	field := func(text string) step { return step{values: []value{{"volume", text}}} }
	press := step{key: &decode.KeyChange{Key: 7, Down: true}}
	for name, test := range map[string]struct {
		a, b    []step
		differs bool
	}{
		"B never knows the bit":         {[]step{bits("00"), bits("01"), bits("10")}, []step{bits("0?"), bits("1?")}, false},
		"B's next update knows it":      {[]step{bits("00"), bits("01"), bits("10")}, []step{bits("0?"), bits("10")}, true},
		"B has a key next":              {[]step{bits("00"), bits("01"), press}, []step{bits("0?"), {State: decode.State{Display: "01"}, key: press.key}}, false},
		"B's next update knows a field": {[]step{field("1"), field("2"), field("3")}, []step{field(""), field("3")}, true},
		"B has no such field":           {[]step{field("1"), field("2")}, []step{{}}, false},
	} {
		for _, first := range sides {
			pair := track{}
			pair.waiting[first], pair.waiting[first.other()] = test.a, test.b
			if pair.advance([2]bool{true, true}); (pair.mismatch != nil) != test.differs || len(pair.unknownValues) > 1 {
				t.Errorf("%s: the mismatch is %v, and %q are unknown", name, pair.mismatch, pair.unknownValues)
			}
		}
	}
}
