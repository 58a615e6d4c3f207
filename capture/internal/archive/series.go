package archive

import (
	"cmp"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"
)

// Series is members that hold one stream between them.
type Series struct {
	Members []Member
	// Gap, unless nil, says why the stream breaks off after Members.
	Gap error
}

// Numbered returns the members whose names are prefix and a number, in the
// order of their numbers from first up to any that is missing or doubled.
func (a *Archive) Numbered(prefix string, first uint64) Series {
	type numbered struct {
		Member
		number uint64
	}
	var found []numbered
	for _, file := range a.members {
		if suffix, matches := strings.CutPrefix(file.Name, prefix); matches {
			if number, err := strconv.ParseUint(suffix, 10, 64); err == nil {
				found = append(found, numbered{Member{file, a}, number})
			}
		}
	}
	slices.SortFunc(found, func(a, b numbered) int { return cmp.Compare(a.number, b.number) })
	series := Series{Members: make([]Member, 0, len(found))}
	for index, member := range found {
		wanted := first + uint64(index)
		switch {
		case member.number > wanted:
			series.Gap = Missing(prefix + strconv.FormatUint(wanted, 10))
		case member.number < wanted, index+1 < len(found) && found[index+1].number == wanted:
			series.Gap = member.Errorf("its number is doubled or out of place, so the file is damaged; save it again")
		}
		if series.Gap != nil {
			break
		}
		series.Members = append(series.Members, member.Member)
	}
	return series
}

// Size is the length of the stream.
func (s Series) Size() uint64 {
	var size uint64
	for _, member := range s.Members {
		size += member.Size()
	}
	return size
}

// Expect counts the series among what will be read, for the progress report.
// Call it for every series before reading any.
func (s Series) Expect() {
	for _, member := range s.Members {
		member.archive.meter.total += member.Size()
	}
}

// Open returns a reader of the whole stream, which reports progress.
func (s Series) Open() *Reader { return &Reader{members: s.Members, gap: s.Gap, metered: true} }

// Peek is Open for a look that is no part of the progress.
func (s Series) Peek() *Reader { return &Reader{members: s.Members, gap: s.Gap} }

// Reader inflates members one after another and checks each one's length and
// checksum at its end. It holds nothing that needs closing.
type Reader struct {
	members []Member
	gap     error
	metered bool
	current io.ReadCloser
	err     error
}

// Read never returns bytes of two members at once. It returns no bytes with an
// error, so those that come with a wrong checksum are dropped.
func (r *Reader) Read(p []byte) (n int, err error) {
	for n == 0 && r.err == nil && len(p) > 0 {
		n, r.err = r.readMember(p)
	}
	return n, r.err
}

func (r *Reader) readMember(p []byte) (n int, err error) {
	if len(r.members) == 0 {
		return 0, cmp.Or(r.gap, io.EOF)
	}
	member := r.members[0]
	if r.current == nil {
		if r.current, err = member.file.Open(); err != nil {
			return 0, member.explain(err)
		}
	}
	n, err = r.current.Read(p)
	if errors.Is(err, io.EOF) {
		err = r.current.Close()
		r.current, r.members = nil, r.members[1:]
	}
	if err != nil {
		return 0, member.explain(err)
	}
	if r.metered {
		member.archive.meter.add(n)
	}
	return n, nil
}
