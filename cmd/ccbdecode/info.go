package main

import (
	"cmp"

	"github.com/urfave/cli/v2"

	"github.com/ccbdecode/ccbdecode/decode"
	"github.com/ccbdecode/ccbdecode/report"
)

func infoCommand() *cli.Command {
	return &cli.Command{
		Name: "info", ArgsUsage: "FILE", Usage: "describe any capture: format, rate, length and channels",
		Flags: readingFlags(outputFlags(textAndJSON...)), Action: action(info, textAndJSON...),
	}
}

func info(j *job) error {
	name, err := j.input()
	if err != nil {
		return err
	}
	return j.print(func(p *report.Printer) error {
		source, err := j.open(name)
		if err != nil {
			return err
		}
		description, err := decode.Describe(source, j.decode)
		if description != nil {
			p.Info(name, description)
		}
		return cmp.Or(about(name, err), source.Close())
	})
}
