package kvdat

import (
	"fmt"
	"strings"
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/internal/format"
	"github.com/ccbdecode/ccbdecode/capture/internal/sourcetest"
	"github.com/ccbdecode/ccbdecode/capture/trace"
)

const (
	us       = trace.Microsecond
	settings = "<?xml version=\"1.0\"?>\r\n<settings><global><chnShowName0/><chnShowName5>CE &amp; more</chnShowName5></global></settings>\r\n"
)

// start has 100 samples at 1 MHz, with the trigger at the tenth.
var start = settings + sourcetest.Pack(magic, []uint64{100, 1e6, 10, 16})

func blockOf(channel, level uint8, positions ...uint32) string {
	block := sourcetest.Pack(uint32(blockMagic), channel, level, uint16(0), uint64(len(positions)))
	for _, position := range positions {
		block += sourcetest.Pack(position, uint8(0))
	}
	return block
}

func read(t *testing.T, file string) sourcetest.Result {
	t.Helper()
	return sourcetest.Read(t, func() (trace.Source, error) { return Open(sourcetest.Section([]byte(file)), format.Options{}) })
}

func TestTimesCountFromTheTrigger(t *testing.T) {
	got := read(t, start+blockOf(0, 1, 4, 30, 100)+blockOf(5, 0, 30, 100)).Clean(t)
	sourcetest.Equal(t, got.Names(), []string{"CH0", "CE & more"})
	sourcetest.Equal(t, got.Changes, []trace.Change{{Time: -10 * us, Levels: 1}, {Time: -6 * us}, {Time: 20 * us, Levels: 3}, {Time: 90 * us, Levels: 3}})
}

func TestDamage(t *testing.T) {
	good := blockOf(0, 1, 4, 100)
	read(t, settings).Failed(t, "settings only")
	read(t, start).Failed(t, "no samples")
	read(t, start+good+"something else, and long").Failed(t, fmt.Sprintf("offset %d:", len(start+good)), "a channel should start here")
	read(t, start+blockOf(0, 2, 100)).Failed(t, "not 0 or 1")
	read(t, start+blockOf(0, 0, 9, 8, 100)).Failed(t, "edge at sample 8, not between 9 and 100")
	read(t, start+blockOf(0, 0, 101)).Failed(t, "edge at sample 101")
	read(t, start+strings.Repeat(good, 65)).Failed(t, "more than 64 channels")
	for size := 1; size < len(good); size++ {
		read(t, start+good+good[:size]).Failed(t, "cut short")
	}
}

func FuzzCapture(f *testing.F) {
	f.Add(start + blockOf(0, 1, 4, 30, 100) + blockOf(5, 0, 30, 100))
	f.Fuzz(func(t *testing.T, file string) { read(t, file) })
}
