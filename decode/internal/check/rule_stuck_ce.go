package check

import (
	"fmt"

	"github.com/ccbdecode/ccbdecode/decode/internal/attribute"
	"github.com/ccbdecode/ccbdecode/decode/internal/fit"
	"github.com/ccbdecode/ccbdecode/decode/internal/update"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
	"github.com/ccbdecode/ccbdecode/internal/words"
)

func stuckCE() *Rule {
	return &Rule{
		Name: "stuck-ce", Severity: Error, Title: "CE after the data",
		When: "CE stays high for more clocks than a frame has, or for four frames' time after its last clock at the end of the capture " +
			"(and over 30 ms elsewhere). A write takes effect only when CE falls. Unresolved where CE may yet fall, or falls late.",
		Cause: "CE is stuck high, rests high as an SPI chip select does, or one path through the driver does not lower it.",
		Fix:   "Lower CE straight after the last clock of each frame, and keep it low between frames.",

		applies:  onlyIfBroken,
		anyFrame: checkEnableEnds,
		frame:    checkEnableIsPrompt,
	}
}

func checkEnableEnds(p *pass, f *Frame) {
	if f.Reason != attribute.HeldHigh {
		return
	}
	_, _, last := f.Pace()
	p.report(f.at(f.Start).provedIf(f.Proved), func(o *Occurrence) {
		taker, most := "its chip", attribute.LongestFrame
		if f.Meant.Chip != nil {
			taker, most = f.Meant.Chip.Title(), f.Meant.Clocks
		}
		if f.CutEnd && f.Clocks <= most {
			o.Message = fmt.Sprintf("CE is still high %s after a frame's last clock, so %s has not latched it", f.End-last, taker)
			o.draw(wire.CE|wire.CL, last, last, "CE should fall")
			return
		}
		o.Message = fmt.Sprintf("CE stays high for %s, which are more than one frame", words.Count(f.Clocks, "clock"))
		o.draw(wire.CE|wire.CL|wire.DI, f.Start, f.Start, words.Count(f.Clocks, "clock")+" follow")
	})
}

func checkEnableIsPrompt(p *pass, f *Frame) {
	const manyFrames = 4
	if fit.ReadsKeys(p.chip(), f.Address) && f.Clocks > attribute.LongestRead {
		p.report(f.at(f.Start).provedIf(false), func(o *Occurrence) {
			o.Message = fmt.Sprintf("a read has %s, so other frames may have gone by while CE stayed high", words.Count(f.Clocks, "clock"))
			o.draw(wire.CE|wire.CL|wire.DI, f.Start, f.Start, words.Count(f.Clocks, "clock")+" follow")
		})
	}
	if f.End-f.Start <= update.Window || f.Truncated || f.Kind != attribute.Write {
		return
	}
	_, first, last := f.Pace()
	if late := f.End - last; late > update.Window && late > manyFrames*(last-first) {
		p.report(f.at(last).provedIf(false).beyond(late), func(o *Occurrence) {
			o.Message = fmt.Sprintf("CE falls only %s after a write's last clock, and until then %s keeps its old data", late, p.chip().Title())
			o.draw(wire.CE|wire.CL, last, f.End, late.String())
		})
	}
}
