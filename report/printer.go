package report

import (
	"bufio"
	"encoding/json"
	"io"

	"github.com/ccbdecode/ccbdecode/decode"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/panel"
	"github.com/ccbdecode/ccbdecode/internal/safe"
	"github.com/ccbdecode/ccbdecode/report/internal/glass"
	"github.com/ccbdecode/ccbdecode/report/internal/phrase"
	"github.com/ccbdecode/ccbdecode/report/internal/terminal"
)

// Format is a form of output.
type Format string

// The formats. Only frames have CSV, and only states have SVG.
const (
	Text Format = "text"
	JSON Format = "json"
	CSV  Format = "csv"
	SVG  Format = "svg"
)

// Options say how to print.
type Options struct {
	// Format is Text if empty.
	Format Format
	// Color and ASCII say what the terminal can show. They bear on Text only.
	Color, ASCII bool
	// Panel, unless nil, reads the glass as text and names the keys.
	Panel *panel.Panel
}

// Printer writes reports. It buffers them, and [Printer.Flush] returns the
// first error in writing.
type Printer struct {
	options Options
	out     *bufio.Writer
	text    terminal.Writer
	json    *json.Encoder
	line    *jsonLine

	panels   map[*chip.Chip]*panel.Panel
	spelled  spellings
	timeline phrase.Timeline
	// headed is set once a listing's head or an earlier report has been printed.
	headed bool
	// lastTitle heads the latest of a timeline's lines.
	lastTitle string
	markings  []string
}

// NewPrinter returns a printer that writes to w.
func NewPrinter(w io.Writer, options Options) *Printer {
	p := &Printer{options: options, out: bufio.NewWriterSize(w, 1<<16), panels: map[*chip.Chip]*panel.Panel{}}
	p.text = terminal.Writer{Out: p.out, Colored: options.Color, ASCII: options.ASCII}
	p.timeline.Terse = options.Format == JSON
	p.json = safe.NewJSONEncoder(p.out)
	p.line = newJSONLine()
	p.spelled = spellings{map[*chip.Chip]spelledControl{}, map[*chip.Layout][]string{}}
	return p
}

// Flush writes what has been buffered.
func (p *Printer) Flush() error { return p.out.Flush() }

// Err returns the first error in writing so far, without flushing.
func (p *Printer) Err() error {
	_, err := p.out.Write(nil)
	return err
}

func encode[T any](p *Printer, object T) { _ = p.json.Encode(object) } // The writer keeps the error.

func (p *Printer) endLine() { _, _ = p.out.Write(p.line.finish()) }

// panelOf returns the panel if it hangs on that device, which it never does on a neighbour.
func (p *Printer) panelOf(c *chip.Chip, d decode.Device, isNeighbour bool) *panel.Panel {
	if p.options.Panel == nil || c == nil || isNeighbour || !p.options.Panel.MayHangOn(c, d) {
		return nil
	}
	if _, known := p.panels[c]; !known {
		p.panels[c] = nil
		if _, err := p.options.Panel.Pick([]*chip.Chip{c}); err == nil {
			p.panels[c] = p.options.Panel
		}
	}
	return p.panels[c]
}

func (p *Printer) glassStyle() glass.Style {
	return glass.Style{ASCII: p.options.ASCII, Color: p.options.Color}
}

// apart puts a blank line before every report but the first.
func (p *Printer) apart() {
	if p.headed {
		p.text.Write("\n")
	}
	p.headed = true
}
