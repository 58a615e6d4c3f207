// Package archive opens the zips that several analyzers save, within limits and
// with errors that name the member.
package archive

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"

	"github.com/klauspost/compress/zip"
)

// maxDirectory bounds the list of members, which is held in memory. It is
// enough for 70,000 of sigrok's chunks.
const maxDirectory = 4 << 20

var errDirectory = fmt.Errorf("the zip's list of members is larger than %d MiB, the most that can be read; save a shorter capture", maxDirectory>>20)

// Sniff reports whether a file starts as a zip does.
func Sniff(head []byte) bool {
	return strings.HasPrefix(string(head), "PK\x03\x04") || strings.HasPrefix(string(head), "PK\x05\x06")
}

// Archive is an open zip. Its members may be read at the same time.
type Archive struct {
	members []*zip.File
	meter   meter
}

// Open reads the list of members. Unless nil, progress is told how much of the
// file has been read, in proportion to the inflated bytes.
func Open(file *io.SectionReader, progress func(done, total int64)) (*Archive, error) {
	const endSearch = 128 << 10 // read while looking for the list
	rationed := &rationedReader{ReaderAt: file, left: maxDirectory + endSearch}
	reader, err := zip.NewReader(rationed, file.Size())
	var fileErr *fs.PathError
	switch {
	case rationed.left < 0:
		return nil, errDirectory
	case errors.As(err, &fileErr):
		return nil, fileErr.Err
	case reader == nil: // with a reader, the error is about names, and nothing is unpacked here
		return nil, errors.New("the file is cut short or damaged: it starts as a zip, but the list of members at its end is missing; copy or save it again")
	}
	rationed.lifted = true
	return &Archive{members: reader.File, meter: meter{report: progress, fileSize: file.Size()}}, nil
}

// rationedReader fails once too much has been read, until the ration is lifted.
type rationedReader struct {
	io.ReaderAt
	left   int
	lifted bool
}

func (r *rationedReader) ReadAt(p []byte, offset int64) (int, error) {
	if !r.lifted {
		if r.left -= len(p); r.left < 0 {
			return 0, errDirectory
		}
	}
	return r.ReaderAt.ReadAt(p, offset)
}

// Find returns the member of that name.
func (a *Archive) Find(name string) (Member, bool) {
	for _, file := range a.members {
		if file.Name == name {
			return Member{file, a}, true
		}
	}
	return Member{}, false
}

// Has reports whether there is a member of that name.
func (a *Archive) Has(name string) bool {
	_, found := a.Find(name)
	return found
}

// ReadAll returns a member of at most limit bytes, a whole number of MiB.
func (a *Archive) ReadAll(name string, limit uint64) ([]byte, error) {
	member, found := a.Find(name)
	if !found {
		return nil, Missing(name)
	}
	if member.Size() > limit {
		return nil, member.Errorf("it is larger than %d MiB, the most that can be read; export the capture as CSV or VCD", limit>>20)
	}
	return io.ReadAll(&Reader{members: []Member{member}})
}

// Missing is the error for a member that a capture needs and lacks.
func Missing(name string) error {
	return fmt.Errorf("member %.60q is missing, so the file is incomplete; copy or save it again", name)
}

// Member is one file in an archive.
type Member struct {
	file    *zip.File
	archive *Archive
}

// Size is the member's inflated length. Reading fails if it is not true.
func (m Member) Size() uint64 { return m.file.UncompressedSize64 }

// Errorf returns an error that starts with the member's name.
func (m Member) Errorf(format string, args ...any) error {
	return fmt.Errorf("member %.60q: %w", m.file.Name, fmt.Errorf(format, args...))
}

func (m Member) explain(err error) error {
	const encrypted = 1
	var fileErr *fs.PathError
	switch {
	case errors.As(err, &fileErr):
		return m.Errorf("%w", fileErr.Err)
	case m.file.Flags&encrypted != 0:
		return m.Errorf("it is encrypted; save the capture without a password")
	case errors.Is(err, zip.ErrAlgorithm):
		return m.Errorf("zip method %d cannot be read; pack it with deflate", m.file.Method)
	case errors.Is(err, zip.ErrChecksum):
		return m.Errorf("its checksum is wrong, so the file is damaged; copy or save it again")
	}
	// Not wrapped: an unexpected EOF in here must not pass for the member's end.
	return m.Errorf("it is damaged (%s); copy or save the file again", err.Error())
}
