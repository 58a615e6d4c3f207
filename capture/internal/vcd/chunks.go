package vcd

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
)

var isSpace = [256]bool{' ': true, '\t': true, '\n': true, '\v': true, '\f': true, '\r': true}

// nextToken returns the bounds of the first token at or after pos. They are
// both len(text) if there is none.
func nextToken(text []byte, pos int) (start, end int) {
	for pos < len(text) && isSpace[text[pos]] {
		pos++
	}
	start = pos
	for pos < len(text) && !isSpace[text[pos]] {
		pos++
	}
	return start, pos
}

func countLines(text []byte) int { return bytes.Count(text, []byte("\n")) }

// chunker cuts a stream into chunks that end in white space. Only the last one
// may end inside a token: the file's last, or one longer than maxTokenBytes.
type chunker struct {
	reader io.Reader
	size   int
	// replay holds chunks that were looked at and given back.
	replay [][]byte
	// rest was read after the end of the last chunk.
	rest []byte
	err  error
}

// next returns the next chunk in buffer's storage, or an error, never both.
// It does not wait for a full chunk, so that a slow pipe is followed closely.
func (c *chunker) next(buffer []byte) ([]byte, error) {
	if len(c.replay) > 0 {
		buffer = append(buffer[:0], c.replay[0]...)
		c.replay = slices.Delete(c.replay, 0, 1)
		return buffer, nil
	}
	buffer = append(slices.Grow(buffer[:0], c.size), c.rest...)
	end := 0
	for searched := 0; end == 0 && c.err == nil; searched = len(buffer) {
		buffer = c.read(buffer)
		if cut := boundary(buffer[searched:]); cut > 0 {
			end = searched + cut
		} else if len(buffer) > maxTokenBytes {
			c.err = io.EOF // The token will be refused, so nothing after it matters.
		}
	}
	if errors.Is(c.err, io.EOF) {
		end = len(buffer)
	} else if c.err != nil {
		end = afterLastSpace(buffer)
	}
	c.rest = append(c.rest[:0], buffer[end:]...)
	if end == 0 {
		return buffer[:0], c.err
	}
	return buffer[:end], nil
}

func (c *chunker) read(buffer []byte) []byte {
	room := c.size - len(buffer)%c.size
	buffer = slices.Grow(buffer, room)
	n, err := c.reader.Read(buffer[len(buffer) : len(buffer)+room])
	c.err = err
	return buffer[:len(buffer)+n]
}

// giveBack makes next return these chunks before any other.
func (c *chunker) giveBack(chunks ...[]byte) {
	c.replay = slices.Insert(c.replay, 0, chunks...)
}

// boundary returns where best to cut text, or 0 if it is all one token. A line
// end is best, as it rarely parts a value from its identifier.
func boundary(text []byte) int {
	if last := bytes.LastIndexByte(text, '\n'); last >= 0 {
		return last + 1
	}
	return afterLastSpace(text)
}

func afterLastSpace(text []byte) int {
	end := len(text)
	for end > 0 && !isSpace[text[end-1]] {
		end--
	}
	return end
}

var errLongToken = fmt.Errorf("more than %d KiB without a space: the file is damaged or is not a VCD; export it again", maxTokenBytes>>10)
