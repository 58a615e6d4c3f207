package trace_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
)

func checkParser[T comparable](t *testing.T, parse func(string) (T, error), good map[string]T, bad map[string][]string) {
	t.Helper()
	for text, want := range good {
		if got, err := parse(text); err != nil || got != want {
			t.Errorf("%q: %v, %v; want %v", text, got, err, want)
		}
	}
	for want, texts := range bad {
		for _, text := range texts {
			if got, err := parse(text); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%q: %v, %v; want %s", text, got, err, want)
			}
		}
	}
}

func TestParseTime(t *testing.T) {
	checkParser(t, trace.ParseTime, map[string]trace.Time{
		"4.3s": 4_300_000_000_000, "  120 ms  ": 120_000_000_000, "-50ns": -50_000, "0": 0, "+1ps": 1,
		"1.5us": 1_500_000, "1.5µs": 1_500_000, "1.5μs": 1_500_000, "1.5US": 1_500_000,
		".5s": 500_000_000_000, "5.s": 5_000_000_000_000, "010ns": 10_000, "1e-3s": 1_000_000_000,
		"2min": 120_000_000_000_000, "1h": 3_600_000_000_000_000, "0.0006ns": 1,
		"3999999.000000000001s": 3_999_999_000_000_000_001,
	}, map[string][]string{
		"is not a time":   {"", "5", "s", "4,3s", "1 day", "1s2", "0x10ns", "NaNs", "1/2s"},
		"is out of range": {"4000001s", "-4000001s", "1e99h"},
	})
}

func TestParseFrequency(t *testing.T) {
	checkParser(t, trace.ParseFrequency, map[string]trace.Frequency{
		"24MHz": 24e6, "2.4 MHz": 2.4e6, "500k": 500e3, "1000000": 1e6, "1m": 1e6, "38khz": 38e3, "1GHz": 1e9, "1e6 Hz": 1e6,
	}, map[string][]string{
		"is not a rate":   {"", "MHz", "24 ms", "2,4MHz"},
		"is out of range": {"0", "-1MHz", "0.5Hz", "1001GHz"},
	})
}

func TestParseVoltage(t *testing.T) {
	checkParser(t, trace.ParseVoltage, map[string]trace.Voltage{"2.5V": 2.5, "3V3": 3.3, "1v65": 1.65, "3,3": 3.3, "3,3 V": 3.3, "800mV": 0.8, "1.65": 1.65, "-1 v": -1},
		map[string][]string{"is not a voltage": {"", "V", "2,500V", "2,5mV", "3V3V", "1A"}})
}

func TestStrings(t *testing.T) {
	for value, want := range map[fmt.Stringer]string{
		trace.Time(0): "0 ns", trace.Time(1): "0.001 ns", trace.Time(83_333): "83.33 ns", trace.Time(-1_500_000): "-1.5 µs",
		trace.Time(999_940): "999.9 ns", trace.Time(999_960): "1 µs", 30 * trace.Millisecond: "30 ms", 3600 * trace.Second: "3600 s",
		24 * trace.Megahertz: "24 MHz", trace.Frequency(98.958): "98.96 Hz", trace.Frequency(38e3): "38 kHz",
	} {
		if got := value.String(); got != want {
			t.Errorf("%s, want %s", got, want)
		}
	}
}

func TestConversions(t *testing.T) {
	for rate, want := range map[trace.Frequency]trace.Time{24e6: 41_666, 10e6: 100_000, 1: trace.Second, 1e12: 1} {
		if got := rate.Period(); got != want {
			t.Errorf("%s: %d ps, want %d", rate, got, want)
		}
	}
	if ns, s := trace.Time(1500).Nanoseconds(), (250 * trace.Millisecond).Seconds(); ns != 1.5 || s != 0.25 {
		t.Error(ns, s)
	}
}
