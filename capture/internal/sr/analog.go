package sr

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/ccbdecode/ccbdecode/capture/internal/analog"
	"github.com/ccbdecode/ccbdecode/capture/internal/archive"
	"github.com/ccbdecode/ccbdecode/capture/internal/format"
	"github.com/ccbdecode/ccbdecode/capture/internal/merge"
	"github.com/ccbdecode/ccbdecode/capture/trace"
)

const floatSize = 4

// analogTrace reads one analog channel, a block of volts at a time.
type analogTrace struct {
	channel *trace.Channel
	clock   format.Clock
	chunks  *archive.Reader
	slicer  *analog.Slicer
	// scratch is shared by the traces of a file, which take turns.
	scratch []byte

	// first is the number of the block's first sample.
	first uint64
	volts []float32
	// edges index volts, once sliced is set; those before at have been returned.
	edges   []int
	sliced  bool
	at      int
	levels  trace.Levels
	changes []trace.Change
	err     error // what follows the block
}

func openTraces(zip *archive.Archive, meta *metadata, channels []trace.Channel, clock format.Clock, threshold *trace.Voltage) ([]*analogTrace, error) {
	shared := make([]byte, floatSize*analog.HeadSamples)
	traces := make([]*analogTrace, len(channels))
	for index, entry := range meta.analogs {
		chunks, err := findChunks(zip, fmt.Sprintf("analog-1-%d", entry.Number))
		if err != nil {
			return nil, err
		}
		traces[index] = &analogTrace{channel: &channels[index], clock: clock, chunks: chunks.Open(), scratch: shared}
	}
	heads := make([][]float32, len(traces))
	for index, t := range traces {
		if t.readBlock(); len(t.volts) == 0 {
			return nil, t.err
		}
		heads[index] = t.volts
	}
	for index, slicer := range analog.NewSlicers(heads, threshold) {
		traces[index].slicer = slicer
	}
	return traces, nil
}

func (t *analogTrace) readBlock() {
	t.first += uint64(len(t.volts))
	t.volts, t.at, t.sliced = t.volts[:0], 0, false
	n, err := io.ReadFull(t.chunks, t.scratch)
	if t.err = err; errors.Is(err, io.ErrUnexpectedEOF) {
		t.err = io.EOF
		if n%floatSize != 0 {
			t.err = fmt.Errorf("channel %.40q: its samples end in the middle of one, so the file is damaged; save it again", t.channel.Name)
		}
	}
	if !t.clock.Holds(t.first + uint64(n/floatSize)) {
		t.err = format.ErrTooLong
		return
	}
	for data := t.scratch[:n]; len(data) >= floatSize; data = data[floatSize:] {
		t.volts = append(t.volts, math.Float32frombits(binary.LittleEndian.Uint32(data)))
	}
}

// next is merge.Part's Next.
func (t *analogTrace) next() ([]trace.Change, error) {
	t.changes = t.changes[:0]
	if t.sliced && t.at == len(t.edges) {
		if t.err != nil {
			return nil, t.err
		}
		t.readBlock()
	}
	if !t.sliced {
		if t.first == 0 && t.slicer.High() {
			t.levels = t.channel.Mask()
		}
		t.emit(0)
		t.edges, t.sliced = t.slicer.Edges(t.edges[:0], t.volts), true
		if t.channel.Lane == trace.NoLane {
			t.channel.Edges += int64(len(t.edges))
		}
	}
	for ; t.at < len(t.edges) && len(t.changes) < merge.PartBatch; t.at++ {
		t.levels ^= t.channel.Mask()
		t.emit(t.edges[t.at])
	}
	if t.at == len(t.edges) && errors.Is(t.err, io.EOF) {
		t.emit(len(t.volts))
	}
	return t.changes, nil
}

func (t *analogTrace) emit(index int) {
	t.changes = append(t.changes, trace.Change{Time: t.clock.Time(t.first + uint64(index)), Levels: t.levels})
}
