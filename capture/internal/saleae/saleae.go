// Package saleae reads the binary files of Saleae Logic 2: its own .sal
// captures, and its exports of one file a channel.
package saleae

import (
	"bytes"
	"encoding/binary"

	"github.com/ccbdecode/ccbdecode/capture/internal/fields"
	"github.com/ccbdecode/ccbdecode/capture/trace"
)

const (
	magic  = "<SALEAE>"
	advice = "in Logic 2 use File > Export Raw Data and choose CSV"
)

// The kinds of file that start with the magic.
const (
	digitalExport = 0
	analogExport  = 1
	salDigital    = 100
)

// Sniff reports whether a file that starts with head is one of Logic 2's binary files.
func Sniff(head []byte) bool { return bytes.HasPrefix(head, []byte(magic)) }

// readIdentity reads the fields with which every file starts.
func readIdentity(r *fields.Reader) (version, kind uint64) {
	if r.Uint(len(magic)) != binary.LittleEndian.Uint64([]byte(magic)) {
		r.Failf("it does not start with %s", magic)
	}
	return r.Uint(4), r.Uint(4)
}

func readRate(r *fields.Reader) trace.Frequency {
	rate := trace.Frequency(r.Float())
	if !(trace.Hertz <= rate && rate <= 1000*trace.Gigahertz) {
		r.Failf("a sample rate of %g Hz makes no sense", float64(rate))
	}
	return rate
}
