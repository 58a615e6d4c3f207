package vcd

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/ccbdecode/ccbdecode/capture/internal/format"
	"github.com/ccbdecode/ccbdecode/capture/internal/lines"
	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/internal/lazy"
)

// timing is what a header says about time.
type timing struct {
	// tick is in picoseconds, and nil without a $timescale.
	tick *big.Rat
	// zero is $timezero: the time of #0, in ticks.
	zero   int64
	stated trace.Frequency
}

var (
	timescale     = lazy.Regexp(`^(\d{1,15}(?:\.\d{1,6})?) ?([A-Za-zµμ]+)$`)
	sigrokComment = lazy.Regexp(`Acquisition with \d+/\d+ channels at ([\d.]+ ?[kMG]?Hz)`)
	// unitExponents are powers of ten, from a picosecond.
	unitExponents = map[string]string{
		"s": "e12", "ms": "e9", "us": "e6", "µs": "e6", "μs": "e6", "ns": "e3",
		"ps": "e0", "fs": "e-3", "as": "e-6", "zs": "e-9",
	}
)

// maxTickTerm bounds both terms of a tick's ratio, for clock.time's arithmetic.
const maxTickTerm = 1e17

func (t *timing) setTick(text string) error {
	tick := new(big.Rat)
	if parts := timescale().FindStringSubmatch(text); parts != nil {
		if exponent, known := unitExponents[strings.ToLower(parts[2])]; known {
			tick.SetString(parts[1] + exponent)
		}
	}
	if tick.Sign() == 0 || tick.Num().Cmp(big.NewInt(maxTickTerm)) > 0 {
		return fmt.Errorf("%s is not a usable timescale; write it like \"$timescale 1 ns $end\"", lines.Quote(text))
	}
	if t.tick != nil && t.tick.Cmp(tick) != 0 {
		return fmt.Errorf("the timescale %s differs from an earlier one; remove the wrong one", lines.Quote(text))
	}
	t.tick = tick
	return nil
}

func (t *timing) setZero(text string) (err error) {
	if t.zero, err = strconv.ParseInt(text, 10, 64); err != nil {
		return fmt.Errorf("$timezero %s is not a whole number of ticks; correct or remove it", lines.Quote(text))
	}
	return nil
}

// noteComment looks for the sample rate, which sigrok states nowhere else.
func (t *timing) noteComment(text string) {
	if parts := sigrokComment().FindStringSubmatch(text); parts != nil {
		if rate, err := trace.ParseFrequency(parts[1]); err == nil {
			t.stated = rate
		}
	}
}

// resolve fills in what info says about time and returns the body's clock.
func (t timing) resolve(opts format.Options, info *trace.Info) (clock, error) {
	nanosecond := big.NewRat(int64(trace.Nanosecond), 1)
	switch {
	case t.tick == nil && opts.SampleRate != 0:
		opts.SetRate(info, t.stated)
		t.tick = exactPeriod(info.SampleRate)
		info.Notes = append(info.Notes, "the file has no $timescale, so each tick is taken as one sample at the given rate")
	case t.tick == nil:
		t.tick, info.Untimed = nanosecond, true
	case opts.SetRate(info, t.stated):
		if !new(big.Rat).Quo(exactPeriod(info.SampleRate), t.tick).IsInt() {
			info.Resolution.Rounding = max(wholePicoseconds(t.tick), trace.Picosecond)
		}
	case t.tick.Cmp(nanosecond) <= 0:
		info.Resolution.Origin = trace.OriginSimulator
	default:
		info.Resolution = trace.Resolution{Period: wholePicoseconds(t.tick), Origin: trace.OriginTick}
	}
	return newClock(t.tick, t.zero)
}

// exactPeriod returns the period in picoseconds of a rate, taken to a millihertz.
func exactPeriod(rate trace.Frequency) *big.Rat {
	rate = min(max(rate, trace.Hertz), 1000*trace.Gigahertz)
	return big.NewRat(int64(trace.Second)*1000, int64(math.Round(float64(rate)*1000)))
}

func wholePicoseconds(span *big.Rat) trace.Time {
	return trace.Time(span.Num().Int64() / span.Denom().Int64())
}

// clock turns timestamps into times.
type clock struct {
	// A tick lasts picoseconds/ticks.
	picoseconds, ticks uint64
	// origin is the time of #0, and span the most that may follow it.
	origin trace.Time
	span   uint64
	// lastQuick is the last timestamp that quickTime takes.
	lastQuick uint64
}

func newClock(tick *big.Rat, zero int64) (clock, error) {
	shift := new(big.Rat).Mul(tick, big.NewRat(zero, 1))
	picoseconds, err := strconv.ParseInt(shift.FloatString(0), 10, 64)
	origin := trace.Time(picoseconds)
	if err != nil || origin < -trace.MaxTime || origin > trace.MaxTime {
		return clock{}, errors.New("the header's $timezero is more than 46 days from zero; correct or remove it")
	}
	c := clock{picoseconds: tick.Num().Uint64(), ticks: tick.Denom().Uint64(), origin: origin}
	c.span = uint64(trace.MaxTime - origin)
	c.lastQuick = c.span / c.picoseconds
	return c, nil
}

func (c *clock) quickTime(timestamp uint64) trace.Time {
	picoseconds := timestamp * c.picoseconds
	if c.ticks != 1 {
		picoseconds = (picoseconds + c.ticks/2) / c.ticks
	}
	return c.origin + trace.Time(picoseconds)
}

// time reads a timestamp such as "#120", to the nearest picosecond. It scales
// by long division, since femtoseconds outgrow 64 bits within hours.
func (c *clock) time(token []byte) (trace.Time, error) {
	digits, fraction, _ := bytes.Cut(token[1:], []byte(".")) // Migen writes "#3.0" and "#3.2".
	if len(digits) == 0 || len(bytes.TrimLeft(digits, "0123456789")) > 0 || len(bytes.TrimLeft(fraction, "0123456789")) > 0 {
		return 0, fmt.Errorf("%s is not a timestamp, which is # and a number: the file is damaged; export it again", lines.Quote(token))
	}
	var picoseconds, remainder uint64
	for _, digit := range digits {
		if picoseconds > c.span/10 {
			return 0, format.ErrTooLong
		}
		remainder = remainder*10 + uint64(digit-'0')*c.picoseconds
		picoseconds, remainder = picoseconds*10+remainder/c.ticks, remainder%c.ticks
	}
	if len(fraction) > 0 {
		share, _ := strconv.ParseFloat("0."+string(fraction), 64) // They are digits.
		remainder += uint64(math.Round(share * float64(c.picoseconds)))
	}
	if picoseconds += (remainder + c.ticks/2) / c.ticks; picoseconds > c.span {
		return 0, format.ErrTooLong
	}
	return c.origin + trace.Time(picoseconds), nil
}
