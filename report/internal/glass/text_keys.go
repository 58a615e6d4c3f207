package glass

import (
	"slices"
	"strconv"

	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/panel"
)

// Keypad is a key matrix at one moment.
type Keypad struct {
	// Keys is nil for a chip without a key scan, which draws nothing.
	Keys *chip.Keys
	Down []chip.Key
	// LinesOff is how many scan lines, from the first, drive segments instead.
	LinesOff int
	// Panel may be nil.
	Panel *panel.Panel
}

// inputsAcross is how many keys of a scan line stand side by side.
const inputsAcross = 5

// Lines draws the matrix for a terminal, in at most 80 columns. A key that is
// down is in brackets, and a panel's name for a key is below its number.
func (k Keypad) Lines(style Style) []string {
	if k.Keys == nil {
		return nil
	}
	margin := len(k.scanLine(k.Keys.Lines)) + 1
	inputs := make([]int, k.Keys.Inputs)
	for i := range inputs {
		inputs[i] = i + 1
	}
	var blocks []block
	for _, band := range bands(inputs, inputsAcross) {
		blocks = append(blocks, k.band(style, band, margin))
	}
	return stack(append(blocks, block{style.paint("[ ]", lit) + " down"})).trimmed()
}

func (k Keypad) scanLine(line int) string { return k.Keys.LineName + strconv.Itoa(line) }

func (k Keypad) key(line, input int) chip.Key { return chip.Key((line-1)*k.Keys.Inputs + input) }

func (k Keypad) name(key chip.Key) string {
	if k.Panel == nil {
		return ""
	}
	return k.Panel.KeyName(key)
}

func (k Keypad) band(style Style, inputs []int, margin int) block {
	const brackets = len("[]")
	step := len("KD00 ") + brackets
	for key := range chip.Key(k.Keys.Count()) {
		step = max(step, width(style.name(k.name(key+1), maxColumns))+brackets)
	}
	step = min(step, (maxColumns-margin)/len(inputs))

	lines := block{spaces(margin)}
	for _, input := range inputs {
		lines[0] += pad(" KI"+strconv.Itoa(input), step)
	}
	for line := 1; line <= k.Keys.Lines; line++ {
		numbers, names, named := pad(k.scanLine(line), margin), spaces(margin), false
		// A key read as down is shown even so: hiding it would hide a fault.
		if line <= k.LinesOff && !slices.ContainsFunc(inputs, func(input int) bool { return slices.Contains(k.Down, k.key(line, input)) }) {
			lines = append(lines, numbers+" not scanned: its pin drives segments")
			continue
		}
		for _, input := range inputs {
			key := k.key(line, input)
			number, name := " "+key.String(), " "+style.name(k.name(key), step-brackets)
			if slices.Contains(k.Down, key) {
				number, name = style.paint("["+key.String()+"]", lit), style.paint(name, lit)
			}
			numbers, names, named = numbers+pad(number, step), names+pad(name, step), named || k.name(key) != ""
		}
		if lines = append(lines, numbers); named {
			lines = append(lines, names)
		}
	}
	return lines
}
