package raw

import (
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/ccbdecode/ccbdecode/capture/internal/format"
	"github.com/ccbdecode/ccbdecode/capture/internal/sourcetest"
	"github.com/ccbdecode/ccbdecode/capture/trace"
)

const us = trace.Microsecond

var megahertz = format.Options{SampleRate: trace.Megahertz}

func read(t *testing.T, r io.Reader, unitSize int) sourcetest.Result {
	t.Helper()
	return sourcetest.Read(t, func() (trace.Source, error) { return Open(r, unitSize, megahertz) })
}

func TestSamplesSplitAcrossReads(t *testing.T) {
	got := read(t, iotest.DataErrReader(iotest.OneByteReader(strings.NewReader("\x01\x00\x01\x00\x01\x80"))), 2).Clean(t)
	sourcetest.Equal(t, got.Changes, []trace.Change{{Levels: 1}, {Time: 2 * us, Levels: 0x8001}, {Time: 3 * us, Levels: 0x8001}})
	sourcetest.Equal(t, got.Names()[15], "D15")
	sourcetest.Equal(t, got.Info.Live, true)
}

func TestDeliversEachReadAndStopsWhileOneBlocks(t *testing.T) {
	r, w := io.Pipe()
	defer w.Close()
	source, err := Open(r, 0, megahertz)
	if err != nil {
		t.Fatal(err)
	}
	defer source.Close()
	expect := func(want ...trace.Change) {
		t.Helper()
		got, err := source.Next()
		if len(want) == 0 != errors.Is(err, io.EOF) {
			t.Fatalf("the error is %v", err)
		}
		sourcetest.Equal(t, got, want)
	}
	_, _ = w.Write([]byte{0, 1})
	expect(trace.Change{}, trace.Change{Time: us, Levels: 1})
	_, _ = w.Write([]byte{1, 1})
	expect(trace.Change{Time: 3 * us, Levels: 1})
	go source.(trace.Stopper).Stop()
	expect(trace.Change{Time: 4 * us, Levels: 1})
	expect()
}

func TestBadInput(t *testing.T) {
	read(t, strings.NewReader(""), 1).Failed(t, "no samples")
	read(t, strings.NewReader("abc"), 2).Failed(t, "offset 2", "unit size")
	read(t, strings.NewReader("abc"), 9).Failed(t, "from 1 to 8")
	got := read(t, io.MultiReader(strings.NewReader("ab"), iotest.ErrReader(errors.New("unplugged"))), 1)
	got.Failed(t, "offset 2: unplugged")
	sourcetest.Equal(t, len(got.Changes), 3)
}

func FuzzReadsOfAnySize(f *testing.F) {
	f.Add("aaaaaaaaaaaabbbbbbbbbbbbc", uint8(2))
	f.Fuzz(func(t *testing.T, data string, unitSize uint8) {
		whole := read(t, strings.NewReader(data), int(unitSize))
		sourcetest.Equal(t, read(t, iotest.OneByteReader(strings.NewReader(data)), int(unitSize)).Changes, whole.Changes)
	})
}
