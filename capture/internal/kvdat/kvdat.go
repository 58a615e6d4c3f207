// Package kvdat reads the files of Kingst VIS 3.6: XML settings, a header, and
// then for each channel the numbers of the samples at which it flips.
package kvdat

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/ccbdecode/ccbdecode/capture/internal/fields"
	"github.com/ccbdecode/ccbdecode/capture/internal/format"
	"github.com/ccbdecode/ccbdecode/capture/internal/merge"
	"github.com/ccbdecode/ccbdecode/capture/trace"
)

// Format is the name in trace.Info.
const Format = "kingst-kvdat"

const (
	magic        = "kvdat\x00\x00\x00"
	blockMagic   = 0x442323
	positionSize = 5
	maxSettings  = 1 << 20
	advice       = "export the capture from Kingst VIS as CSV"
)

// Sniff reports whether a file that starts with head is from Kingst VIS.
func Sniff(head []byte) bool {
	head = bytes.TrimLeft(head, "\ufeff \t\r\n")
	return bytes.HasPrefix(head, []byte("<")) && bytes.Contains(head, []byte("<settings>")) && bytes.Contains(head, []byte("<global>"))
}

// File is the bytes of a capture, such as an io.SectionReader.
type File interface {
	io.ReaderAt
	Size() int64
}

type capture struct {
	file File
	// depth is the number of samples, and trigger the one at time 0.
	depth, trigger uint64
	clock          format.Clock
}

// Open finds each channel's block and returns the source of their changes.
func Open(file File, opts format.Options) (trace.Source, error) {
	head, err := io.ReadAll(io.NewSectionReader(file, 0, maxSettings))
	if err != nil {
		return nil, err
	}
	settings, _, found := bytes.Cut(head, []byte(magic))
	if !found {
		return nil, fmt.Errorf("no Kingst samples start within its first %d MiB, so it is cut short or holds settings only; save the data as .kvdat, or %s", maxSettings>>20, advice)
	}
	info := trace.Info{Format: Format}
	c := &capture{file: file}
	offset, err := c.readHeader(int64(len(settings)+len(magic)), opts, &info)
	if err != nil {
		return nil, err
	}
	names := channelNames(settings)
	var parts []merge.Part
	for offset < file.Size() {
		if len(parts) == trace.MaxLanes {
			return nil, fmt.Errorf("offset %d: more than %d channels cannot be read; %s", offset, trace.MaxLanes, advice)
		}
		b, err := c.openBlock(offset)
		if err != nil {
			return nil, err
		}
		number := strconv.FormatUint(b.channel, 10)
		info.Channels = append(info.Channels, trace.Channel{Name: cmp.Or(names[number], "CH"+number), Lane: len(parts)})
		parts, offset = append(parts, merge.NewLine(len(parts), b.step)), b.end
	}
	if len(parts) == 0 || c.depth == 0 {
		return nil, errors.New("the file holds no samples; capture again")
	}
	return merge.New(func() trace.Info { return info }, parts), nil
}

func (c *capture) readerOf(from, to int64) *fields.Reader {
	return fields.NewReader(io.NewSectionReader(c.file, from, to-from), from, "", advice)
}

// readHeader returns the offset of the first block.
func (c *capture) readHeader(offset int64, opts format.Options, info *trace.Info) (int64, error) {
	const size = 4 * 8
	r := c.readerOf(offset, offset+size)
	c.depth = r.Uint(8)
	rate := trace.Frequency(r.Uint(8))
	if rate > 1000*trace.Gigahertz && opts.SampleRate == 0 {
		r.Failf("the sample rate makes no sense")
	}
	c.trigger = r.Uint(8)
	r.Uint(8) // the device's number of channels, not the file's
	info.Untimed = !opts.SetRate(info, rate)
	if c.clock = format.NewClock(info.SampleRate); r.Err() == nil && !c.clock.Holds(max(c.depth, c.trigger)) {
		return 0, format.ErrTooLong
	}
	return offset + size, r.Err()
}

func (c *capture) time(sample uint64) trace.Time {
	return c.clock.Time(sample) - c.clock.Time(c.trigger)
}

// channelNames returns the user's names by channel number. Those before any
// fault in the XML are kept, as the samples do not depend on it.
func channelNames(settings []byte) map[string]string {
	names := map[string]string{}
	decoder := xml.NewDecoder(bytes.NewReader(settings))
	number, isName := "", false
	for {
		token, err := decoder.RawToken()
		if err != nil {
			return names
		}
		switch token := token.(type) {
		case xml.StartElement:
			number, isName = strings.CutPrefix(token.Name.Local, "chnShowName")
		case xml.CharData:
			if isName {
				names[number] = strings.TrimSpace(string(token))
			}
		case xml.EndElement:
			isName = false
		}
	}
}
