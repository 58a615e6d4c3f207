package vcd

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/ccbdecode/ccbdecode/capture/internal/format"
	"github.com/ccbdecode/ccbdecode/capture/internal/lines"
	"github.com/ccbdecode/ccbdecode/capture/trace"
)

func repeat(count int, pattern string) string {
	var text strings.Builder
	for i := range count {
		fmt.Fprintf(&text, pattern, i)
	}
	return text.String()
}

func TestBadFiles(t *testing.T) {
	body := func(text string) string { return dump(twoWires, text) } // It starts on line 5.
	for _, test := range []struct{ text, want string }{
		{"", "line 1: the file ends inside its header"},
		{"$timescale 1 ns $end\n$var wire 1 ! C", "line 2: the file ends inside its header"},
		{"$date today $end\nhello\n", `line 2: "hello" is not a keyword`},
		{"$timescale 1 parsec $end\n", `line 1: "1 parsec" is not a usable timescale`},
		{"$timescale 0 ns $end\n", `line 1: "0 ns" is not a usable timescale`},
		{dump("$timescale 1 us $end\n", ""), `line 2: the timescale "1 us" differs`},
		{dump("$timezero soon $end\n", ""), `line 2: $timezero "soon" is not a whole number`},
		{dump("$timezero 9000000000000000000 $end\n"+twoWires, ""), "the header's $timezero is more than 46 days"},
		{dump("$var real 64 ! volts $end\n", ""), "line 3: the header declares no wire"},
		{dump("$var wire 1 ! CL\n$var wire 1 # DI $end\n", ""), `line 3: "$var" has no $end before $var`},
		{dump("$var wire $end\n", ""), "line 2: a $var needs a kind, a size"},
		{dump("$var wire one ! CL $end\n", ""), `line 2: the size "one" of a $var`},
		{dump("$var port 1 <0 CL $end\n", ""), "line 2: this is an extended VCD"},
		{dump(twoWires+"$var wire 2 ! both $end\n", ""), `line 4: identifier "!" is declared with 1 and with 2 bits`},
		{twoWires + "$enddefinitions\n#0\n", `line 4: "#0" follows $enddefinitions`},

		{body("#10\n#9\n"), `line 6: time runs backwards: "#9" is 1 ns before`},
		{body("#1e3\n"), `line 5: "#1e3" is not a timestamp`},
		{body("#-1\n"), `line 5: "#-1" is not a timestamp`},
		{body("#4000000000000001\n"), "line 5: the capture is longer than 46 days"},
		{body("#0\n1?\n"), `line 6: a value is given to the identifier "?"`},
		{body("#0\n2!\n"), `line 6: "2!" is not a timestamp or a value change`},
		{body("#0\n\x1b[2J\n"), `line 6: "\x1b[2J" is not`},
		{body("#0\nb10 !\n"), `line 6: "10" is not a value for the 1-bit variable "CL"`},
		{body("#0\nr1.5 !\n"), `line 6: "r1.5" is not a value`},
		{body("#0\n") + body(""), "line 6: $timescale belongs in the header"},
		{body("#100\n#1"), `line 6: the file ends in the middle of "#1"`},
		{body("#0\n1"), "line 6: the file ends in a value without an identifier"},
		{body("#0\n$comment so\n"), "line 6: the file ends inside a $comment"},
		{dump(twoWires+"$var wire 1 !! CE $end\n", "1!"), `line 6: the file ends in "1!", which may be a longer identifier`},

		{dump("$var wire 65537 ! a $end\n", ""), "line 2: a variable has 65537 bits, and the most is 65536"},
		{dump(repeat(8, "$var wire 65536 %d a $end\n"), ""), "line 9: the variables have more than 500000 bits"},
		{dump(strings.Repeat("$var wire 1 ! a $end\n", 500_001), ""), "line 500002: more than 500000 variables"},
		{dump(repeat(257, "$scope module m%d $end\n"), ""), "line 258: scopes are nested more than 256 deep"},
		{dump("$var wire 65536 ! "+strings.Repeat("a", 2000)+" $end\n", ""), "the names of the header's 65536 bits would take more than 96 MiB"},
		{"$comment" + strings.Repeat(" "+strings.Repeat("a", 1023), 33<<10), "line 1: the header is longer than 32 MiB"},
		{"$" + strings.Repeat("a", 1<<20), "line 1: more than 128 KiB without a space"},
		{body("#0\n" + strings.Repeat("\x00", 1<<20)), "line 6: more than 128 KiB without a space"},
	} {
		if got := read(test.text, format.Options{}).Err; !strings.HasPrefix(got, test.want) {
			t.Errorf("%s\n got: %s\nwant: %s", lines.Quote(test.text), got, test.want)
		}
	}
}

func TestChangesBeforeDamageAreDelivered(t *testing.T) {
	good := string(denseDump(600<<10, twoWires, wires("!", `"`)))
	want := mustRead(t, good, format.Options{}).Changes
	place := fmt.Sprintf("line %d: ", strings.Count(good, "\n")+1)
	for cause, rest := range map[string]io.Reader{
		"time runs backwards": strings.NewReader("#5\n1!\n"),
		"cannot read on":      iotest.ErrReader(io.ErrUnexpectedEOF),
	} {
		got := drain(Open(io.MultiReader(strings.NewReader(good), rest), format.Options{}))
		if !strings.HasPrefix(got.Err, place+cause) {
			t.Errorf("got %q, want %q", got.Err, place+cause)
		}
		if !slices.Equal(want, got.Changes) {
			t.Errorf("%s: %d changes differ from the %d before the damage", cause, len(got.Changes), len(want))
		}
	}
}

func TestAPipeIsFollowedAndCanBeLeft(t *testing.T) {
	r, w := io.Pipe()
	defer w.Close()
	go fmt.Fprint(w, dump(twoWires, "#0 1! #5 0!\n"))
	source, err := Open(r, format.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if changes, err := source.Next(); err != nil || changes[0] != (trace.Change{Levels: 1, Unknown: 2}) {
		t.Errorf("got %+v, %v", changes, err)
	}
	if err := source.Close(); err != nil {
		t.Error(err)
	}
	if _, err := source.Next(); !errors.Is(err, fs.ErrClosed) {
		t.Errorf("after Close: %v", err)
	}
}
