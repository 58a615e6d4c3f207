//go:build libsigrok && cgo

package libsigrok

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
)

const (
	logicPortMagic = "Version\x11"
	// The module holds the whole file, which the analyzer's memory keeps small.
	maxLogicPortBytes = 4 << 20
	maxLogicPortWires = 34
	// maxLogicPortSamples take the module some minutes to spell out.
	maxLogicPortSamples = 1 << 36
)

// checkLogicPort checks the counts that the library trusts with its memory and time.
func checkLogicPort(text string) error {
	lines := strings.Split(text, "\r\n")
	damaged := func(index int) error {
		return fmt.Errorf("line %d: a count of LogicPort wires, rows or samples is out of range, so the file is cut short or damaged; copy or save it again", index+1)
	}
	isTable := func(line string) bool { return strings.HasPrefix(line, "SampleData") }
	table := slices.IndexFunc(lines, isTable)
	if table < 0 || slices.ContainsFunc(lines[table+1:], isTable) || !strings.Contains(text, "\r\nNotesString/\x11") {
		return errors.New("the LogicPort project is cut short or holds no samples; capture and save it again")
	}
	var wires, rows int
	firstRow := table + 3 // After a brace and the wires' names.
	if _, err := fmt.Sscanf(lines[table], "SampleData\x11%d\x11%d", &wires, &rows); err != nil ||
		wires < 1 || wires > maxLogicPortWires || rows < 1 || rows > len(lines)-firstRow {
		return damaged(table)
	}
	var total uint64
	for index, row := range lines[firstRow:][:rows] {
		repeats, err := strconv.ParseUint(row[strings.LastIndexByte(row, ',')+1:], 10, 63)
		if total += repeats; err != nil || total > maxLogicPortSamples {
			return damaged(firstRow + index)
		}
	}
	return nil
}

func (w *worker) readLogicPort(file inputFile) error {
	if file.Size() > maxLogicPortBytes {
		return fmt.Errorf("the LogicPort project is larger than %d MiB, the most that can be read; export it as CSV", maxLogicPortBytes>>20)
	}
	text, err := io.ReadAll(file)
	if err != nil {
		return err
	}
	if err := checkLogicPort(string(text)); err != nil {
		return err
	}
	in, err := w.newInput("logicport", "LogicPort", 0)
	if err != nil {
		return err
	}
	// Freeing this module frees its channels twice in 0.5.2. A reset frees the samples.
	defer func() {
		in.detach()
		_ = in.reset() // It cannot fail.
	}()
	if err := in.send(text); err != nil {
		return err
	}
	return in.end()
}
