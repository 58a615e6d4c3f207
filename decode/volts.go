package decode

import (
	"slices"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/internal/check"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
)

// probe gives the checker what an oscilloscope's channels have shown so far.
// A line that was captured upside down was not probed at the chip.
func (p *pipeline) probe() {
	if !slices.ContainsFunc(p.channels, func(c trace.Channel) bool { return c.Analog != nil }) {
		return
	}
	var volts check.Volts
	for _, c := range p.finder.Outcome().Channels {
		if c.Line&wire.Line(p.options.Invert) == 0 {
			volts[c.Line.Index()] = p.channels[c.Index].Analog
		}
	}
	p.checker.Probed(volts)
}
