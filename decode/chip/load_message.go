package chip

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/internal/lazy"
	"github.com/ccbdecode/ccbdecode/internal/safe"
	"github.com/ccbdecode/ccbdecode/internal/tomlfile"
)

type messageTable struct{ Address, Bits, Does, Busy string }

const maxMessages = 64

var (
	runText  = lazy.Regexp(`^([A-Za-z][A-Za-z_]{0,11})(\d{1,3})-(\d{1,3})$`)
	codeText = lazy.Regexp(`^DD=([01]{1,8})$`)
)

// instructions are what a character display's writes may do, and the runs that each needs.
var instructions = map[string]string{
	"on": "G1-16 O A M", "shift": "RL A M", "digits": "GN0-3", "start": "DA0-5 RA0-3", "character": "AC0-7 DA0-5",
	"symbols": "AD1-8 RA0-3", "glyph": "CD1-35 CA0-7", "blink": "G1-16 BC0-2 A M",
}

func (l *loader) messages() error {
	if len(l.Write) < 1 || len(l.Write)+len(l.Read) > maxMessages {
		return l.fault("write", fmt.Errorf("a %s chip needs a [[write]], and has at most %d writes and reads", l.chip.Kind, maxMessages))
	}
	for i, table := range slices.Concat(l.Write, l.Read) {
		m := &Message{Read: i >= len(l.Write), Address: l.chip.Address, Does: table.Does}
		key := fmt.Sprintf("write.%d", i)
		if m.Read {
			key = fmt.Sprintf("read.%d", i-len(l.Write))
		}
		if err := l.message(key, table, m); err != nil {
			return err
		}
		l.chip.Messages = append(l.chip.Messages, m)
	}
	first := l.chip.Messages[0]
	if first.Address != l.chip.Address {
		return l.fault("write.0.address", fmt.Errorf("the first write must be at the chip's address, %s", l.chip.Spell(l.chip.Address)))
	}
	l.chip.FrameBits = first.Block.Bits()
	return nil
}

func (l *loader) message(key string, table messageTable, m *Message) (err error) {
	if table.Address != "" || m.Read {
		m.Address, err = l.address(key+".address", table.Address)
		if err != nil {
			return err
		}
	}
	if m.Address != l.chip.Address && len(l.chip.PinAddresses) > 0 {
		return l.fault(key+".address", errors.New("a chip with pin_addresses takes all its frames at one address"))
	}
	m.Block, err = l.messageBlock(table.Bits)
	if err != nil {
		return l.fault(key+".bits", err)
	}
	for _, other := range l.chip.Messages {
		alike := other.Block.Bits() == m.Block.Bits() && (strings.HasSuffix(m.Block.DD, other.Block.DD) || strings.HasSuffix(other.Block.DD, m.Block.DD))
		switch {
		case other.Address != m.Address:
		case m.Read:
			return l.fault(key+".address", errors.New("a read needs an address of its own"))
		case alike:
			return l.fault(key+".bits", errors.New("an earlier write has the same address and length; end each with its own DD, such as DD=01"))
		}
	}
	if table.Busy != "" {
		m.Busy, err = trace.ParseTime(table.Busy)
		if err != nil || m.Busy <= 0 || m.Busy > trace.Second || m.Read {
			return l.fault(key+".busy", errors.New(`busy must be a write's time of up to 1 s, such as "18us"`))
		}
		if slices.ContainsFunc(l.chip.Messages, func(other *Message) bool { return other.Busy != 0 && other.Busy != m.Busy }) {
			return l.fault(key+".busy", errors.New("busy must be the same in every write that has it"))
		}
	}
	return l.instruction(key, m)
}

func (l *loader) instruction(key string, m *Message) error {
	if m.Does == "" {
		return nil
	}
	runs, known := instructions[m.Does]
	if !known || l.chip.Kind != CharacterDisplay {
		return l.fault(key+".does", fmt.Errorf("does is for a character display, and one of %s", strings.Join(slices.Sorted(maps.Keys(instructions)), ", ")))
	}
	for _, run := range tomlfile.Listed(runs) {
		if !slices.ContainsFunc(m.Block.Fields, func(f Field) bool { return f.Name == run }) {
			return l.fault(key+".bits", fmt.Errorf("a write that does %q needs %s", m.Does, runs))
		}
	}
	return nil
}

func (l *loader) messageBlock(text string) (*Block, error) {
	block := &Block{}
	var named []string
	offset := 0
	for _, word := range tomlfile.Listed(text) {
		field := Field{Kind: ControlField, Name: word}
		code := codeText().FindStringSubmatch(word)
		switch {
		case block.DD != "":
			return nil, errors.New("DD must be the last field")
		case code != nil:
			block.DD = code[1]
			field = Field{Kind: DirectionField, Name: word, Length: len(block.DD), Value: Bits(block.DD)}
		case repeatedText().MatchString(word):
			field, _ = l.field(word) // Its only fault, a length of 0, is found below.
		case runText().MatchString(word) || pinName().MatchString(word) && word != "DD":
			for _, name := range bitNames(word) {
				if slices.Contains(named, name) {
					return nil, fmt.Errorf("bit %s comes twice", name)
				}
				named = append(named, name)
				field.Length++
			}
		}
		if field.Length < 1 {
			return nil, fmt.Errorf("%q is no field: write a bit by its name, a run of them as V0-7, fixed bits as 0*4 and an ignored bit as x", word)
		}
		field.Offset = offset
		offset += field.Length
		block.Fields = append(block.Fields, field)
		if offset > maxFrameBits {
			break
		}
	}
	if offset < 1 || offset > maxFrameBits {
		return nil, fmt.Errorf(`bits must list from 1 to %d bits in wire order, such as "V0-7 MUTE 0*7"`, maxFrameBits)
	}
	return block, nil
}

// offsets finds named bits in the message. It is nil unless all are there.
func (m *Message) offsets(names []string) []int {
	places := map[string]int{}
	for _, field := range m.Block.Fields {
		if field.Kind == ControlField {
			for i, name := range bitNames(field.Name) {
				places[name] = field.Offset + i
			}
		}
	}
	var offsets []int
	for _, name := range names {
		offset, found := places[name]
		if !found {
			return nil
		}
		offsets = append(offsets, offset)
	}
	return offsets
}

func (l *loader) font() error {
	if l.chip.Kind != CharacterDisplay {
		return nil
	}
	const codes = 256
	l.chip.Font = make([]rune, codes)
	for _, key := range slices.Sorted(maps.Keys(l.Font)) {
		parts := addressText().FindStringSubmatch(key)
		if parts == nil {
			return l.file.At(fmt.Errorf(`%q is no code: write the first of a row like 20H = " !"`, key), "font", key)
		}
		first, _ := strconv.ParseUint(cmp.Or(parts[1], parts[2]), 16, 8)
		for i, character := range []rune(l.Font[key]) {
			code := int(first) + i
			switch {
			case code < Glyphs || code >= codes || l.chip.Font[code] != 0:
				return l.file.At(fmt.Errorf("code %02XH is a glyph's, past FFH or given twice", code), "font", key)
			case safe.Text(string(character)) != string(character):
				return l.file.At(fmt.Errorf("code %02XH is no printing character", code), "font", key)
			}
			l.chip.Font[code] = character
		}
	}
	return nil
}
