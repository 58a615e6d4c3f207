package chip

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/ccbdecode/ccbdecode/internal/lazy"
	"github.com/ccbdecode/ccbdecode/internal/tomlfile"
)

type layoutTable struct {
	When, Pins string
	Commons    []int
	Blocks     []string
}

var (
	displayText   = lazy.Regexp(`^(?i)D(\d{1,5})(?:-D?(\d{1,5}))?$`)
	repeatedText  = lazy.Regexp(`^([01xX])(?:\*(\d{1,4}))?$`)
	directionText = lazy.Regexp(`^DD=([01]{1,4})$`)
	pinsText      = lazy.Regexp(`^(\d{1,4})(?:-(\d{1,4}))?$`)
	whenText      = lazy.Regexp(`^\s*(\w+)\s*=\s*([01])\s*$`)
)

func (l *loader) layouts() error {
	if l.FrameBits < 1 || l.FrameBits > maxFrameBits {
		return l.fault("frame_bits", fmt.Errorf("frame_bits must be from 1 to %d", maxFrameBits))
	}
	if l.ControlFrameBits < 0 || l.ControlFrameBits > maxFrameBits {
		return l.fault("control_frame_bits", fmt.Errorf("control_frame_bits must be from 1 to %d", maxFrameBits))
	}
	if len(l.Layout) < 1 || len(l.Layout) > 2 {
		return l.fault("layout", errors.New("a chip needs one [[layout]], or two that a control bit selects between"))
	}
	for i, table := range l.Layout {
		key := fmt.Sprintf("layout.%d", i)
		layout := &Layout{Commons: table.Commons}
		for _, step := range []func(string, layoutTable, *Layout) error{l.blocks, l.pins, l.selector} {
			if err := step(key, table, layout); err != nil {
				return err
			}
		}
		l.chip.Layouts = append(l.chip.Layouts, layout)
	}
	first := l.chip.Layouts[0]
	if l.ShortTransfer && (len(l.Layout) > 1 || first.Blocks[0].DD != "" || first.Blocks[0].Fields[0].Kind != DisplayField) {
		return l.fault("short_transfer", errors.New("short_transfer needs one block, without DD, that starts with display bits"))
	}
	if l.ControlFrameBits > 0 && !slices.ContainsFunc(first.Blocks, func(b *Block) bool { return !b.HoldsDisplay() }) {
		return l.fault("control_frame_bits", errors.New("control_frame_bits needs a block without display bits"))
	}
	if len(l.Layout) == 1 {
		return nil
	}
	second := l.chip.Layouts[1]
	if first.selector != second.selector || first.selected == second.selected {
		return l.fault("layout.1.when", errors.New("the two layouts must be selected by the same control bit, one by 0 and one by 1"))
	}
	if len(first.Blocks[0].DD) != len(second.Blocks[0].DD) || !slices.Equal(controlPlaces(first), controlPlaces(second)) {
		return l.fault("layout.1.blocks", errors.New("DD and the control bits must be in the same places in both layouts"))
	}
	return nil
}

func controlPlaces(layout *Layout) (places []string) {
	for _, block := range layout.Blocks {
		for _, field := range block.Fields {
			if field.Kind == ControlField {
				places = append(places, fmt.Sprint(block.DD, " ", field.Offset, " ", field.Name))
			}
		}
	}
	return places
}

func (l *loader) blocks(key string, table layoutTable, layout *Layout) error {
	if len(table.Blocks) == 0 {
		return l.fault(key, errors.New("the layout has no blocks"))
	}
	var display []Field
	var controls []string
	for i, text := range table.Blocks {
		key := fmt.Sprintf("%s.blocks.%d", key, i)
		block, err := l.block(text)
		switch {
		case err != nil:
			return l.fault(key, fmt.Errorf("block %d: %w", i+1, err))
		case block.DD == "" && len(table.Blocks) > 1:
			return l.fault(key, fmt.Errorf("block %d must end with its direction data, such as DD=01", i+1))
		case i > 0 && len(block.DD) != len(layout.Blocks[0].DD):
			return l.fault(key, fmt.Errorf("block %d has %d bits of DD but block 1 has %d", i+1, len(block.DD), len(layout.Blocks[0].DD)))
		case layout.Block(block.DD) != nil:
			return l.fault(key, fmt.Errorf("two blocks have DD=%s", block.DD))
		}
		for _, field := range block.Fields {
			switch {
			case field.Kind == DisplayField:
				display = append(display, field)
			case field.Kind == ControlField && slices.Contains(controls, field.Name):
				return l.fault(key, fmt.Errorf("control bit %s comes twice", field.Name))
			case field.Kind == ControlField:
				controls = append(controls, field.Name)
			}
		}
		layout.Blocks = append(layout.Blocks, block)
	}
	slices.SortFunc(layout.Blocks, func(a, b *Block) int { return strings.Compare(a.DD, b.DD) })
	slices.SortStableFunc(display, func(a, b Field) int { return a.Index - b.Index })
	for _, field := range display {
		if field.Index > layout.Bits {
			return l.fault(key+".blocks", fmt.Errorf("no block holds %s", Bit(layout.Bits+1)))
		}
		if field.Index < layout.Bits {
			return l.fault(key+".blocks", fmt.Errorf("%s comes twice", Bit(field.Index+1)))
		}
		layout.Bits += field.Length
	}
	return nil
}

func (l *loader) block(text string) (*Block, error) {
	block := &Block{}
	offset := 0
	for _, word := range tomlfile.Listed(text) {
		if block.DD != "" {
			return nil, errors.New("DD must be the last field")
		}
		field, err := l.field(word)
		if err != nil {
			return nil, err
		}
		if field.Kind == DirectionField {
			block.DD = string(field.Value)
		}
		field.Offset = offset
		offset += field.Length
		block.Fields = append(block.Fields, field)
		if offset > 2*maxFrameBits {
			return nil, fmt.Errorf("its fields add up to %d bits or more, but frame_bits is %d", offset, l.FrameBits)
		}
	}
	if l.ControlFrameBits > 0 && !block.HoldsDisplay() {
		if offset != l.ControlFrameBits {
			return nil, fmt.Errorf("its fields add up to %d bits, but control_frame_bits is %d", offset, l.ControlFrameBits)
		}
	} else if offset != l.FrameBits {
		return nil, fmt.Errorf("its fields add up to %d bits, but frame_bits is %d", offset, l.FrameBits)
	}
	return block, nil
}

func (l *loader) field(word string) (Field, error) {
	field := Field{Name: word, Length: 1}
	if parts := displayText().FindStringSubmatch(word); parts != nil {
		first, last := span(parts)
		field.Kind = DisplayField
		field.Index = first - 1
		field.Length = last - first + 1
	} else if parts := repeatedText().FindStringSubmatch(word); parts != nil {
		if parts[2] != "" {
			field.Length = number(parts[2])
		}
		field.Kind = IgnoredField
		if !strings.EqualFold(parts[1], "x") {
			field.Kind = FixedField
			field.Value = Bits(strings.Repeat(parts[1], field.Length))
		}
	} else if parts := directionText().FindStringSubmatch(word); parts != nil {
		field.Kind = DirectionField
		field.Value = Bits(parts[1])
		field.Length = len(parts[1])
	} else if pinName().MatchString(word) && word != "DD" {
		if !slices.Contains(l.chip.ControlBits, word) {
			l.chip.ControlBits = append(l.chip.ControlBits, word)
		}
		field.Kind = ControlField
		field.Index = slices.Index(l.chip.ControlBits, word)
	}
	if field.Kind == "" || field.Length < 1 || field.Index < 0 {
		return field, fmt.Errorf("%q is no field: write display bits as D1-42, fixed bits as 0*4, "+
			"an ignored bit as x, a control bit by its name and the direction data as DD=00", word)
	}
	return field, nil
}

// span reads the two numbers of a matched range, the second of which may be absent.
func span(parts []string) (first, last int) {
	if parts[2] == "" {
		return number(parts[1]), number(parts[1])
	}
	return number(parts[1]), number(parts[2])
}

func (l *loader) pins(key string, table layoutTable, layout *Layout) error {
	for _, word := range tomlfile.Listed(table.Pins) {
		first, last := 0, 0
		if parts := pinsText().FindStringSubmatch(word); parts != nil {
			first, last = span(parts)
		}
		if first < 1 || last < first || last > maxPin {
			return l.fault(key+".pins", fmt.Errorf(`%q is no range of pins: write them like "1-73 75-76", up to %d`, word, maxPin))
		}
		for pin := first; pin <= last; pin++ {
			if slices.Contains(layout.Pins, pin) {
				return l.fault(key+".pins", fmt.Errorf("pin %d comes twice", pin))
			}
			layout.Pins = append(layout.Pins, pin)
		}
	}
	for i, com := range slices.Sorted(slices.Values(table.Commons)) {
		if com != i+1 {
			return l.fault(key+".commons", errors.New("commons must name each common once, from 1, such as [1, 2, 3]"))
		}
	}
	if segments := len(layout.Pins) * len(layout.Commons); segments != layout.Bits || segments == 0 {
		return l.fault(key+".pins", fmt.Errorf("%d pins times %d commons are %d segments, but the blocks hold %d display bits",
			len(layout.Pins), len(layout.Commons), segments, layout.Bits))
	}
	return nil
}

func (l *loader) selector(key string, table layoutTable, layout *Layout) error {
	if len(l.Layout) == 1 {
		if table.When != "" {
			return l.fault(key+".when", errors.New("when is only for a chip with two layouts"))
		}
		return nil
	}
	parts := whenText().FindStringSubmatch(table.When)
	if parts == nil || !slices.Contains(l.chip.ControlBits, parts[1]) {
		return l.fault(key+".when", errors.New(`each of two layouts needs the control bit that selects it, such as when = "DT=1"`))
	}
	layout.When = parts[1] + "=" + parts[2]
	layout.selector = slices.Index(l.chip.ControlBits, parts[1])
	layout.selected = Level(parts[2][0])
	return nil
}
