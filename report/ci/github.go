package ci

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/ccbdecode/ccbdecode/internal/safe"
	"github.com/ccbdecode/ccbdecode/report"
)

// The escapes of a workflow command's message and of its properties, as in actions/toolkit.
var (
	githubData     = strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A")
	githubProperty = strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A", ":", "%3A", ",", "%2C")
)

// GitHub writes a workflow command for each finding, unresolved rule and unmet
// expectation, and a notice with each capture's verdict. Only what fails the
// build is an error. An expectation's annotation is on its own line of its file.
func GitHub(w io.Writer, checks []report.Checked) error {
	var out strings.Builder
	for _, c := range checks {
		for _, t := range casesOf(c) {
			if !t.worthTelling() {
				continue
			}
			a := annotation{level: "notice", file: c.File, title: t.name, message: plain(t.lines)}
			if t.status != failed {
				a.title += " (" + string(t.status) + ")"
			}
			if t.fails {
				a.level, a.message = "error", plain(t.lines, hints(c))
			} else if t.status == warned || t.status == unresolved {
				a.level = "warning"
			}
			if t.expectation != nil {
				a.file, a.line = t.expectation.File, t.expectation.Line
			}
			a.write(&out, c.File)
		}
		annotation{level: "notice", file: c.File, title: "verdict", message: plain([]string{verdict(c)}, hints(c), facts(c))}.write(&out, c.File)
	}
	_, err := io.WriteString(w, out.String())
	return err
}

type annotation struct {
	level, file, title, message string
	line                        int
}

// write names the capture in the message too, as a job's log shows nothing else.
func (a annotation) write(out *strings.Builder, capture string) {
	fmt.Fprintf(out, "::%s file=%s", a.level, githubProperty.Replace(safe.Text(filepath.ToSlash(filepath.Clean(a.file)))))
	if a.line > 0 {
		fmt.Fprintf(out, ",line=%d", a.line)
	}
	prefix := safe.Text(capture) + ": "
	message := prefix + strings.TrimPrefix(a.message, prefix)
	fmt.Fprintf(out, ",title=%s::%s\n", githubProperty.Replace(safe.Text(a.title)), githubData.Replace(message))
}
