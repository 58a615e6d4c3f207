package chip

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/ccbdecode/ccbdecode/internal/lazy"
	"github.com/ccbdecode/ccbdecode/internal/tomlfile"
)

type quantityTable struct {
	Name, Unit       string
	Bits, Sign, When string
	Scale, Offset    *float64
	Codes            string
	Values           map[string]any
	List, Detail     bool
	Sum              []string
	Formula          string
}

// Limits of a file's fields. A code fits an int on any machine.
const (
	maxQuantities = 256
	maxCodeBits   = 30
	maxNumber     = 1e9
)

var (
	quantityName = lazy.Regexp(`^[a-z][a-z0-9_]{0,31}$`)
	codesText    = lazy.Regexp(`^(\d{1,9})(?:-(\d{1,9}))?$`)
)

// formulas are the named pieces of Go, and the fields that each is worked out from.
var formulas = map[string][]string{
	"divisor":    {"band", "divider_code"},
	"oscillator": {"band", "divider_code", "reference_khz"},
	"station":    {"band", "divider_code", "reference_khz"},
	"if":         {"band"},
	"lock":       {"lock_flag", "unlock_detector"},
	"count":      {"if_count", "gate_ms"},
}

func (l *loader) quantities() error {
	if len(l.Field) > maxQuantities {
		return l.fault("field", fmt.Errorf("a chip has at most %d fields", maxQuantities))
	}
	for i, table := range l.Field {
		key := fmt.Sprintf("field.%d", i)
		if !quantityName().MatchString(table.Name) {
			return l.fault(key+".name", errors.New(`a field needs a name of small letters, digits and "_", such as "left_db"`))
		}
		if l.chip.Quantity(table.Name) >= 0 {
			return l.fault(key+".name", fmt.Errorf("two fields are called %q", table.Name))
		}
		l.chip.Quantities = append(l.chip.Quantities, &Quantity{
			Name: table.Name, Unit: prose(table.Unit), Bits: strings.Join(tomlfile.Listed(table.Bits), " "),
			Formula: table.Formula, Detail: table.Detail, isList: table.List,
		})
	}
	for _, step := range []func(string, int) error{l.codedQuantity, l.derivedQuantity} {
		for i := range l.Field {
			if err := step(fmt.Sprintf("field.%d", i), i); err != nil {
				return err
			}
		}
	}
	return nil
}

// codedQuantity ties a field that has bits to each message that holds them.
func (l *loader) codedQuantity(key string, index int) error {
	table, q := l.Field[index], l.chip.Quantities[index]
	if q.Bits == "" {
		return nil
	}
	code, sign, when := allBitNames(table.Bits), allBitNames(table.Sign), allBitNames(table.When)
	switch {
	case len(code) > maxCodeBits || len(when) > maxCodeBits:
		return l.fault(key+".bits", fmt.Errorf("a field has at most %d bits", maxCodeBits))
	case len(slices.Compact(slices.Sorted(slices.Values(code)))) < len(code):
		return l.fault(key+".bits", errors.New("a bit comes twice"))
	case len(sign) > 1:
		return l.fault(key+".sign", errors.New("sign names one bit"))
	}
	all := slices.Concat(code, sign, when)
	held := false
	for _, m := range l.chip.Messages {
		if offsets := m.offsets(all); offsets != nil {
			signAt, whenAt := len(code), len(code)+len(sign)
			m.carries = append(m.carries, carried{index, q, offsets[:signAt], offsets[signAt:whenAt], offsets[whenAt:]})
			q.Answer = m.Read
			held = true
		}
	}
	if !held {
		return l.fault(key+".bits", fmt.Errorf("no one write or read holds all of %s", strings.Join(tomlfile.Listed(table.Bits+" "+table.Sign+" "+table.When), " ")))
	}
	return l.meanings(key, table, q, 1<<len(code)-1)
}

func allBitNames(text string) []string {
	var names []string
	for _, run := range tomlfile.Listed(text) {
		if len(names) <= maxCodeBits {
			names = append(names, bitNames(run)...)
		}
	}
	return names
}

// meanings says what each code up to the highest stands for.
func (l *loader) meanings(key string, table quantityTable, q *Quantity, highest int) (err error) {
	isScaled := table.Scale != nil || table.Offset != nil || table.Codes != ""
	if table.List && (isScaled || table.Sign != "" || table.Values != nil) {
		return l.fault(key+".list", errors.New("a list has no scale, offset, codes, sign or values"))
	}
	q.scale = 1
	if table.Scale != nil {
		q.scale = *table.Scale
	}
	if table.Offset != nil {
		q.offset = *table.Offset
	}
	if !isModest(q.scale) || !isModest(q.offset) {
		return l.fault(key, errors.New("scale and offset must be numbers of at most 1000000000"))
	}
	switch {
	case table.Codes != "":
		q.first, q.last, err = parseCodes(table.Codes, highest)
		if err != nil {
			return l.fault(key+".codes", err)
		}
	case isScaled || len(table.Values) == 0:
		q.last = highest
	default:
		q.last = -1
	}
	if len(table.Values) > maxValues {
		return l.fault(key+".values", fmt.Errorf("a field has at most %d values", maxValues))
	}
	for _, codes := range slices.Sorted(maps.Keys(table.Values)) {
		if err := q.addRow(codes, table.Values[codes], highest); err != nil {
			return l.fault(key+".values."+codes, err)
		}
	}
	return nil
}

func isModest(number float64) bool { return math.Abs(number) <= maxNumber }

func parseCodes(text string, highest int) (first, last int, err error) {
	parts := codesText().FindStringSubmatch(text)
	if parts != nil {
		first, last = span(parts)
	}
	// A leading 0 is most likely a pattern of bits, as a [[control]] has.
	if parts == nil || last < first || last > highest || len(parts[1]) > 1 && text[0] == '0' {
		return 0, 0, fmt.Errorf(`%q is no code of these bits: write a decimal number from 0 to %d, or a range like "0-%d"`, text, highest, highest)
	}
	return first, last, nil
}

func (q *Quantity) addRow(codes string, value any, highest int) error {
	first, last, err := parseCodes(codes, highest)
	if err != nil {
		return err
	}
	if slices.ContainsFunc(q.table, func(row tableRow) bool { return row.first <= last && first <= row.last }) {
		return fmt.Errorf("the codes %s overlap others", codes)
	}
	var reading Reading
	switch value := value.(type) {
	case bool:
		reading = Flag(value)
	case int64:
		reading = Number(float64(value))
	case float64:
		reading = Number(value)
	case string:
		reading = Reading{Form: WordForm, Word: prose(value)}
	}
	if reading.Form == UnknownForm || reading == (Reading{Form: WordForm}) || !isModest(reading.Number) {
		return errors.New(`a value is a number, true, false or a word such as "mute"`)
	}
	q.table = append(q.table, tableRow{first, last, reading})
	return nil
}

// derivedQuantity checks a field that is worked out from others.
func (l *loader) derivedQuantity(key string, index int) error {
	table, q := l.Field[index], l.chip.Quantities[index]
	sources := 0
	for _, given := range []bool{q.Bits != "", len(table.Sum) > 0, q.Formula != ""} {
		if given {
			sources++
		}
	}
	inputs, isFormula := formulas[q.Formula]
	switch {
	case sources != 1:
		return l.fault(key, fmt.Errorf("field %s needs one of bits, sum and formula", q.Name))
	case q.Bits != "":
		return nil
	case table.Sign+table.When+table.Codes != "" || table.Scale != nil || table.Offset != nil || table.Values != nil || table.List:
		return l.fault(key, fmt.Errorf("field %s has no bits, so it takes only unit and detail", q.Name))
	case q.Formula != "" && !isFormula:
		return l.fault(key+".formula", fmt.Errorf("unknown formula %q; the formulas are %s", q.Formula, strings.Join(slices.Sorted(maps.Keys(formulas)), ", ")))
	}
	for _, name := range slices.Concat(inputs, table.Sum) {
		input := l.chip.Quantity(name)
		if input < 0 || l.chip.Quantities[input].Bits == "" {
			return l.fault(key, fmt.Errorf("field %s needs a field %q that has bits", q.Name, name))
		}
		q.Answer = q.Answer || l.chip.Quantities[input].Answer
		if !isFormula {
			q.Sum = append(q.Sum, input)
		}
	}
	return nil
}
