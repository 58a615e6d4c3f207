// Package unpack takes gzip or zstd compression off a stream, in bounded memory.
package unpack

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
)

// maxWindow is enough for every zstd level short of --ultra and --long.
const maxWindow = 16 << 20

// Sniff reports whether a stream that starts with head is compressed.
func Sniff(head []byte) bool { return isGzip(head) || isZstd(head) }

func isGzip(head []byte) bool { return bytes.HasPrefix(head, []byte("\x1f\x8b\x08")) }

func isZstd(head []byte) bool {
	// pzstd starts with a skippable frame.
	skippable := len(head) >= 4 && head[0]&0xf0 == 0x50 && string(head[1:4]) == "\x2a\x4d\x18"
	return skippable || bytes.HasPrefix(head, []byte("\x28\xb5\x2f\xfd"))
}

// NewReader returns what is inside r, whose head Sniff has accepted. It holds
// nothing that needs closing. Damage is never reported as an EOF of any kind.
func NewReader(r io.Reader, head []byte) io.Reader {
	u := &reader{packed: &watchedReader{Reader: r}}
	buffered := bufio.NewReaderSize(u.packed, 64<<10)
	var err error
	if isGzip(head) {
		u.method = "gzip"
		u.inner, err = gzip.NewReader(buffered)
	} else {
		u.method = "zstd"
		// Without concurrency the decoder starts no goroutine.
		u.inner, err = zstd.NewReader(buffered, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
	}
	if err != nil {
		u.err = u.explain(err)
	}
	return u
}

// NewLiveReader returns r, unpacked if its first bytes show compression. It
// never waits for more of them than the first read gives.
func NewLiveReader(r *bufio.Reader) io.Reader {
	return &liveReader{stream: r}
}

type liveReader struct {
	stream *bufio.Reader
	chosen io.Reader
}

func (l *liveReader) Read(p []byte) (int, error) {
	if l.chosen == nil {
		if _, err := l.stream.Peek(1); err != nil {
			return 0, err
		}
		l.chosen = l.stream
		if head, _ := l.stream.Peek(l.stream.Buffered()); Sniff(head) {
			l.chosen = NewReader(l.stream, head)
		}
	}
	return l.chosen.Read(p)
}

type reader struct {
	method string
	packed *watchedReader
	inner  io.Reader
	offset int64
	err    error
}

func (u *reader) Read(p []byte) (int, error) {
	if u.err != nil {
		return 0, u.err
	}
	n, err := u.inner.Read(p)
	u.offset += int64(n)
	if u.err = err; err != nil && !errors.Is(err, io.EOF) {
		u.err = u.explain(err)
	}
	return n, u.err
}

func (u *reader) explain(err error) error {
	switch {
	case u.packed.failure != nil:
		return u.packed.failure
	case errors.Is(err, zstd.ErrWindowSizeExceeded), errors.Is(err, zstd.ErrDecoderSizeExceeded):
		return fmt.Errorf("its zstd window is larger than %d MiB, the most that can be read; pipe it through `zstd -dc`", maxWindow>>20)
	case errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, io.EOF):
		return fmt.Errorf("the %s stream is cut short after %d unpacked bytes; copy or compress the file again", u.method, u.offset)
	}
	return fmt.Errorf("the %s stream is damaged within its first %d unpacked bytes (%w); copy or compress the file again", u.method, u.offset+1, err)
}

// watchedReader remembers a failure to read, which is no fault of the compression.
type watchedReader struct {
	io.Reader
	failure error
}

func (w *watchedReader) Read(p []byte) (int, error) {
	n, err := w.Reader.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		w.failure = err
	}
	return n, err
}
