// Command ccbdecode decodes and checks captures of Sanyo's CCB bus.
package main

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"strings"
	"syscall"

	"github.com/urfave/cli/v2"

	"github.com/ccbdecode/ccbdecode/capture/libsigrok"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/internal/atomicfile"
	"github.com/ccbdecode/ccbdecode/internal/safe"
	"github.com/ccbdecode/ccbdecode/internal/setting"
)

// exitStatus is an error that has been reported already.
type exitStatus int

// The exit statuses other than 0. The last two are the shell's for SIGINT and SIGPIPE.
const (
	exitFound       exitStatus = 1
	exitTrouble     exitStatus = 2
	exitInterrupted exitStatus = 130
	exitClosedPipe  exitStatus = 141
)

func (s exitStatus) Error() string { return fmt.Sprint("exit status ", int(s)) }

// version is set by the Makefile.
var version string

func main() {
	delayFirstCollection()
	os.Exit(run(os.Args))
}

// delayFirstCollection lets the heap grow to 16 MB instead of 4 before garbage is
// first collected, which most runs then never need.
func delayFirstCollection() {
	if os.Getenv("GOGC") != "" {
		return
	}
	usual := debug.SetGCPercent(400)
	runtime.AddCleanup(new(*int), func(percent int) { debug.SetGCPercent(percent) }, usual)
}

func run(args []string) int {
	go chip.Builtin() // They load while the capture is being opened.
	setting.SpellWith(spellAsFlag)
	watchSignals()
	defer atomicfile.DiscardAll()
	app := newApp()
	args, err := flagsFirst(app, args)
	if err == nil {
		err = app.Run(args)
	}
	if status, reported := errors.AsType[exitStatus](err); reported {
		return int(status)
	}
	switch {
	case err == nil:
		return 0
	case errors.Is(err, syscall.EPIPE):
		return int(exitClosedPipe)
	}
	complain(err)
	return int(exitTrouble)
}

func complain(err error) {
	message := forTerminal(spellArguments(err).Error())
	progress.hide()
	fmt.Fprintln(&safe.Log{Out: os.Stderr}, "ccbdecode: "+message)
}

// spellArguments spells out the line breaks of the arguments that an error
// quotes, so that only its own break the message into lines.
func spellArguments(err error) error {
	if err == nil {
		return nil
	}
	message := err.Error()
	for _, arg := range os.Args[1:] {
		if strings.HasPrefix(arg, "-") && strings.Contains(arg, "=") {
			_, arg, _ = strings.Cut(arg, "=")
		}
		if strings.Contains(arg, "\n") {
			message = strings.ReplaceAll(message, arg, safe.Text(arg))
		}
	}
	return spelledError{err, message}
}

type spelledError struct {
	cause   error
	message string
}

func (e spelledError) Error() string { return e.message }
func (e spelledError) Unwrap() error { return e.cause }

func newApp() *cli.App {
	cli.VersionFlag = &cli.BoolFlag{Name: "version", Usage: "print the version, and which build this is", DisableDefaultText: true}
	cli.VersionPrinter = func(ctx *cli.Context) { fmt.Fprintln(ctx.App.Writer, "ccbdecode", ctx.App.Version) }
	app := &cli.App{
		Name:  "ccbdecode",
		Usage: "decode and check captures of Sanyo's CCB bus",
		UsageText: "ccbdecode [flags] FILE           what a capture holds, on one screen\n" +
			"ccbdecode COMMAND [flags] FILE   flags may also follow the file; - is standard input",
		Description:               withExamples("Exit status: 0 done; 1 check found an error, or diff a difference; 2 the job could not be done.", ""),
		Version:                   describeBuild(),
		Flags:                     readingFlags(outputFlags(textAndJSON...), judgingFlags()),
		Action:                    action(overview, textAndJSON...),
		Commands:                  commands(),
		DisableSliceFlagSeparator: true,
		ExitErrHandler:            func(*cli.Context, error) {},
		OnUsageError:              usageError,
	}
	eachCommand(app.Commands, func(path string, c *cli.Command) {
		c.OnUsageError = usageError
		c.HideHelpCommand = true
		c.Description = withExamples(c.Description, path)
	})
	return app
}

func usageError(ctx *cli.Context, err error, _ bool) error {
	return fmt.Errorf("%w; see `%s --help`", err, ctx.Command.HelpName)
}

func describeBuild() string {
	name := version
	if info, ok := debug.ReadBuildInfo(); ok && name == "" {
		name = strings.Trim(info.Main.Version, "()")
	}
	if libsigrok.Available() {
		return name + ", with libsigrok " + libsigrok.Version()
	}
	return name + ", pure Go, without libsigrok"
}
