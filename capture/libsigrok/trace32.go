//go:build libsigrok && cgo

package libsigrok

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
)

// A Trace32 file is a header, a record for each change, and a script that names
// the channels. A record starts with a timestamp in ticks of 78.125 ps.
//
// The library turns each gap between records into samples at 200 MHz. It rounds
// each down, holds it in memory whole, and overflows at 168 ms. So it is given
// records that lie on its grid, with repeats through long gaps. It is not given
// the script, whose names come too late and which it does not check.
const (
	trace32Magic          = "trace32 "
	trace32TicksPerSample = 64
	maxTrace32Gap         = 200_000 // samples: 1 ms
	maxTrace32Minutes     = 10
	maxTrace32Samples     = maxTrace32Minutes * 60 * 200_000_000
)

// trace32Layout gives a header's length and the offsets of its fields.
type trace32Layout struct{ length, recordSize, recordCount int }

func trace32LayoutOf(head []byte) trace32Layout {
	const versionMark = 0x36
	if len(head) > versionMark && head[versionMark] == 0 {
		return trace32Layout{length: 0xca, recordSize: 0x48, recordCount: 0x58}
	}
	return trace32Layout{length: 0x50, recordSize: 0x38, recordCount: 0x3c}
}

func (w *worker) readTrace32(file inputFile) error {
	layout := trace32LayoutOf(file.head)
	if len(file.head) < layout.length {
		return errors.New("the Trace32 file ends inside its header; copy or save it again")
	}
	header := slices.Clone(file.head[:layout.length])
	count := binary.LittleEndian.Uint32(header[layout.recordCount:])
	binary.LittleEndian.PutUint32(header[layout.recordCount:], math.MaxUint32)

	w.feed.hasTimes = true
	if strings.HasPrefix(string(header), trace32Magic+"power integrator") {
		w.feed.note("only pod A of the PowerIntegrator is read")
	}
	in, err := w.newInput("trace32_ad", "Trace32", 0)
	if err != nil {
		return err
	}
	defer in.free()
	// The second call makes the module check the header, with its record size.
	for _, piece := range [][]byte{header, nil} {
		if err := in.send(piece); err != nil {
			return err
		}
	}
	records := bufio.NewReader(io.NewSectionReader(file, int64(layout.length), file.Size()))
	err = sendTrace32Records(in, records, int(header[layout.recordSize]), count)
	return errors.Join(err, in.end())
}

func sendTrace32Records(in *input, records io.Reader, size int, count uint32) error {
	held, next := make([]byte, size), make([]byte, size)
	send := func(record []byte, sample uint64) error {
		binary.LittleEndian.PutUint64(record, sample*trace32TicksPerSample)
		return in.send(record)
	}
	var first, last, sample uint64
	for index := range count {
		if _, err := io.ReadFull(records, next); err != nil {
			return fmt.Errorf("the Trace32 file ends in record %d of %d: it was cut short; copy or save it again", index+1, count)
		}
		timestamp := binary.LittleEndian.Uint64(next)
		if index == 0 {
			first, last = timestamp, timestamp
		}
		due := (timestamp - first) / trace32TicksPerSample
		if timestamp < last || due > maxTrace32Samples {
			return fmt.Errorf("record %d: time runs backwards or past %d minutes, the most that can be read; save a shorter trace", index+1, maxTrace32Minutes)
		}
		for sample+maxTrace32Gap < due {
			sample += maxTrace32Gap
			if err := send(held, sample); err != nil {
				return err
			}
		}
		if index > 0 {
			sample = max(due, sample+1) // The library gives every record a sample.
		}
		if err := send(next, sample); err != nil {
			return err
		}
		held, next, last = next, held, timestamp
	}
	return send(held, sample+1) // A record is read only once another follows it.
}
