package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/ccbdecode/ccbdecode/capture"
	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/panel"
)

const standardInput = "-"

// inputs returns the captures to read: the files, or else the device.
func (j *job) inputs() ([]string, error) {
	device := j.text("device")
	switch {
	case device != "" && len(j.args) > 0 && j.fromFlag("device"):
		return nil, errors.New("give a file or --device, not both")
	case device != "" && len(j.args) == 0:
		return []string{device}, nil
	case len(j.args) == 0:
		return nil, fmt.Errorf("give a capture file, - for standard input, or --device; see `%s --help`", j.ctx.Command.HelpName)
	case j.fromFlag("duration"):
		return nil, errors.New("--duration goes with --device; to narrow a file's listing, use --from and --to")
	case len(j.args) > 1 && j.text("save") != "":
		return nil, errors.New("--save keeps one capture, and there are several")
	}
	if first := slices.Index(j.args, standardInput); first >= 0 && slices.Contains(j.args[first+1:], standardInput) {
		return nil, errors.New("standard input can be read only once")
	}
	return j.args, nil
}

// input returns the one capture that the command reads.
func (j *job) input() (string, error) {
	names, err := j.inputs()
	if err != nil {
		return "", err
	}
	if len(names) > 1 {
		return "", j.tooManyFiles()
	}
	return names[0], nil
}

func (j *job) tooManyFiles() error {
	if _, err := os.Stat(j.args[0]); err != nil && j.ctx.Command.Name == j.ctx.App.Name {
		return fmt.Errorf("%q is neither a command nor a file. %s", j.args[0], cmp.Or(cli.SuggestCommand(j.ctx.App.Commands, j.args[0]), "See `ccbdecode --help`."))
	}
	return fmt.Errorf("`%s` reads one capture, and %d were given; `ccbdecode check` takes many", j.ctx.Command.HelpName, len(j.args))
}

// open opens one of the inputs. The caller closes it.
func (j *job) open(name string) (source trace.Source, err error) {
	options := j.capture
	options.Progress = progress.track()
	switch {
	case len(j.args) == 0:
		source, err = j.openDevice(name)
	case name == standardInput:
		source, err = capture.NewReader(os.Stdin, title(name), options)
	default:
		source, err = capture.Open(name, options)
	}
	if err != nil {
		return nil, err
	}
	if path := j.text("save"); path != "" {
		saving, err := capture.Save(source, path)
		if err != nil {
			return nil, errors.Join(err, source.Close())
		}
		source = saving
	}
	if stopper, isLive := source.(trace.Stopper); isLive {
		stopOnInterrupt(stopper)
	}
	return source, nil
}

// title is what messages call an input.
func title(name string) string {
	if name == standardInput {
		return "standard input"
	}
	return name
}

// reading is a capture being decoded.
type reading struct {
	*decode.Decoder
	name   string
	source trace.Source
	// chipNames are the user's names for chips, from --chip and the panel.
	chipNames []string
}

func (j *job) read(name string) (*reading, error) {
	source, err := j.open(name)
	if err != nil {
		return nil, err
	}
	decoder, err := decode.New(source, j.decode)
	if err := cmp.Or(err, j.checkPlaces(source.Info())); err != nil {
		return nil, errors.Join(about(name, err), source.Close())
	}
	chipNames := j.items("chip")
	if j.panel != nil {
		marking, _, _ := strings.Cut(j.panel.Chip, "@")
		chipNames = append(chipNames, marking)
	}
	return &reading{decoder, name, source, chipNames}, nil
}

// readOne starts on the one capture that the command reads.
func (j *job) readOne() (*reading, error) {
	name, err := j.input()
	if err != nil {
		return nil, err
	}
	return j.read(name)
}

// finish closes the capture, and returns its result and what went wrong with it.
func (r *reading) finish() (*decode.Result, error) {
	result := r.Result()
	r.mark(result)
	return result, cmp.Or(about(r.name, result.Err), r.source.Close())
}

// mark gives a result's chips the user's names for them.
func (r *reading) mark(result *decode.Result) {
	for i, c := range result.Chips {
		if at := slices.IndexFunc(r.chipNames, c.Chip.IsCalled); at >= 0 {
			result.Chips[i].Marking = r.chipNames[at]
		}
	}
}

// about puts an input's name before an error, unless its reader has done so.
func about(name string, err error) error {
	if prefix := title(name) + ":"; err != nil && !strings.HasPrefix(err.Error(), title(name)) {
		return fmt.Errorf("%s %w", prefix, err)
	}
	return err
}

// panels ties the panel, if there is one, to its chip among a result's.
func (j *job) panels(result *decode.Result) (map[*chip.Chip]*panel.Panel, error) {
	if j.panel == nil || len(result.Chips) == 0 {
		return nil, nil
	}
	picked, err := j.panel.PickDevice(result.Chips)
	if err != nil {
		return nil, err
	}
	return map[*chip.Chip]*panel.Panel{result.Chips[picked].Chip: j.panel}, nil
}

// finish is reading.finish that also sees that the panel fits.
func (j *job) finish(r *reading) (*decode.Result, error) {
	result, err := r.finish()
	_, misfit := j.panels(result)
	return result, cmp.Or(err, misfit)
}
