package capture

import (
	"errors"
	"fmt"
	"strings"

	"github.com/ccbdecode/ccbdecode/capture/internal/archive"
	"github.com/ccbdecode/ccbdecode/capture/internal/format"
	"github.com/ccbdecode/ccbdecode/capture/internal/raw"
	"github.com/ccbdecode/ccbdecode/capture/internal/sr"
	"github.com/ccbdecode/ccbdecode/capture/internal/vcd"
	"github.com/ccbdecode/ccbdecode/capture/libsigrok"
	"github.com/ccbdecode/ccbdecode/capture/trace"
)

// reader is one format. A format with no way to sniff it must be named.
type reader struct {
	name     string
	sniff    func(head []byte) bool
	sniffZip func(*archive.Archive) bool
	open     func(*input) (trace.Source, error)
	// live is set if a pipe's bytes must be passed on untouched, as they come.
	live bool
}

var readers = []reader{
	{name: sr.Format, sniffZip: sr.Sniff, open: zipped(sr.Open)},
	{name: "vcd", sniff: vcd.Sniff, open: openVCD},
	{name: raw.Format, open: openRaw, live: true},
	{name: libsigrok.Format, open: openLibsigrok},
}

// Inputs returns the names of the formats, for [Options.Input].
func Inputs() []string {
	names := make([]string, len(readers))
	for index, r := range readers {
		names[index] = r.name
	}
	return names
}

// findReader returns the format of that name, or nil for "".
func findReader(name string) (*reader, error) {
	if name == "" {
		return nil, nil
	}
	for index := range readers {
		if strings.EqualFold(readers[index].name, name) {
			return &readers[index], nil
		}
	}
	return nil, fmt.Errorf("there is no input format %q; --input takes %s", name, strings.Join(Inputs(), ", "))
}

func zipped(open func(*archive.Archive, format.Options) (trace.Source, error)) func(*input) (trace.Source, error) {
	return func(in *input) (trace.Source, error) {
		zip, err := in.openZip()
		if err != nil {
			return nil, err
		}
		return open(zip, in.opts.forReader())
	}
}

func openVCD(in *input) (trace.Source, error) { return vcd.Open(in.stream, in.opts.forReader()) }

func openRaw(in *input) (trace.Source, error) {
	return raw.Open(in.stream, in.opts.UnitSize, in.opts.forReader())
}

func openLibsigrok(in *input) (trace.Source, error) {
	if in.path == "" && libsigrok.Available() {
		return nil, errors.New("libsigrok reads neither pipes nor compressed files; give it the plain file")
	}
	return libsigrok.OpenFile(in.path, in.opts.SampleRate)
}

func (in *input) openFolder(*reader) (trace.Source, error) {
	return nil, errors.New("it is a folder; give a capture file")
}
