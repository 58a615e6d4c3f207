package report

import (
	"fmt"
	"strconv"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode"
	"github.com/ccbdecode/ccbdecode/internal/words"
	"github.com/ccbdecode/ccbdecode/report/internal/phrase"
)

type infoJSON struct {
	Format           string           `json:"format"`
	SampleRate       *trace.Frequency `json:"sample_rate_hz"`
	Start            *nanoseconds     `json:"start_ns"`
	Duration         *nanoseconds     `json:"duration_ns"`
	Resolution       *nanoseconds     `json:"resolution_ns"`
	ResolutionOrigin trace.Origin     `json:"resolution_origin,omitempty"`
	Channels         []channelJSON    `json:"channels"`
	Notes            []string         `json:"notes"`
}

type channelJSON struct {
	Index int    `json:"index"`
	Name  string `json:"name"`
	Edges int64  `json:"edges"`
	Role  string `json:"role"`
}

// Info prints the description of a capture.
func (p *Printer) Info(file string, d *decode.Description) {
	info, timed := d.Info, !d.Info.Untimed
	channels := make([]channelJSON, len(info.Channels))
	for i, channel := range info.Channels {
		channels[i] = channelJSON{Index: i, Name: channel.Name, Edges: d.Edges[i]}
	}
	for _, channel := range d.Channels {
		channels[channel.Index].Role = channel.Line.String()
	}
	notes := info.Notes
	if d.NoBus != nil {
		notes = append(notes[:len(notes):len(notes)], d.NoBus.Error())
	}
	if p.options.Format == JSON {
		encode(p, infoJSON{
			info.Format, nullUnless(info.SampleRate > 0, info.SampleRate), nullUnless(timed, nanoseconds(d.Start)),
			nullUnless(timed, nanoseconds(d.End-d.Start)), nullUnless(timed, resolutionOf(info)),
			info.Resolution.Origin, channels, list(notes),
		})
		return
	}
	p.text.Heading(file)
	p.text.Facts(infoFacts(d))
	for _, channel := range d.Channels {
		if channel.FoundBy == decode.ByName {
			channels[channel.Index].Role += " (by its name only)"
		}
	}
	rows := make([][]string, len(channels))
	for i, c := range channels {
		rows[i] = []string{strconv.Itoa(c.Index), p.text.Clean(c.Name), strconv.FormatInt(c.Edges, 10), c.Role}
	}
	p.text.Write("\n")
	p.text.Table("rlrl", []string{"index", "channel", "edges", "role"}, rows)
	for i, note := range notes {
		if i == 0 {
			p.text.Write("\n")
		}
		p.text.Message("note: ", note)
	}
}

func infoFacts(d *decode.Description) []phrase.Fact {
	info := d.Info
	if info.Untimed {
		return []phrase.Fact{
			{Name: "format", Text: info.Format},
			{Name: "rate", Text: "not stated; decoding needs --sample-rate"},
			{Name: "length", Text: words.Count(int((d.End-d.Start)/trace.Nanosecond), "sample")},
		}
	}
	rate := "not stated"
	if info.SampleRate > 0 {
		rate = info.SampleRate.String()
	} else if info.Resolution.Origin == trace.OriginGrid {
		rate += fmt.Sprintf("; the times suggest %s", trace.Frequency(1/info.Resolution.Period.Seconds()))
	}
	return []phrase.Fact{
		{Name: "format", Text: info.Format},
		{Name: "rate", Text: rate},
		{Name: "resolution", Text: phrase.Resolution(info)},
		{Name: "length", Text: fmt.Sprintf("%s, from %s to %s", d.End-d.Start, words.Instant(d.Start), words.Instant(d.End))},
	}
}
