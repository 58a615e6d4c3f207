package main

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/ccbdecode/ccbdecode/capture"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/rule"
)

func completionCommand() *cli.Command {
	return &cli.Command{Name: "completion", ArgsUsage: "bash|zsh|fish", Usage: "print a shell's completion script", Action: completion}
}

func manCommand() *cli.Command {
	return &cli.Command{Name: "man", Usage: "print the man page", Hidden: true, Action: func(ctx *cli.Context) error {
		page, err := ctx.App.ToManWithSection(1)
		if err == nil {
			_, err = io.WriteString(ctx.App.Writer, page)
		}
		return err
	}}
}

func completion(ctx *cli.Context) (err error) {
	var script string
	switch ctx.Args().First() {
	case "bash":
		script = bashCompletion(ctx.App)
	case "zsh":
		script = "#compdef ccbdecode\nautoload -U +X bashcompinit && bashcompinit\n" + bashCompletion(ctx.App)
	case "fish":
		if script, err = ctx.App.ToFishCompletion(); err != nil {
			return err
		}
		// The library's script turns files off, and every command here takes one.
		script += "complete -c ccbdecode -F\n"
	default:
		return errors.New("name the shell: bash, zsh or fish")
	}
	_, err = io.WriteString(ctx.App.Writer, script)
	return err
}

const bashTemplate = `_ccbdecode() {
    local word=${COMP_WORDS[COMP_CWORD]} choices=
    case ${COMP_WORDS[COMP_CWORD-1]} in
    --chip|chips) choices='%s' ;;
    --allow|--deny|explain) choices='%s' ;;
    --input) choices='%s' ;;
    --format) choices='%s' ;;
    panel) choices=init ;;
    completion) choices='bash zsh fish' ;;
    esac
    if [[ $word == -* ]]; then
        case ${COMP_WORDS[1]} in
%s        esac
    elif [[ $COMP_CWORD == 1 ]]; then
        choices='%s'
    fi
    COMPREPLY=($(compgen -W "$choices" -- "$word"))
}
complete -o default -F _ccbdecode ccbdecode
`

func bashCompletion(app *cli.App) string {
	var chips, rules, formats, commands []string
	for _, c := range chip.Builtin() {
		chips = append(append(chips, c.Name), c.Aliases...)
	}
	for _, r := range rule.All() {
		rules = append(rules, string(r.Name))
	}
	for _, format := range everyFormat {
		formats = append(formats, string(format))
	}
	var cases strings.Builder
	offer := func(pattern string, flags []cli.Flag) {
		names := make([]string, len(flags))
		for i, flag := range flags {
			names[i] = "--" + flag.Names()[0]
		}
		fmt.Fprintf(&cases, "        %s) choices='%s' ;;\n", pattern, strings.Join(names, " "))
	}
	for _, command := range app.VisibleCommands() {
		if commands = append(commands, command.Name); command.Name == "panel" {
			offer(command.Name, command.Subcommands[0].Flags)
		} else {
			offer(command.Name, command.Flags)
		}
	}
	offer("*", app.Flags)
	join := func(names []string) string { return strings.Join(names, " ") }
	return fmt.Sprintf(bashTemplate, join(chips), join(rules), join(capture.Inputs()), join(formats), cases.String(), join(commands))
}
