package phrase

import (
	"strings"

	"github.com/ccbdecode/ccbdecode/decode"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/panel"
	"github.com/ccbdecode/ccbdecode/internal/words"
)

// Field is a named part of a write.
type Field struct {
	chip.Field
	Bits chip.Bits
}

// Fields splits a write into its block's fields. It is nil for a frame without
// a block, and the bits that a short transfer left out are unknown.
func Fields(f *decode.Frame) []Field {
	if f.Block == nil {
		return nil
	}
	bits := chip.Bits(strings.Repeat(chip.Unknown.String(), f.Block.Bits()-len(f.Bits))) + f.Bits
	fields := make([]Field, len(f.Block.Fields))
	for i, field := range f.Block.Fields {
		fields[i] = Field{field, bits[field.Offset : field.Offset+field.Length]}
	}
	return fields
}

// Address gives a frame's address, "42H" or for 4 bits "AH", or "" if it has none.
func Address(f *decode.Frame) string {
	if !f.Addressed {
		return ""
	}
	return f.Address.Spell(f.AddressBits)
}

// Hex packs bits into bytes as an SPI unit sending least significant bit first
// would hold them. It gives at most 24, and ?? for one with an unknown bit.
func Hex(bits chip.Bits) string {
	const most, digits = 24, "0123456789ABCDEF"
	text := make([]byte, 0, most*len("00 "))
	for start := 0; start < len(bits); start += 8 {
		if start == 8*most {
			return string(text) + " ..."
		}
		value, known := 0, true
		for i, bit := range []byte(bits[start:min(start+8, len(bits))]) {
			value, known = value|int(bit&1)<<i, known && chip.Level(bit) != chip.Unknown
		}
		if start > 0 {
			text = append(text, ' ')
		}
		if known {
			text = append(text, digits[value>>4], digits[value&15])
		} else {
			text = append(text, "??"...)
		}
	}
	return string(text)
}

// Content says what a frame carries: a write's set bits, a read's keys, or the fields that it sets.
func Content(f *decode.Frame, p *panel.Panel) string {
	parts := make([]string, 0, 4)
	switch {
	case f.Message != nil:
		parts = append(parts, messageContent(f))
	case f.Block != nil:
		parts = append(parts, writeContent(f))
	case f.Kind == decode.Read:
		parts = append(parts, readContent(f, p))
	case f.Clocks > 0:
		parts = append(parts, Hex(f.Bits))
	}
	if f.Likely != "" {
		parts = append(parts, "(likely "+f.Likely+")")
	} else if f.Note != "" {
		parts = append(parts, "("+f.Note+")")
	}
	if len(f.Uncertain) > 0 {
		parts = append(parts, "("+words.Count(len(f.Uncertain), "bit")+" uncertain)")
	}
	for _, name := range f.Rules {
		parts = append(parts, "["+string(name)+"]")
	}
	return strings.Join(parts, " ")
}

func writeContent(f *decode.Frame) string {
	set := make([]chip.Bit, 0, 128)
	var control []string
	// A short transfer leaves out the block's first bits.
	leftOut := f.Block.Bits() - len(f.Bits)
	for i := range f.Block.Fields {
		field := &f.Block.Fields[i]
		start := max(field.Offset, leftOut)
		end := max(field.Offset+field.Length, leftOut)
		switch levels := f.Bits[start-leftOut : end-leftOut]; field.Kind {
		case chip.DisplayField:
			set = appendSet(set, levels, field.Index+start-field.Offset)
		case chip.ControlField:
			for range strings.Count(string(levels), chip.High.String()) {
				control = append(control, field.Name)
			}
		}
	}
	if len(set)+len(control) == 0 {
		return "all 0"
	}
	if len(control) == 0 {
		return Bits(set)
	}
	return strings.TrimSpace(Bits(set) + " " + strings.Join(control, " "))
}

func readContent(f *decode.Frame, p *panel.Panel) string {
	switch {
	case f.Requested == chip.Unknown && !f.Applied && f.Keys == nil:
		return "keys unknown: no DO line"
	case f.Requested == chip.Low:
		return "invalid: no request"
	case !f.Applied:
		return "keys unknown"
	}
	text := Keys(f.Keys, p)
	if len(f.Keys) == 0 {
		text = "no key"
	}
	if f.SleepAck == chip.High {
		text += ", asleep"
	}
	return text
}
