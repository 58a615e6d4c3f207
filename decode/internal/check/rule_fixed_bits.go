package check

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/fit"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
)

func fixedBits() *Rule {
	return &Rule{
		Name: "fixed-bits", Severity: Warning, Title: "fixed bits",
		When:  "A bit that the datasheet fixes at 0 is 1. Working firmware does this, but the effect is not documented.",
		Cause: "Display data spill into the padding, or the driver is for another chip.",
		Fix:   "Mask the bits between the display data and the control bits or DD.",

		applies: func(c *chip.Chip) bool { return hasBlocks(c) || writesHave(c, chip.FixedField) || layoutFixesBits(c) },
		restsOn: theLayout,
		block:   checkFixedBits,
	}
}

func layoutFixesBits(c *chip.Chip) bool {
	return hasSegments(c) && slices.ContainsFunc(c.Layouts[0].Blocks[0].Fields, func(f chip.Field) bool { return f.Kind == chip.FixedField })
}

// isInOtherLayout reports whether a write, or one before it, selects a layout which the chip's file lacks.
func isInOtherLayout(p *pass, b *block) bool {
	return p.otherLayout != nil || fit.HoldsControl(b.Block) && p.chip().OtherLayout(chip.Bits(b.Control)) != nil
}

func checkFixedBits(p *pass, b *block) {
	if b.Block == nil || b.Block.HoldsDisplay() && isInOtherLayout(p, b) {
		return
	}
	p.checked++
	wrong := fit.WrongFixedBits(b.Block, b.Bits)
	if len(wrong) == 0 {
		return
	}
	wrong = slices.DeleteFunc(wrong, func(offset int) bool { return b.isUncertain(offset, offset) })
	if len(wrong) == 0 {
		p.unresolved++
		return
	}
	at := b.clockOf(wrong[0])
	p.report(b.frame.at(at), func(o *Occurrence) {
		level := chip.Level(b.Bits[wrong[0]])
		o.Bit = strconv.Itoa(wrong[0] - b.leftOut() + 1)
		o.Message = fmt.Sprintf("bit %s of the write is %s, but %s fixes it at %s", o.Bit, level, p.chip().Title(), wire.Level(level == chip.Low))
		if len(wrong) > 1 {
			o.Message += fmt.Sprintf(" (%d fixed bits are wrong)", len(wrong))
		}
		o.draw(wire.CL|wire.DI, at, at, "bit "+o.Bit)
	})
}
