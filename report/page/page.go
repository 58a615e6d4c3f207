// Package page writes a capture's report as one HTML file that works offline.
package page

import (
	"errors"
	"io"

	"github.com/ccbdecode/ccbdecode/decode"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/panel"
	"github.com/ccbdecode/ccbdecode/report"
)

// Page gathers the events of one capture.
type Page struct{}

// New returns an empty page.
func New() *Page { return &Page{} }

// Add takes the next event.
func (p *Page) Add(decode.Event) {}

// Write writes the page.
func (p *Page) Write(io.Writer, report.Checked, map[*chip.Chip]*panel.Panel) error {
	return errors.New("the HTML report is not written yet")
}
