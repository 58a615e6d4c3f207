package check

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
	"github.com/ccbdecode/ccbdecode/internal/setting"
)

func controlValue() *Rule {
	return &Rule{
		Name: "control-value", Severity: Error, Title: "control values",
		When:  "A control field has a value that the datasheet does not define.",
		Cause: "The field's bits are in the wrong order: P0 is the highest.",
		Fix:   "Use one of the values that " + setting.ListChips.To(anyChip) + " lists.",

		applies: hasSegments, unchecked: "no control bits written", restsOn: theLayout,
		control: checkControls,
	}
}

func checkControls(p *pass, b *block) {
	p.checked++
	if string(b.Control) == p.definedControl {
		return
	}
	p.definedControl = string(b.Control)
	p.otherLayout = cmp.Or(p.otherLayout, p.chip().OtherLayout(chip.Bits(b.Control)))
	for i := range p.chip().Controls {
		if control := &p.chip().Controls[i]; control.IsUndefined(chip.Bits(b.Control)) {
			p.definedControl = ""
			reportUndefined(p, b, control)
		}
	}
}

func reportUndefined(p *pass, b *block, control *chip.Control) {
	var offsets []int
	for _, field := range b.Block.Fields {
		if field.Kind == chip.ControlField && slices.Contains(control.Bits, field.Name) {
			offsets = append(offsets, field.Offset)
		}
	}
	if len(offsets) == 0 {
		return
	}
	if slices.ContainsFunc(offsets, func(offset int) bool { return b.isUncertain(offset, offset) }) {
		p.unresolved++
		return
	}
	from, to := b.clockOf(offsets[0]), b.clockOf(offsets[len(offsets)-1])
	p.report(b.frame.at(from), func(o *Occurrence) {
		value := strings.Join(control.Bits, " ") + " = " + string(control.Read(chip.Bits(b.Control)))
		o.Message = fmt.Sprintf("%s (%s) is a value that %s does not define", value, control.Name, p.chip().Title())
		o.Bit = control.Bits[0]
		o.draw(wire.CL|wire.DI, from, to, value)
	})
}
