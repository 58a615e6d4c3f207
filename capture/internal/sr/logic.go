package sr

import (
	"errors"
	"io"

	"github.com/ccbdecode/ccbdecode/capture/internal/archive"
	"github.com/ccbdecode/ccbdecode/capture/internal/format"
	"github.com/ccbdecode/ccbdecode/capture/internal/pipeline"
	"github.com/ccbdecode/ccbdecode/capture/internal/samples"
	"github.com/ccbdecode/ccbdecode/capture/trace"
)

const (
	// jobSize is the least that is worth handing to another core.
	jobSize = 1 << 20
	// A turn at a job ends after turnChanges, which bounds memory, or after
	// turnSize, which keeps the caller informed.
	turnChanges = 16 << 10
	turnSize    = 32 << 20
)

var errPartialSample = errors.New("the samples end in the middle of one, so the file is cut short or its unitsize is wrong; save it again")

// logic reads the chunks of logic samples, several at a time.
type logic struct {
	unitSize   uint64
	newScanner func() *samples.Scanner
	inOrder    bool // one scanner must see every sample

	unassigned archive.Series
	nextSample uint64
	assigned   bool

	jobs    *pipeline.Pipeline[job]
	current *job
}

// job is a run of chunks that starts at a whole sample. A worker takes the
// first turn at it, which is mostly the only one, and the caller the others.
type job struct {
	chunks  archive.RunReader
	isLast  bool
	scanner *samples.Scanner
	changes []trace.Change
	err     error // io.EOF once done
}

func newLogic(chunks archive.Series, meta *metadata, probes []trace.Channel, clock format.Clock) *logic {
	l := &logic{unitSize: uint64(meta.unitSize), unassigned: chunks, inOrder: !meta.isNarrow()}
	lanes := lanesOf(probes)
	l.newScanner = func() *samples.Scanner { return samples.NewScanner(meta.unitSize, lanes, clock) }
	if l.inOrder {
		byBit := make([]*trace.Channel, 8*meta.unitSize)
		for index, probe := range meta.probes {
			byBit[probe.Number-1] = &probes[index]
		}
		l.newScanner = func() *samples.Scanner { return samples.NewWideScanner(meta.unitSize, byBit, clock) }
	}
	return l
}

func (l *logic) assign(j *job) error {
	if l.assigned {
		return io.EOF
	}
	var size uint64
	taken, members := 0, l.unassigned.Members
	for taken < len(members) && (l.inOrder || size < jobSize || size%l.unitSize != 0) {
		size += members[taken].Size()
		taken++
	}
	series := archive.Series{Members: members[:taken]}
	l.unassigned.Members, l.assigned = members[taken:], taken == len(members)
	if l.assigned {
		series.Gap = l.unassigned.Gap
	}
	if j.scanner == nil {
		j.scanner = l.newScanner()
	}
	j.scanner.Restart(l.nextSample)
	j.chunks.Reset(series, int(l.unitSize))
	j.isLast, j.err = l.assigned, nil
	l.nextSample += size / l.unitSize
	return nil
}

func (j *job) turn() {
	j.changes = j.changes[:0]
	checked := 0 // changes from chunks whose checksum was right
	for size := 0; size < turnSize && len(j.changes) < turnChanges && j.err == nil; {
		left := j.chunks.Left()
		piece, err := j.chunks.Next()
		if j.err = err; j.err == nil {
			j.changes, j.err = j.scanner.Append(j.changes, piece.Data)
		}
		if j.err == nil {
			j.err = j.scanner.Repeat(piece.Repeats)
		}
		if j.chunks.Left() < left {
			checked = len(j.changes)
		}
		size += len(piece.Data) + piece.Repeats
	}
	switch {
	case j.err == nil:
		j.changes = j.scanner.AppendNow(j.changes)
	case !errors.Is(j.err, io.EOF):
		j.changes = j.changes[:checked]
	case j.scanner.Partial() > 0:
		j.err = errPartialSample
	case j.isLast:
		j.changes = j.scanner.AppendEnd(j.changes)
	}
}

// next is trace.Source's Next.
func (l *logic) next() ([]trace.Change, error) {
	if l.jobs == nil {
		l.jobs = pipeline.Start(l.assign, (*job).turn)
	}
	for {
		switch {
		case l.current == nil || errors.Is(l.current.err, io.EOF):
			var err error
			if l.current, err = l.jobs.Next(); err != nil {
				return nil, err
			}
		case l.current.err == nil:
			l.current.turn()
		default:
			return nil, l.current.err
		}
		// A job's first change may repeat the levels before it, which is allowed.
		if len(l.current.changes) > 0 {
			return l.current.changes, nil
		}
	}
}

func (l *logic) close() {
	if l.jobs != nil {
		l.jobs.Close()
	}
}
