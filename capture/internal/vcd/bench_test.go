package vcd

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/internal/format"
)

// denseDump returns about size bytes of a clock and random data without pause.
// The value function writes the two lines' levels.
func denseDump(size int, variables string, value func(text []byte, clock, data int, dataChanged bool) []byte) []byte {
	text := []byte("$timescale 1ns $end\n" + variables + "$enddefinitions $end\n")
	random := rand.New(rand.NewPCG(1, 2))
	for step, data := 0, 0; len(text) < size; step++ {
		flip := step%2 == 0 && random.IntN(2) == 0
		data ^= int(bitIf(flip))
		text = value(fmt.Appendf(text, "#%d\n", 500*step), step%2, data, flip)
	}
	return text
}

func wires(clockID, dataID string) func([]byte, int, int, bool) []byte {
	return func(text []byte, clock, data int, dataChanged bool) []byte {
		text = fmt.Appendf(text, "%d%s\n", clock, clockID)
		if dataChanged {
			text = fmt.Appendf(text, "%d%s\n", data, dataID)
		}
		return text
	}
}

func port(text []byte, clock, data int, _ bool) []byte {
	return fmt.Appendf(text, "b%08b !\n", 0x20|clock<<3|data<<1)
}

const twoWires = "$var wire 1 ! CL $end\n$var wire 1 \" DI $end\n"

func readAll(tb testing.TB, text []byte) {
	source, err := Open(bytes.NewReader(text), format.Options{})
	if err != nil {
		tb.Fatal(err)
	}
	defer source.Close()
	for err == nil {
		_, err = source.Next()
	}
	if !errors.Is(err, io.EOF) {
		tb.Fatal(err)
	}
}

func BenchmarkRead(b *testing.B) {
	const size = 16 << 20
	for _, dump := range []struct {
		name string
		text []byte
	}{
		{"wires", denseDump(size, twoWires, wires("!", `"`))},
		{"crlf", bytes.ReplaceAll(denseDump(size, twoWires, wires("!", `"`)), []byte("\n"), []byte("\r\n"))},
		{"port", denseDump(size, "$var wire 8 ! PORTB $end\n", port)},
		{"long-identifiers", denseDump(size, "$var wire 1 s0 CL $end\n$var wire 1 s1 DI $end\n", wires("s0", "s1"))},
		{"many-channels", denseDump(size, twoWires+"$var wire 256 % memory $end\n", wires("!", `"`))},
		{"small", denseDump(8<<10, twoWires, wires("!", `"`))},
	} {
		b.Run(dump.name, func(b *testing.B) {
			b.SetBytes(int64(len(dump.text)))
			b.ReportAllocs()
			for b.Loop() {
				readAll(b, dump.text)
			}
		})
	}
}

func TestAllocationsDoNotGrowWithTheFile(t *testing.T) {
	allocations := func(size int) float64 {
		text := denseDump(size, twoWires, wires("!", `"`))
		return testing.AllocsPerRun(1, func() { readAll(t, text) })
	}
	if short, long := allocations(2<<20), allocations(8<<20); long > short+20 {
		t.Errorf("%v allocations for 2 MiB, %v for 8 MiB", short, long)
	}
}
