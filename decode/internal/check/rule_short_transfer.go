package check

import (
	"fmt"

	"github.com/ccbdecode/ccbdecode/decode/internal/fit"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
	"github.com/ccbdecode/ccbdecode/internal/words"
)

func shortTransfer() *Rule {
	// lengths counts the first writes of each length.
	var lengths map[int]int
	return &Rule{
		Name: "short-transfer", Severity: Error, Title: "the length of a short write",
		When: "A short transfer is one clock off the full length, or less than a byte off a length that the firmware sends at least as " +
			"often; only one clock, if it has whole groups of four bits. That is legal, but puts every bit on another segment. Always unresolved.",
		Cause: "A loop that is off by one, the ignored last bit left out, or a clock lost or added on the way.",
		Fix:   "Send the same number of bits every time, with the four last ones.",

		applies: onlyIfBroken,
		write: func(p *pass, f *Frame) {
			if !f.Applied || !fit.IsShortTransfer(p.chip(), f.Clocks) {
				return
			}
			if lengths == nil {
				lengths = map[int]int{}
				for _, w := range p.device.FirstWrites {
					lengths[len(w.Bits)]++
				}
			}
			checkShortLength(p, f, lengths)
		},
	}
}

func checkShortLength(p *pass, f *Frame, lengths map[int]int) {
	// A length in groups of four bits is likely meant, unless it is just one off.
	reach := 7
	if f.Clocks%4 == 0 {
		reach = 1
	}
	for usual := f.Clocks + reach; usual >= f.Clocks-reach; usual-- {
		isOneOffWhole := usual == p.chip().FrameBits && usual == f.Clocks+1
		if usual == f.Clocks || !isOneOffWhole && lengths[usual] < max(lengths[f.Clocks], 1) {
			continue
		}
		p.report(f.at(f.Start).provedIf(false), func(o *Occurrence) {
			o.Message = fmt.Sprintf("a write has %s where %d are usual, so %s puts each on a neighbouring segment", words.Count(f.Clocks, "bit"), usual, p.chip().Title())
			o.draw(wire.CE|wire.CL, f.End, f.End, "after "+words.Count(f.Clocks, "clock"))
		})
		return
	}
}
