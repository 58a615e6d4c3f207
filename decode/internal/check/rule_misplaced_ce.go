package check

import (
	"fmt"

	"github.com/ccbdecode/ccbdecode/decode/internal/attribute"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
	"github.com/ccbdecode/ccbdecode/internal/words"
)

func misplacedCE() *Rule {
	return &Rule{
		Name: "misplaced-ce", Severity: Error, Title: "CE around the data",
		When: "The clocks make one of a chip's frames, but CE rises after the data have begun, or falls just before their last " +
			"clocks, which a CT6523 takes for a short transfer. Unresolved unless the count is exact.",
		Cause: "CE is switched when the SPI unit's buffer is empty, while bits are still going out, or a filter on the board delays it.",
		Fix:   "Wait until the SPI unit has finished before each change of CE.",

		applies:  onlyIfBroken,
		anyFrame: checkEnablePlace,
	}
}

func checkEnablePlace(p *pass, f *Frame) {
	if f.Reason != attribute.Misframed {
		return
	}
	p.report(f.at(f.Start).provedIf(f.Proved), func(o *Occurrence) {
		o.Message = fmt.Sprintf("the clocks end in a frame of %s for %s, but CE is high for %d of them", words.Count(f.Meant.Clocks, "bit"), f.Meant.Address, f.Clocks)
		o.draw(wire.CE|wire.CL|wire.DI, f.Start, f.Start, "CE rises")
		if f.Unlisted {
			o.Message = fmt.Sprintf("CE falls %s before the end of a write, so %s takes it as a short transfer and every bit lands on the wrong segment",
				words.Count(f.Clocks, "clock"), f.Meant.Chip.Title())
			o.Frame = f.Index
			o.draw(wire.CE|wire.CL|wire.DI, f.Start, f.Start, "after CE's fall")
		}
		if f.Loose {
			o.Message = fmt.Sprintf("the clocks on both sides of an edge of CE may be one broken %s", frameMeant(f))
			o.Help += " " + ifAnothers(p)
		}
	})
}
