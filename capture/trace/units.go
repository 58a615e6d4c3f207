package trace

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/ccbdecode/ccbdecode/internal/lazy"
)

// Time is an instant on the capture's own clock, or a span, in picoseconds.
type Time int64

// Units of [Time].
const (
	Picosecond  Time = 1
	Nanosecond       = 1000 * Picosecond
	Microsecond      = 1000 * Nanosecond
	Millisecond      = 1000 * Microsecond
	Second           = 1000 * Millisecond
)

// MaxTime bounds the times of a capture in both directions, so that the
// difference of any two fits a Time. It is a little over 46 days.
const MaxTime = 4_000_000 * Second

// Frequency is a rate in hertz.
type Frequency float64

// Units of [Frequency].
const (
	Hertz     Frequency = 1
	Kilohertz           = 1000 * Hertz
	Megahertz           = 1000 * Kilohertz
	Gigahertz           = 1000 * Megahertz
)

// Voltage is a level in volts.
type Voltage float64

// String gives v to a hundredth of a volt: "3.3 V".
func (v Voltage) String() string {
	rounded := math.Round(float64(v)*100) / 100
	if rounded == 0 {
		return "0 V" // also for a negative zero
	}
	return strconv.FormatFloat(rounded, 'f', -1, 64) + " V"
}

// Nanoseconds returns t in nanoseconds, with a fraction.
func (t Time) Nanoseconds() float64 { return float64(t) / float64(Nanosecond) }

// Seconds returns t in seconds, with a fraction.
func (t Time) Seconds() float64 { return float64(t) / float64(Second) }

// String gives t to at most four digits in a unit that suits it: "83.33 ns".
func (t Time) String() string {
	if t == 0 {
		return "0 ns"
	}
	return scaled(t.Nanoseconds(), "ns", "µs", "ms", "s")
}

// Period returns the length of one cycle, rounded down.
func (f Frequency) Period() Time { return Time(float64(Second) / float64(f)) }

// String gives f to at most four digits in a unit that suits it: "24 MHz".
func (f Frequency) String() string { return scaled(float64(f), "Hz", "kHz", "MHz", "GHz") }

func scaled(value float64, units ...string) string {
	for len(units) > 1 && math.Abs(value) >= 999.95 {
		value, units = value/1000, units[1:]
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'g', 4, 64), 64)
	return strconv.FormatFloat(rounded, 'f', -1, 64) + " " + units[0]
}

var quantity = lazy.Regexp(`^\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,2})?)\s*([A-Za-zµμ]*)\s*$`)

var timeUnits = map[string]Time{
	"ps": Picosecond, "ns": Nanosecond, "us": Microsecond, "µs": Microsecond, "μs": Microsecond,
	"ms": Millisecond, "s": Second, "m": 60 * Second, "min": 60 * Second, "h": 3600 * Second,
}

// ParseTime reads a time as people write it: "4.3s", "120 ms", "-50ns" or "0".
func ParseTime(text string) (Time, error) {
	if parts := quantity().FindStringSubmatch(text); parts != nil {
		value, isNumber := new(big.Rat).SetString(parts[1])
		unit, isUnit := timeUnits[strings.ToLower(parts[2])]
		if isNumber && (isUnit || parts[2] == "" && value.Sign() == 0) {
			value.Mul(value, big.NewRat(int64(unit), 1))
			picoseconds, err := strconv.ParseInt(value.FloatString(0), 10, 64)
			if t := Time(picoseconds); err == nil && -MaxTime <= t && t <= MaxTime {
				return t, nil
			}
			return 0, fmt.Errorf("%q is out of range: times reach to 46 days", text)
		}
	}
	return 0, fmt.Errorf("%q is not a time: write a number and a unit, such as 4.3s, 120ms or 50ns", text)
}

var frequencyPrefixes = map[string]Frequency{"": Hertz, "k": Kilohertz, "m": Megahertz, "g": Gigahertz}

// ParseFrequency reads a rate such as "24MHz", "2.4 MHz", "500k" or "1000000".
// As in sigrok, a lower-case m means mega.
func ParseFrequency(text string) (Frequency, error) {
	if parts := quantity().FindStringSubmatch(text); parts != nil {
		value, isNumber := new(big.Rat).SetString(parts[1])
		unit, isUnit := frequencyPrefixes[strings.TrimSuffix(strings.ToLower(parts[2]), "hz")]
		if isNumber && isUnit {
			hertz, _ := value.Mul(value, big.NewRat(int64(unit), 1)).Float64()
			if f := Frequency(hertz); Hertz <= f && f <= 1000*Gigahertz {
				return f, nil
			}
			return 0, fmt.Errorf("%q is out of range: rates reach from 1 Hz to 1000 GHz", text)
		}
	}
	return 0, fmt.Errorf("%q is not a rate: write it like 24MHz or 38kHz", text)
}

var voltageUnits = map[string]Voltage{"": 1, "v": 1, "mv": 1e-3}

// otherPoint is a voltage with a V or a comma for its point. A comma before three digits may part thousands.
var otherPoint = lazy.Regexp(`^\s*([-+]?\d+)(?:[Vv](\d+)|,(\d\d?)\s*[Vv]?)\s*$`)

// ParseVoltage reads a level such as "2.5V", "800mV", "1.65", "3V3" or "3,3".
func ParseVoltage(text string) (Voltage, error) {
	if parts := quantity().FindStringSubmatch(otherPoint().ReplaceAllString(text, "$1.$2$3")); parts != nil {
		value, err := strconv.ParseFloat(parts[1], 64)
		if unit, isUnit := voltageUnits[strings.ToLower(parts[2])]; err == nil && isUnit {
			return Voltage(value) * unit, nil
		}
	}
	return 0, fmt.Errorf("%q is not a voltage: write it like 2.5V or 800mV", text)
}
