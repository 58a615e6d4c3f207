package main

import (
	"errors"

	"github.com/urfave/cli/v2"

	"github.com/ccbdecode/ccbdecode/decode"
	"github.com/ccbdecode/ccbdecode/report"
)

func timelineCommand() *cli.Command {
	return &cli.Command{
		Name: "timeline", ArgsUsage: "FILE", Usage: "list only what changed: display, modes and keys",
		Flags: readingFlags(outputFlags(textAndJSON...), windowFlags()), Action: action(timeline, textAndJSON...),
	}
}

func timeline(j *job) error {
	return j.print(func(p *report.Printer) error {
		r, err := j.readOne()
		if err != nil {
			return err
		}
		stream(r, p, func(event decode.Event) { p.Change(event, j.from, j.to) })
		result, err := j.finish(r)
		for _, c := range result.Chips {
			if c.Reads > 0 && !c.Final.KeysKnown && err == nil {
				err = p.Flush()
				complain(errors.New("note: the keys are unknown, as no DO line was found; if it was captured, give --do"))
			}
		}
		return err
	})
}
