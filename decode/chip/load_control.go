package chip

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/ccbdecode/ccbdecode/internal/tomlfile"
)

type controlTable struct {
	Name, Bits string
	Values     map[string]valueTable
}

type valueTable struct {
	Means, Standby string
	Blank, Sleep   bool
	Ports          int
	ScanLinesOff   int  `toml:"scan_lines_off"`
	OtherLayout    bool `toml:"other_layout"`
}

func (l *loader) controls() error {
	var used []string
	for i, table := range l.Control {
		key := fmt.Sprintf("control.%d", i)
		control := Control{Name: prose(table.Name), Bits: tomlfile.Listed(table.Bits)}
		if control.Name == "" || len(control.Bits) == 0 {
			return l.fault(key, errors.New(`a control needs a name and its bits, such as name = "bias" and bits = "DR"`))
		}
		if slices.ContainsFunc(l.chip.Controls, func(other Control) bool { return other.Name == control.Name }) {
			return l.fault(key+".name", fmt.Errorf("two controls are called %q", control.Name))
		}
		for _, bit := range control.Bits {
			index := slices.Index(l.chip.ControlBits, bit)
			if index < 0 {
				return l.fault(key+".bits", fmt.Errorf("no block holds the control bit %q", bit))
			}
			if slices.Contains(used, bit) {
				return l.fault(key+".bits", fmt.Errorf("control bit %s is given a meaning twice", bit))
			}
			used = append(used, bit)
			control.indexes = append(control.indexes, index)
		}
		if len(table.Values) > maxValues {
			return l.fault(key+".values", fmt.Errorf("a control has at most %d values; write x for a bit that does not matter", maxValues))
		}
		for _, pattern := range slices.Sorted(maps.Keys(table.Values)) {
			given := table.Values[pattern]
			value := Value{pattern, prose(given.Means), given.Blank, given.Ports, given.ScanLinesOff, given.Standby, given.Sleep, given.OtherLayout}
			if err := l.checkValue(control, value); err != nil {
				return l.file.At(err, "control", fmt.Sprint(i), "values", pattern)
			}
			value.Means = cmp.Or(value.Means, portsInWords(value.Ports))
			control.Values = append(control.Values, value)
		}
		l.chip.Controls = append(l.chip.Controls, control)
	}
	l.chip.PortBits = tomlfile.Listed(l.PortBits)
	for _, bit := range l.chip.PortBits {
		if !slices.Contains(l.chip.ControlBits, bit) {
			return l.fault("port_bits", fmt.Errorf("no block holds the control bit %q", bit))
		}
	}
	return nil
}

func portsInWords(ports int) string {
	switch ports {
	case 0:
		return "no ports"
	case 1:
		return "port P1"
	default:
		return fmt.Sprintf("ports P1 to P%d", ports)
	}
}

func (l *loader) checkValue(control Control, value Value) error {
	keys := cmp.Or(l.chip.Keys, &Keys{})
	pins := len(slices.MinFunc(l.chip.Layouts, func(a, b *Layout) int { return len(a.Pins) - len(b.Pins) }).Pins)
	switch {
	case len(value.Pattern) != len(control.Bits) || strings.Trim(value.Pattern, "01x") != "":
		return fmt.Errorf("value %q must have a 0, 1 or x for each of %s", value.Pattern, strings.Join(control.Bits, " "))
	case value.Means == "" && (value.Blank || value.Sleep || value.OtherLayout || value.Standby != "" || value.ScanLinesOff != 0):
		return fmt.Errorf(`value %s needs its meaning in words, such as means = "sleep"`, value.Pattern)
	case value.Ports < 0 || value.Ports > pins:
		return fmt.Errorf("ports must be from 0 to the chip's %d pins", pins)
	case value.ScanLinesOff < 0 || value.ScanLinesOff > len(keys.SharedPins):
		return fmt.Errorf("scan_lines_off must be from 0 to the %d shared_pins of [keys]", len(keys.SharedPins))
	case value.Standby != "" && (len(value.Standby) != keys.Lines || strings.Trim(value.Standby, "HL") != ""):
		return fmt.Errorf("standby must have an H or L for each of the %d scan lines", keys.Lines)
	}
	for _, other := range control.Values {
		if overlap(other.Pattern, value.Pattern) {
			return fmt.Errorf("values %s and %s overlap", other.Pattern, value.Pattern)
		}
	}
	return nil
}

func overlap(a, b string) bool {
	for i := range len(a) {
		if a[i] != b[i] && a[i] != 'x' && b[i] != 'x' {
			return false
		}
	}
	return true
}
