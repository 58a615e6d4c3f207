package wiring_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/internal/wiring"
)

func wantOtherBus(t *testing.T, cases []wiringCase) {
	t.Helper()
	for _, c := range cases {
		if got := find(c.capture, wiring.Options{}).Survey().OtherBus; !matches(got, c.want) {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

// clockWithCycles is high for a microsecond at the end of each cycle.
func clockWithCycles(cycles []trace.Time) (clock signal) {
	var at trace.Time
	for _, cycle := range cycles {
		at += cycle
		clock.flips = append(clock.flips, at-us, at)
	}
	return clock
}

func steadyClock(clocks int) signal {
	return clockWithCycles(slices.Repeat([]trace.Time{20 * us}, clocks))
}

// selecting is low for each word of so many clocks, from a clock's first on.
func selecting(clock signal, words ...int) signal {
	cs := signal{high: true}
	first := 0
	for _, clocks := range words {
		cs.flips = append(cs.flips, clock.flips[2*first]-us, clock.flips[2*(first+clocks)-1]+us)
		first += clocks
	}
	return cs
}

const spiOnAB = "SPI, with chip select on a and the clock on b"

func TestAnSPISelectHoldsWordsAndNearlyAllTheClocks(t *testing.T) {
	spi := func(clocks int, words ...int) probes {
		clock := steadyClock(clocks)
		return probe("", selecting(clock, words...), clock)
	}
	clock := steadyClock(16)
	wantOtherBus(t, []wiringCase{
		{"4 clocks beside 400 selected ones", spi(404, 200, 200), spiOnAB},
		{"beside 399", spi(403, 200, 199), ""},
		{"words of 9 bits", spi(18, 9, 9), spiOnAB},
		{"one word of another length", spi(61, 12, 13, 12, 12, 12), spiOnAB},
		{"the select falls with the first clock", probe("", selecting(clock, 8, 8).delayed(us), clock), spiOnAB},
	})
}

func TestAnSPIClockIsSteady(t *testing.T) {
	// Of the 135 cycles between 136 clocks, some are not of 20 µs.
	with := func(count int, cycle, period trace.Time) probes {
		clock := clockWithCycles(slices.Concat(slices.Repeat([]trace.Time{20 * us}, 136-count), slices.Repeat([]trace.Time{cycle}, count)))
		p := probe("", selecting(clock, 64, 72), clock)
		p.info.Resolution.Period = period
		return p
	}
	wantOtherBus(t, []wiringCase{
		{"a sixteenth of the cycles are short", with(8, 10*us, 0), spiOnAB},
		{"more", with(9, 10*us, 0), ""},
		{"under a third are long", with(44, 40*us, 0), spiOnAB},
		{"a third", with(45, 40*us, 0), ""},
		{"half are longer by a quarter", with(68, 25*us, 0), spiOnAB},
		{"by more", with(68, 25*us+ns, 0), ""},
		{"by a quarter and two samples", with(68, 27*us, us), spiOnAB},
		{"by more than that", with(68, 27*us+ns, us), ""},
	})
}

func TestTheSPISelectIsTheFirstLaneWithTheMostWords(t *testing.T) {
	clock := steadyClock(32)
	bytes, pairs := selecting(clock, 8, 8, 8, 8), selecting(clock, 16, 16)
	wantOtherBus(t, []wiringCase{
		{"before one with fewer", probe("", bytes, clock, pairs), spiOnAB},
		{"after it", probe("", pairs, clock, bytes), "SPI, with chip select on c and the clock on b"},
		{"probed twice", probe("", bytes, clock, bytes), spiOnAB},
	})
}

func TestAChipSelectOverCCBFramesIsNamedOnAnyChannel(t *testing.T) {
	ce, cl, di, _ := signals(play(wait(us), raw("", at42+block[0]), raw("", at42+block[1])))
	wantSurveyAdvice(t, wiring.Options{}, []wiringCase{
		{"before the clock", probe("", ce, cl, di), "...but a is high for the address and the data alike..."},
		{"after it", probe("", cl, ce, di), "...but b is high for the address and the data alike..."},
	})
}

// spelledI2C takes 10 µs for each letter: a bit, S for a start, P for a stop or a dot for a pause.
func spelledI2C(letters string) probes {
	scl, sda := signal{high: true}, signal{high: letters[0] == 'S'}
	high := sda.high
	for i, letter := range letters {
		at := trace.Time(i+1) * 10 * us
		if letter == '0' || letter == '1' {
			scl.flips = append(scl.flips, at, at+5*us)
		}
		if letter != '.' && high != (letter == '1' || letter == 'P') {
			sda.flips = append(sda.flips, at+2*us)
			high = !high
		}
	}
	return probe("", scl, sda)
}

func TestI2CHasBytesOfNineClocksFromOneStartToTheNext(t *testing.T) {
	const (
		found = "I2C, with SCL on a and SDA on b"
		// A stop and a repeated start each take one clock more.
		message  = "S101001010" + "0P"
		repeated = "S101001010" + "1"
		zeros    = "S000000000" + "0P"
		oneBit   = "S001000000" + "0P"
	)
	spelled := func(count int, letters string) probes { return spelledI2C(strings.Repeat(letters, count)) }
	wantOtherBus(t, []wiringCase{
		// No byte comes before the first start, so that one speaks against it.
		{"four messages", spelled(4, message), found},
		{"three", spelled(3, message), ""},
		{"repeated starts", spelled(4, repeated), found},
		{"three, the first without its start", spelledI2C(message[1:] + message + message), found},
		{"two such", spelledI2C(message[1:] + message), ""},
		{"SDA has four edges for each start after a byte", spelled(2, zeros+oneBit), found},
		{"fewer", spelledI2C(zeros + zeros + zeros + oneBit), ""},
		{"a clock that is not steady", spelled(4, "S10.10.01.01.00P"), ""},
	})
}

func TestNamesTellAnotherBusOnlyInPairs(t *testing.T) {
	named := func(names string) probes { return probe(names, signal{}, signal{}, signal{}) }
	wantOtherBus(t, []wiringCase{
		{"both of SPI's", named("mosi miso"), "SPI, by its channels' names"},
		{"one of each bus", named("MOSI SCL"), ""},
		{"beside CCB's own name for the clock", named("MOSI MISO CL"), ""},
	})
}
