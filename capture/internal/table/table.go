// Package table reads captures saved as text tables: the CSV of sigrok, Saleae,
// DSView, Kingst, Digilent and gusmanb, oscilloscope CSV in volts, and any of
// them after a trip through a spreadsheet.
//
// The head of the file settles the layout: the separator, the header, what each
// column holds and the resolution. The rest is parsed in chunks, in parallel.
package table

import (
	"errors"
	"io"

	"github.com/ccbdecode/ccbdecode/capture/internal/format"
	"github.com/ccbdecode/ccbdecode/capture/internal/lines"
	"github.com/ccbdecode/ccbdecode/capture/trace"
)

// ErrNotTable is returned by Open for input that is plainly no table.
var ErrNotTable = errors.New("not a table of times and levels")

// Limits, well above real use. A table may have trace.MaxLanes channels.
const (
	maxHeaderLines = 1000
	maxColumns     = 1024
	// chunkBytes is also the room for the header and the first rows.
	chunkBytes = 128 << 10
)

// Open reads the head of a table. Closing the source does not close r.
func Open(r io.Reader, options format.Options) (trace.Source, error) {
	return open(r, options, tuning{chunkBytes: chunkBytes})
}

// tuning changes how a table is read, but not what is read.
type tuning struct {
	chunkBytes int
	plainOnly  bool
}

func open(r io.Reader, options format.Options, tuning tuning) (trace.Source, error) {
	chunks := &lines.Chunker{Reader: lines.AsUTF8(r), Size: chunkBytes}
	text, err := chunks.Next(nil)
	if errors.Is(err, io.EOF) {
		return nil, ErrNotTable
	} else if err != nil {
		return nil, err
	}
	head, err := readHeader(text)
	if err != nil {
		return nil, err
	}
	layout, info, err := newLayout(head, options)
	if err != nil {
		return nil, err
	}
	if !tuning.plainOnly {
		layout.shape = layout.findShape(head.rows)
	}
	chunks.GiveBack(text[head.rows[0].offset:])
	chunks.Size = tuning.chunkBytes
	return newSource(layout, info, chunks, head.rows[0].number, options), nil
}
