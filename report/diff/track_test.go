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
