package identify_test

import (
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/bus"
	"github.com/ccbdecode/ccbdecode/decode/internal/identify"
	"github.com/ccbdecode/ccbdecode/internal/dev/chips"
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
)

func TestAGlitchDoesNotMakeAnotherChip(t *testing.T) {
	// A spike after the address's last clock shifts 82H to 41H, and 42H to 21H.
	glitch := func(b *synth.Bus) { b.Glitch(synth.CL, 33*us, 20*ns) }
	options := naming("lc75342")
	options.WholeBus = true
	wantDevices(t, identify.Options{}, 1, []deviceCase{{"before a write", play(update, times(3, glitch, frame(0x42, block[0]))), "pt6553"}})
	wantDevices(t, options, 1, []deviceCase{{"a volume control", play(times(3, glitch, frame(0x82, synth.Zeros(32)))), "lc75342 named"}})
}

// lastTransfer keeps what a framer last gave.
type lastTransfer struct {
	recorder
	transfer *bus.Transfer
}

func (l *lastTransfer) Transfer(t *bus.Transfer) { l.transfer = t.Clone() }

func TestMendingAGlitchOnTheClock(t *testing.T) {
	// A spike after the address's last clock adds a 0 to it, so that 85H reads 42H.
	glitch := func(b *synth.Bus) {
		b.Wait(ms)
		b.Glitch(synth.CL, 33*us, 20*ns)
	}
	write := frame(0x42, block[0])
	for name, test := range map[string]struct {
		capture       synth.Capture
		width         trace.Time
		mended, meant chip.Address
	}{
		"no glitch":                           {play(write), 0, 0, 0x42},
		"a glitch in a chip's frame":          {play(glitch, write), 20 * ns, 0x42, 0x42},
		"in no chip's frame":                  {play(glitch, frame(0x42, synth.Zeros(40))), 0, 0, 0x21},
		"in a frame that ends with CE's rise": {play(glitch, write).Cut(0, ms+35*us), 0, 0, 0x21},
		"in one that a chip takes as it came": {play(glitch, frame(0x85, synth.Zeros(128))), 20 * ns, 0x85, 0x42},
	} {
		var last lastTransfer
		frameInto(&last, test.capture, 1).End()
		known := chips.Named("pt6553", "lc75847", "lc75808")
		width, mended := identify.Mend(known, last.transfer, 0)
		if meant := identify.MeantFor(known, last.transfer, 0); width != test.width || mended != test.mended || meant != test.meant {
			t.Errorf("%s: %s without glitches of %s, and meant for %s", name, mended, width, meant)
		}
	}
}
