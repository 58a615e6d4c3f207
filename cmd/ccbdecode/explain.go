package main

import (
	"github.com/urfave/cli/v2"

	"github.com/ccbdecode/ccbdecode/decode/rule"
	"github.com/ccbdecode/ccbdecode/report"
)

func explainCommand() *cli.Command {
	return &cli.Command{
		Name: "explain", ArgsUsage: "[RULE]", Usage: "list the rules, or explain one",
		Flags: outputFlags(textAndJSON...), Action: action(explain, textAndJSON...),
	}
}

func explain(j *job) error {
	return j.print(func(p *report.Printer) error {
		if len(j.args) == 0 {
			p.Rules()
		}
		for _, text := range j.args {
			name, err := rule.Parse(text)
			if err != nil {
				return err
			}
			p.Rule(name.Rule())
		}
		return nil
	})
}
