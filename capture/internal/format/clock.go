package format

import (
	"errors"
	"math"
	"math/bits"

	"github.com/ccbdecode/ccbdecode/capture/trace"
)

// ErrTooLong is returned for a time beyond trace.MaxTime.
var ErrTooLong = errors.New("the capture is longer than 46 days, the most that can be read; check its sample rate or time unit")

// Clock turns sample numbers into times without accumulating error.
type Clock struct {
	// A sample lasts picoseconds/samples.
	picoseconds, samples uint64
	last                 uint64
}

// NewClock returns the clock for a rate. Rate 0 counts a nanosecond a sample,
// as trace.Info.Untimed describes.
func NewClock(rate trace.Frequency) Clock {
	if rate == 0 {
		rate = trace.Gigahertz
	}
	const microhertz = 1e6
	clock := Clock{
		picoseconds: uint64(trace.Second) * microhertz,
		samples:     uint64(math.Round(float64(min(max(rate, trace.Hertz), 1000*trace.Gigahertz)) * microhertz)),
	}
	if clock.picoseconds%clock.samples == 0 {
		clock.picoseconds, clock.samples = clock.picoseconds/clock.samples, 1
	}
	high, low := bits.Mul64(uint64(trace.MaxTime), clock.samples)
	clock.last, _ = bits.Div64(high, low, clock.picoseconds)
	return clock
}

// Holds reports whether the sample's time is within trace.MaxTime.
func (c Clock) Holds(sample uint64) bool { return sample <= c.last }

// Time returns the time of a sample, to the nearest picosecond. Samples that
// the clock does not hold get trace.MaxTime.
func (c Clock) Time(sample uint64) trace.Time {
	if sample > c.last {
		return trace.MaxTime
	}
	if c.samples == 1 {
		return trace.Time(sample * c.picoseconds)
	}
	high, low := bits.Mul64(sample, c.picoseconds)
	low, carry := bits.Add64(low, c.samples/2, 0)
	picoseconds, _ := bits.Div64(high+carry, low, c.samples)
	return trace.Time(picoseconds)
}
