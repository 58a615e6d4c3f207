package capture

import (
	"errors"
	"fmt"

	"github.com/ccbdecode/ccbdecode/capture/internal/archive"
	"github.com/ccbdecode/ccbdecode/capture/libsigrok"
	"github.com/ccbdecode/ccbdecode/capture/trace"
)

// recognise opens the input in the format that its content shows.
func (in *input) recognise() (trace.Source, error) {
	if archive.Sniff(in.head) {
		return in.recogniseZip()
	}
	for _, r := range readers {
		if r.sniff != nil && r.sniff(in.head) {
			return r.open(in)
		}
	}
	return in.openUnrecognised()
}

func (in *input) recogniseZip() (trace.Source, error) {
	zip, err := in.openZip()
	if err != nil {
		return nil, err
	}
	for _, r := range readers {
		if r.sniffZip != nil && r.sniffZip(zip) {
			return r.open(in)
		}
	}
	return nil, errors.New("it is a zip, but not a sigrok .sr, Saleae .sal or DSView .dsl file; unpack it and give the capture inside, or save a spreadsheet as CSV")
}

// openUnrecognised gives libsigrok a turn at what none of our readers knows.
func (in *input) openUnrecognised() (trace.Source, error) {
	const message = "it is not a capture in a known format; export it as VCD, as CSV or as a sigrok .sr file, " +
		"or for raw samples give --input binary and --sample-rate"
	switch {
	case !libsigrok.Available():
		return nil, fmt.Errorf("%s\n%w", message, libsigrok.ErrUnavailable)
	case in.path == "":
		return nil, errors.New(message + "\nLogicPort, ChronoVu and Trace32 captures are read from plain files only")
	}
	source, err := openLibsigrok(in)
	if errors.Is(err, libsigrok.ErrNotRecognised) {
		return nil, errors.New(message)
	}
	return source, err
}
