package archive

import (
	"cmp"
	"errors"
	"hash/crc32"
	"io"

	"github.com/klauspost/compress/zip"

	"github.com/ccbdecode/ccbdecode/capture/internal/inflate"
)

var errLength = errors.New("its length is not the one listed")

// RunReader is a Reader for samples, which counts long runs of equal ones instead
// of writing them out. Its zero value is ready for Reset.
type RunReader struct {
	series   Series
	unitSize int
	inflater inflate.Reader
	buffer   []byte

	// next returns the next piece of the first member, or is nil before it is opened.
	next func() (inflate.Piece, error)
	size uint64
	crc  uint32
}

// Reset starts on a series whose samples have unitSize bytes.
func (r *RunReader) Reset(series Series, unitSize int) {
	r.series, r.unitSize, r.next = series, unitSize, nil
}

// Left returns the number of members that have not yet been read and checked.
func (r *RunReader) Left() int { return len(r.series.Members) }

// Next returns the next piece, which is valid until the next call, or an error.
// It returns an empty piece when a member has ended and has been checked.
func (r *RunReader) Next() (inflate.Piece, error) {
	if r.Left() == 0 {
		return inflate.Piece{}, cmp.Or(r.series.Gap, io.EOF)
	}
	if r.next == nil {
		if err := r.open(r.series.Members[0]); err != nil {
			return inflate.Piece{}, err
		}
	}
	piece, err := r.next()
	if errors.Is(err, io.EOF) {
		r.series.Members, r.next, err = r.series.Members[1:], nil, nil
	}
	return piece, err
}

func (r *RunReader) open(member Member) error {
	if member.file.Method != zip.Deflate {
		if r.buffer == nil {
			r.buffer = make([]byte, 16<<10)
		}
		plain := Series{Members: []Member{member}}.Open()
		r.next = func() (inflate.Piece, error) {
			n, err := plain.Read(r.buffer)
			return inflate.Piece{Data: r.buffer[:n]}, err
		}
		return nil
	}
	compressed, err := member.file.OpenRaw()
	if err != nil {
		return member.explain(err)
	}
	r.inflater.Reset(compressed, r.unitSize)
	r.next, r.size, r.crc = r.inflate, 0, 0
	return nil
}

func (r *RunReader) inflate() (inflate.Piece, error) {
	member := r.series.Members[0]
	piece, err := r.inflater.Next()
	size := len(piece.Data) + piece.Repeats*r.unitSize
	r.size += uint64(size)
	r.crc = crc32.Update(r.crc, crc32.IEEETable, piece.Data)
	if piece.Repeats > 0 {
		r.crc = repeatCRC(r.crc, piece.Data[len(piece.Data)-r.unitSize:], piece.Repeats)
	}
	ended := errors.Is(err, io.EOF)
	switch {
	case r.size > member.Size(), ended && r.size < member.Size():
		err = errLength
	case ended && r.crc != member.file.CRC32:
		err = zip.ErrChecksum
	case ended, err == nil:
		member.archive.meter.add(size)
		return piece, err
	}
	return inflate.Piece{}, member.explain(err)
}
