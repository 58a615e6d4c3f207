// Package dsl reads DSView's logic captures, versions 2 and 3: a zip of an INI
// header and, for each channel, numbered blocks of one bit a sample.
package dsl

import (
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/ccbdecode/ccbdecode/capture/internal/archive"
	"github.com/ccbdecode/ccbdecode/capture/internal/format"
	"github.com/ccbdecode/ccbdecode/capture/internal/ini"
	"github.com/ccbdecode/ccbdecode/capture/internal/merge"
	"github.com/ccbdecode/ccbdecode/capture/trace"
)

// Format is the name in trace.Info.
const Format = "dsview-dsl"

const (
	headerMember = "header"
	advice       = "export the capture from DSView as CSV or VCD"
)

// Sniff reports whether a zip is from DSView.
func Sniff(zip *archive.Archive) bool { return zip.Has(headerMember) }

type header struct {
	rate            trace.Frequency
	samples, blocks uint64
	probes          []ini.Entry
}

// Open reads the header and returns the source of the changes.
func Open(zip *archive.Archive, opts format.Options) (trace.Source, error) {
	text, err := zip.ReadAll(headerMember, ini.MaxSize)
	if err != nil {
		return nil, err
	}
	head, err := parseHeader(text, opts.SampleRate)
	if err != nil {
		return nil, fmt.Errorf("member %q: %w", headerMember, err)
	}
	planes, err := findPlanes(zip, head)
	if err != nil {
		return nil, err
	}
	info := trace.Info{Format: Format}
	info.Untimed = !opts.SetRate(&info, head.rate)
	// A part saved between cursors still has the whole capture's header.
	samples := min(head.samples, 8*min(planes[0].Size(), math.MaxUint64/8))
	if head.samples-samples >= 64 {
		info.Notes = append(info.Notes, fmt.Sprintf("the file holds %d of its capture's %d samples, as when a part was saved; times count from the first of them", samples, head.samples))
	}
	clock := format.NewClock(info.SampleRate)
	if !clock.Holds(samples) {
		return nil, format.ErrTooLong
	}
	var parts []merge.Part
	for lane, series := range planes {
		series.Expect()
		info.Channels = append(info.Channels, trace.Channel{Name: head.probes[lane].Value, Lane: lane})
		parts = append(parts, merge.NewLine(lane, newPlane(series.Open(), samples, clock).step))
	}
	return merge.New(func() trace.Info { return info }, parts), nil
}

func parseHeader(text []byte, userRate trace.Frequency) (head header, err error) {
	if version := ini.Read(text, "version")["version"]; version != "2" && version != "3" {
		return head, fmt.Errorf("only versions 2 and 3 of DSView's format can be read, not %.20q; %s", version, advice)
	}
	section := ini.Read(text, "header")
	if mode, stated := section["device mode"]; stated && mode != "0" {
		return head, errors.New("only captures in logic analyzer mode can be read; export this one from DSView as CSV")
	}
	if head.probes = section.Numbered("probe"); len(head.probes) == 0 || len(head.probes) > trace.MaxLanes {
		return head, fmt.Errorf("it names %d channels, and from 1 to %d can be read; %s", len(head.probes), trace.MaxLanes, advice)
	}
	if head.samples, err = section.Number("total samples", 1, math.MaxInt64); err != nil {
		return head, err
	}
	if head.blocks, err = section.Number("total blocks", 1, math.MaxInt32); err != nil {
		return head, err
	}
	head.rate, err = section.SampleRate(userRate)
	return head, err
}

func folder(channel int) string { return "L-" + strconv.Itoa(channel) + "/" }

// findPlanes returns each probe's blocks. Like DSView, it pairs probes and folders
// in order, so a probe's number need not be its folder's.
func findPlanes(zip *archive.Archive, head header) ([]archive.Series, error) {
	var planes []archive.Series
	for channel := range trace.MaxLanes {
		series := zip.Numbered(folder(channel), 0)
		switch count := len(series.Members); {
		case series.Gap != nil:
			return nil, series.Gap
		case count == 0:
			continue
		case uint64(count) < head.blocks:
			return nil, archive.Missing(folder(channel) + strconv.Itoa(count))
		case series.Size() == 0, len(planes) > 0 && series.Size() != planes[0].Size():
			return nil, series.Members[count-1].Errorf("this channel is empty or not as long as the others, so the file is damaged; save it again")
		}
		planes = append(planes, series)
	}
	if len(planes) == len(head.probes) {
		return planes, nil
	}
	for _, probe := range head.probes {
		if name := folder(probe.Number) + "0"; !zip.Has(name) {
			return nil, archive.Missing(name)
		}
	}
	return nil, fmt.Errorf("member %q names %d channels, but the file holds %d; %s", headerMember, len(head.probes), len(planes), advice)
}
