package check

import (
	"fmt"
	"slices"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/attribute"
	"github.com/ccbdecode/ccbdecode/decode/internal/device"
	"github.com/ccbdecode/ccbdecode/decode/internal/fit"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
	"github.com/ccbdecode/ccbdecode/internal/setting"
	"github.com/ccbdecode/ccbdecode/internal/words"
)

const addressFix = "Send the address least significant bit first, in SPI mode 0 or 3. "

func wrongAddress() *Rule {
	var others otherAddresses
	return &Rule{
		Name: "wrong-address", Severity: Error, Title: "the address of each frame",
		When: "No known chip takes a frame, and it has about the length of a chip in use, or nearly its address; or no chip would be " +
			"sent it, as its length is not 8 to 256 bits in groups of four; or no other frame goes to its address. " +
			"Unresolved where an unknown chip may have that address.",
		Cause: "DI is stuck or late, the address is mistyped, it goes out most significant bit first, or SPI runs in mode 1 or 2.",
		Fix:   addressFix + "If the frames are another chip's, waive this rule.",

		applies: onlyIfBroken,
		anyFrame: func(p *pass, f *Frame) {
			checkAddress(p, f)
			others.add(f)
		},
		busEnd: func(p *pass, _ trace.Time) { others.checkLone(p) },
		read:   checkReadIsNoWrite,
	}
}

var slips = map[fit.Slip]string{
	fit.Stuck: "with DI stuck", fit.Inverted: "with DI inverted", fit.Mirrored: "sent most significant bit first",
	fit.Shifted: "with every bit a clock off", fit.OneBitOff: "with one bit wrong",
}

func checkAddress(p *pass, f *Frame) {
	if f.Reason != attribute.Misaddressed && f.Reason != attribute.Implausible {
		return
	}
	p.report(f.at(f.Start).provedIf(f.Proved), func(o *Occurrence) {
		address := f.Address.Spell(f.AddressBits)
		takers := "no known chip"
		if fit.IsKnown(f.Address, f.AddressBits, f.Clocks) {
			takers = "no chip in use"
		}
		o.Message = fmt.Sprintf("a frame of %s goes to %s, where %s takes one", words.Count(f.Clocks, "bit"), address, takers)
		switch slip := slips[f.Slip()]; {
		case f.Meant.Chip == nil:
		case slip != "" && f.Clocks == f.Meant.Clocks:
			o.Message += fmt.Sprintf("; that is %s %s", f.Meant.Address, slip)
		case slip != "":
			o.Message += fmt.Sprintf("; that is %s %s, where %s takes %d", f.Meant.Address, slip, f.Meant.Chip.Title(), f.Meant.Clocks)
		case f.Clocks == f.Meant.Clocks:
			o.Message += fmt.Sprintf("; %s does, at %s", f.Meant.Chip.Title(), f.Meant.Chip.Spell(f.Meant.Address))
		default:
			o.Message += "; it may be a broken " + frameMeant(f)
		}
		if !f.Proved {
			o.Help = addressFix + ifAnothers(p)
		}
		o.draw(wire.CE|wire.CL|wire.DI, f.Edges[f.FirstClock].Time, f.Start, address)
	})
}

// otherAddresses has the first frame at each address that counts as another chip's.
type otherAddresses []firstFrame

type firstFrame struct {
	address             chip.Address
	addressBits, clocks int
	index               int
	pulse               device.Span
	// isLone is set while nothing shows that a chip has the address.
	isLone bool
}

func (others *otherAddresses) add(f *Frame) {
	if f.Share() != attribute.Others || f.Role != wire.Judged {
		return
	}
	if i := slices.IndexFunc(*others, func(first firstFrame) bool { return first.address == f.Address && first.addressBits == f.AddressBits }); i >= 0 {
		(*others)[i].isLone = false
		return
	}
	*others = append(*others, firstFrame{f.Address, f.AddressBits, f.Clocks, f.Index, device.Span{Start: f.Start, End: f.End}, f.Unfamiliar})
}

func (others otherAddresses) checkLone(p *pass) {
	for _, f := range others {
		if !f.isLone {
			continue
		}
		p.report(site{time: f.pulse.Start, index: f.index}.provedIf(false), func(o *Occurrence) {
			o.Address = f.address.Spell(f.addressBits)
			o.Message = fmt.Sprintf("a frame of %s is the only one for %s, and nothing shows that a chip there takes it", words.Count(f.clocks, "bit"), o.Address)
			o.Help = addressFix + ifAnothers(p)
			o.drawPulses([]device.Span{f.pulse}, f.pulse.Start, f.pulse.End, o.Address)
		})
	}
}

// ifAnothers says how to settle a finding on traffic that may be an unknown chip's.
func ifAnothers(p *pass) string {
	return fmt.Sprintf("If this is another chip's traffic, give its name or its chip file with %s, or give %s.", setting.Chip, setting.Allow.To(string(p.rule.Name)))
}

func checkReadIsNoWrite(p *pass, f *Frame) {
	c := p.chip()
	if !fit.IsWithinAByte(f.Clocks, c.FrameBits) || !fit.ReadsKeys(c, f.Address) || fit.Takes(c, f.Address, f.Clocks) {
		return
	}
	// A write whose CE rose late has the right count with the clocks before it.
	hasWritesCount := f.Clocks == c.FrameBits || f.AddressClocks+f.Clocks == c.AddressBits+c.FrameBits
	// A driver may answer a request with a read of spare bytes.
	if !hasWritesCount && f.Clocks%8 == 0 && f.Requested != chip.Low {
		return
	}
	p.report(f.at(f.Start).provedIf(false), func(o *Occurrence) {
		o.Message = fmt.Sprintf("a read has the %d clocks of a write, so it may be one for %s", f.Clocks, c.Address)
		if f.Clocks != c.FrameBits {
			o.Message = fmt.Sprintf("a read has %d clocks, nearly the %d of a write, so it may be a broken one for %s", f.Clocks, c.FrameBits, c.Address)
		}
		o.draw(wire.CE|wire.CL|wire.DI, f.Edges[f.FirstClock].Time, f.Start, f.Address.String())
	})
}
