package main

import (
	"errors"

	"github.com/urfave/cli/v2"

	"github.com/ccbdecode/ccbdecode/report"
	"github.com/ccbdecode/ccbdecode/report/diff"
)

func diffCommand() *cli.Command {
	return &cli.Command{
		Name: "diff", ArgsUsage: "A B", Usage: "compare what two captures did",
		Flags: readingFlags(outputFlags(textAndJSON...)), Action: action(compare, textAndJSON...),
	}
}

func compare(j *job) error {
	if len(j.args) != 2 {
		return errors.New("give the two capture files to compare")
	}
	if _, err := j.inputs(); err != nil {
		return err
	}
	out, err := j.create("output")
	if err != nil {
		return err
	}
	j.showNeighbours()
	var inputs [2]diff.Input
	var readings [2]*reading
	for i, name := range j.args {
		r, err := j.read(name)
		if err != nil {
			return err
		}
		defer r.source.Close()
		readings[i] = r
		inputs[i] = diff.Input{Name: title(name), Decoder: r.Decoder}
	}
	comparison, err := diff.Compare(inputs[0], inputs[1], j.panel)
	if err != nil {
		return err
	}
	for _, r := range readings {
		r.mark(r.Result())
	}
	if j.format == report.JSON {
		err = comparison.WriteJSON(out)
	} else {
		err = comparison.WriteText(out, j.style(out, j.format))
	}
	if err != nil {
		return err
	}
	if err := out.commit(); err != nil || !comparison.Differs() {
		return err
	}
	return exitFound
}
