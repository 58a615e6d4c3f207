package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/ccbdecode/ccbdecode/decode"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/internal/words"
	"github.com/ccbdecode/ccbdecode/report"
)

func timelineCommand() *cli.Command {
	return &cli.Command{
		Name: "timeline", ArgsUsage: "FILE", Usage: "list only what changed: display, modes, keys, tuning and volume",
		Flags: readingFlags(outputFlags(textAndJSON...), windowFlags()), Action: action(timeline, textAndJSON...),
	}
}

func timeline(j *job) error {
	j.showNeighbours()
	return j.print(func(p *report.Printer) error {
		r, err := j.readOne()
		if err != nil {
			return err
		}
		p.SetMarkings(r.chipNames...)
		streamListing(r, p, func(event decode.Event) { p.Change(event, j.from, j.to) })
		result, err := j.finish(r)
		for _, c := range result.Chips {
			if c.Chip.Keys != nil && c.Reads > 0 && !c.Final.KeysKnown && err == nil {
				err = p.Flush()
				complain(errors.New("note: the keys are unknown, as no DO line was found; if it was captured, give --do"))
			}
			if err == nil {
				err = noteLookalikes(p, c)
			}
		}
		return cmp.Or(err, noteAssumptions(p, result))
	})
}

// noteLookalikes says, after a listing, that its values rest on a chip which the wire cannot tell from others.
func noteLookalikes(p *report.Printer, c decode.ChipResult) error {
	if !c.Detected || len(c.AlsoFit) == 0 || slices.Contains(chip.Builtin(), c.Chip) {
		return nil
	}
	var titles []string
	for _, other := range c.AlsoFit {
		titles = append(titles, other.Title())
	}
	err := p.Flush()
	complain(fmt.Errorf("note: the frames for %s would also fit %s; name the chip with --chip", c.Chip.Title(), words.List(titles, "or")))
	return err
}
