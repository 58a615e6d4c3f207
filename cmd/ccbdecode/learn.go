package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/urfave/cli/v2"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/internal/learn"
	"github.com/ccbdecode/ccbdecode/internal/words"
	"github.com/ccbdecode/ccbdecode/report"
)

func learnCommand() *cli.Command {
	labels := listFlag("", "labels", "what the glass showed: a CSV `FILE` of time,text; repeat it for each capture, in their order")
	return &cli.Command{
		Name: "learn", ArgsUsage: "FILE...", Usage: "write a panel file from digits that count, or from labels; --panel adds to one",
		Flags: readingFlags(outputFlags(report.Text), []cli.Flag{labels}), Action: action(panelLearn, report.Text),
	}
}

func panelLearn(j *job) error {
	names, err := j.inputs()
	if err != nil {
		return err
	}
	var labels [][]learn.Label
	if err := values(j.settings, "labels", &labels, learn.LoadLabels); err != nil {
		return err
	}
	if len(labels) > len(names) {
		return fmt.Errorf("%s of labels for %s; give at most one for each", words.Count(len(labels), "file"), words.Count(len(names), "capture"))
	}
	labels = append(labels, make([][]learn.Label, len(names)-len(labels))...)
	out, err := j.create("output")
	if err != nil {
		return err
	}
	learners := map[driverKey]*learn.Learner{}
	var first decode.ChipResult
	for i, name := range names {
		of, err := j.learnFrom(name, labels[i], learners)
		if err != nil {
			return err
		}
		if i == 0 {
			first = of
		} else if keyOf(of.Chip, of.Device) != keyOf(first.Chip, first.Device) {
			return fmt.Errorf("%s is of %s, but %s of %s; a panel hangs on one chip, which --chip names",
				title(names[0]), first.Chip.Title(), title(name), of.Chip.Title())
		}
	}
	base, err := learn.NewBase(first.Chip, cmp.Or(first.Final.Layout, first.Chip.Layouts[0]), j.text("panel"))
	if err != nil {
		return err
	}
	learned, err := learners[keyOf(first.Chip, first.Device)].Learn(base)
	if err != nil {
		return err
	}
	return writeLearned(out, learned)
}

// driverKey tells a bus's segment drivers apart, from capture to capture.
type driverKey struct {
	chip   string
	device decode.Device
}

func keyOf(c *chip.Chip, device decode.Device) driverKey { return driverKey{c.Name, device} }

// learnFrom reads a capture into a learner for each segment driver, and returns the one that the panel hangs on.
func (j *job) learnFrom(name string, labels []learn.Label, learners map[driverKey]*learn.Learner) (decode.ChipResult, error) {
	r, err := j.read(name)
	if err != nil {
		return decode.ChipResult{}, err
	}
	if len(labels) > 0 && r.source.Info().OrderOnly {
		return decode.ChipResult{}, errors.Join(about(name, errors.New("labels go by times, and a log has none")), r.source.Close())
	}
	begun := map[driverKey]bool{}
	learnerOf := func(c *chip.Chip, device decode.Device) *learn.Learner {
		key := keyOf(c, device)
		if !begun[key] {
			begun[key] = true
			learners[key] = cmp.Or(learners[key], &learn.Learner{})
			learners[key].BeginCapture(labels)
		}
		return learners[key]
	}
	for event, err := range r.Events() {
		if err != nil {
			break // The result has it.
		}
		if update, ok := event.(*decode.Update); ok && update.After.Chip.Kind == chip.SegmentDriver {
			learnerOf(update.After.Chip, update.After.Device).Add(rowOf(update))
		}
	}
	result, err := r.finish()
	if err != nil {
		return decode.ChipResult{}, err
	}
	of, err := j.panelChip(result)
	if err == nil {
		learnerOf(of.Chip, of.Device).EndCapture(result.End)
	}
	return of, err
}

func rowOf(u *decode.Update) learn.Row {
	// A time that was printed to the microsecond may lie just before a pin's change.
	row := learn.Row{Start: min(u.Start, u.After.Time-trace.Microsecond), Time: u.After.Time}
	if !u.Cut && !u.After.Suspect {
		row.Glass = u.After.Glass()
	}
	return row
}

// writeLearned writes the file, and its summary wherever the file does not go.
func writeLearned(out *output, learned learn.Result) error {
	if _, err := io.WriteString(out, learned.Panel); err != nil {
		return err
	}
	if err := out.commit(); err != nil {
		return err
	}
	progress.hide()
	stream := os.Stdout
	if out.file == nil {
		stream = os.Stderr
	}
	_, err := io.WriteString(newOutput(stream, nil, report.Text), forTerminal(learned.Summary))
	return err
}
