package check

import (
	"fmt"

	"github.com/ccbdecode/ccbdecode/decode/internal/attribute"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
	"github.com/ccbdecode/ccbdecode/internal/setting"
	"github.com/ccbdecode/ccbdecode/internal/words"
)

func missingCE() *Rule {
	return &Rule{
		Name: "missing-ce", Severity: Error, Title: "CE for each frame",
		When: "Clocks spell a chip's address and a frame of its length while CE stays low. Unresolved for a lone frame without " +
			"fixed bits, and for clocks that only resemble a frame: either may be an SPI neighbour's.",
		Cause: "CE is stuck low, its clip is off, the pin is not an output, or one path through the driver does not raise it.",
		Fix:   "Raise CE after the address and lower it after the data, and see that the probe is on the chip's own pin.",

		applies:  onlyIfBroken,
		anyFrame: checkFramed,
	}
}

func checkFramed(p *pass, f *Frame) {
	if f.Reason != attribute.Unframed {
		return
	}
	p.report(f.at(f.Start).provedIf(f.Proved), func(o *Occurrence) {
		o.Message = fmt.Sprintf("CL and DI spell %s and %s, but CE stays low, so no chip takes them", f.Meant.Address, words.Count(f.Meant.Clocks, "bit"))
		if f.Loose {
			o.Message = fmt.Sprintf("%s while CE stays low may be a broken %s", words.Count(f.Clocks, "clock"), frameMeant(f))
			o.Help += " If they are an SPI part's, give " + setting.Allow.To(string(p.rule.Name)) + "."
		}
		clocks := f.clockTimes()[f.Meant.Chip.AddressBits-1:]
		o.draw(wire.CE|wire.CL|wire.DI, clocks[0], clocks[1], "CE should rise")
	})
}

// frameMeant words the frame that a broken one seems to have been meant as.
func frameMeant(f *Frame) string {
	return fmt.Sprintf("frame of %s for %s at %s", words.Count(f.Meant.Clocks, "bit"), f.Meant.Chip.Title(), f.Meant.Chip.Spell(f.Meant.Address))
}
