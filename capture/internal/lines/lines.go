// Package lines reads text in any Unicode encoding and with any line ends.
package lines

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"slices"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// MaxBytes bounds a line.
const MaxBytes = 64 << 10

// AsUTF8 decodes UTF-16 and UTF-32, with or without a byte-order mark. Code
// pages pass through, as they agree on everything but names.
func AsUTF8(r io.Reader) io.Reader {
	const sniffed = 256
	buffered := bufio.NewReaderSize(&stickyReader{reader: r}, sniffed)
	head, _ := buffered.Peek(sniffed) // An error comes again with the next read.
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	starts := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	switch {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM).NewDecoder().Reader(buffered)
	case starts("\xff\xfe"), starts("\xfe\xff"), zeros[1] > len(head)/4 && zeros[0] <= zeros[1]/8:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder().Reader(buffered)
	case zeros[0] > len(head)/4 && zeros[1] <= zeros[0]/8:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder().Reader(buffered)
	}
	return buffered
}

// stickyReader repeats its reader's first error.
type stickyReader struct {
	reader io.Reader
	err    error
}

func (s *stickyReader) Read(p []byte) (n int, err error) {
	if s.err == nil {
		n, s.err = s.reader.Read(p)
	}
	return n, s.err
}

// Cut returns the line at pos, without its LF, CR or CRLF, and where the
// next one starts.
func Cut(text []byte, pos int) (line []byte, next int) {
	end := pos
	for end < len(text) && (text[end] > '\r' || text[end] != '\n' && text[end] != '\r') {
		end++
	}
	next = min(end+1, len(text))
	if next < len(text) && text[end] == '\r' && text[next] == '\n' {
		next++
	}
	return text[pos:end], next
}

// Chunker cuts a stream into chunks of whole lines. Only the last may end
// inside a line: the file's last, or one that is too long.
type Chunker struct {
	Reader io.Reader
	// Size is that of a chunk, unless a line is longer.
	Size int
	// rest has been read but not handed out.
	rest []byte
	err  error
}

// Next returns the next chunk in buffer's storage, or an error, never both.
// Chunks are filled, so that a pipe is cut where a file is.
func (c *Chunker) Next(buffer []byte) ([]byte, error) {
	buffer = append(buffer[:0], c.rest...)
	end := 0
	for want := c.Size; end == 0; want += c.Size {
		buffer = c.fill(buffer, want)
		if c.err != nil && len(buffer) <= want {
			end = len(buffer)
			if !errors.Is(c.err, io.EOF) {
				end = bytes.LastIndexAny(buffer, "\r\n") + 1
			}
			break
		}
		if end = afterLastLine(buffer[:want]); end == 0 && want > MaxBytes+1 {
			// The line will be refused, so nothing after it matters.
			buffer, end, c.err = buffer[:want], want, io.EOF
		}
	}
	c.rest = append(c.rest[:0], buffer[end:]...)
	switch {
	case end > 0:
		return buffer[:end], nil
	case errors.Is(c.err, io.EOF):
		return buffer[:0], io.EOF
	}
	return buffer[:0], Unreadable(c.err)
}

func (c *Chunker) fill(buffer []byte, size int) []byte {
	buffer = slices.Grow(buffer, max(size-len(buffer), 0))
	for len(buffer) < size && c.err == nil {
		var n int
		n, c.err = c.Reader.Read(buffer[len(buffer):size])
		buffer = buffer[:len(buffer)+n]
	}
	return buffer
}

// GiveBack makes text the start of the next chunk.
func (c *Chunker) GiveBack(text []byte) { c.rest = slices.Concat(text, c.rest) }

// afterLastLine does not take a final CR for a line end, as an LF may follow.
func afterLastLine(text []byte) int {
	return bytes.LastIndexAny(bytes.TrimSuffix(text, []byte("\r")), "\r\n") + 1
}

// IsDone reports whether all of the stream has been handed out.
func (c *Chunker) IsDone() bool { return len(c.rest) == 0 && errors.Is(c.err, io.EOF) }
