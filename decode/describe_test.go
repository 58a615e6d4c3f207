package decode_test

import (
	"errors"
	"fmt"
	"io"
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode"
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
)

func TestADamagedCaptureIsNotSaidToLackABus(t *testing.T) {
	d, err := decode.Describe(damaged{unnamed(record(synth.Clocks("1")))}, decode.Options{})
	same(t, "the damage, and no more", []bool{errors.Is(err, io.ErrUnexpectedEOF), d.NoBus == nil}, []bool{true, true})
}

// hesitant is a source whose first batch is empty.
type hesitant struct {
	*edited
	asked bool
}

func (h *hesitant) Next() ([]trace.Change, error) {
	if !h.asked {
		h.asked = true
		return nil, nil
	}
	return h.edited.Next()
}

func TestADescriptionDoesNotDependOnTheBatches(t *testing.T) {
	source := edit(record(synth.Frame(0x42, synth.Zeros(56))))
	source.changes[0].Time, source.batch = us, 1
	d, err := decode.Describe(&hesitant{edited: source}, decode.Options{})
	same(t, "start, edges and error", fmt.Sprint(d.Start, d.Edges, err), "1 µs [2 128 4 0] <nil>")
}

func TestAnotherBusHasNoChannelsInItsDescription(t *testing.T) {
	spi := record(synth.Times(2, synth.RawFrame("", synth.Random(1, 16)))).Named("CS", "SCK", "MOSI", "MISO").Inverted(synth.CE)
	d, err := decode.Describe(spi.Source(), decode.Options{})
	same(t, "channels, no bus and error", fmt.Sprint(len(d.Channels), errors.Is(d.NoBus, decode.ErrNoBus), err), "0 true <nil>")
}
