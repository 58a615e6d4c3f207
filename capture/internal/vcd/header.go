package vcd

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/ccbdecode/ccbdecode/capture/internal/lines"
)

// header is what a file declares before its first change.
type header struct {
	signals *signalTable
	timing  timing
	writer  writer
	// lastLine is the line on which the body starts.
	lastLine int
}

type headerReader struct {
	header
	chunks *chunker
	text   []byte
	pos    int
	// consumed counts the bytes before text.
	consumed int
	scope    *scope
	// section holds the words of the latest section.
	section []string
}

var errHeaderCut = errors.New("the file ends inside its header, before $enddefinitions: it was cut short; copy or export it again")

// readHeader reads up to the end of $enddefinitions, or else to the body, and leaves the rest in chunks.
func readHeader(chunks *chunker) (header, error) {
	r := headerReader{header: header{signals: newSignalTable(), lastLine: 1}, chunks: chunks}
	if err := r.readSections(); err != nil {
		return header{}, lines.At(r.lastLine, err)
	}
	if r.signals.bits == 0 {
		return header{}, lines.At(r.lastLine, errors.New("the header declares no wire or vector; add the bus's signals to the dump"))
	}
	r.writer.noteSignals(r.signals)
	chunks.giveBack(r.text[r.pos:])
	return r.header, nil
}

func (r *headerReader) readSections() error {
	keyword, err := r.firstKeyword()
	for ; err == nil && keyword != "$enddefinitions"; keyword, err = r.token() {
		// Migen goes straight on to the body.
		if r.signals.bits > 0 && (keyword == "$dumpvars" || keyword == "#0") {
			r.pos -= len(keyword)
			return nil
		}
		if err := r.readSection(keyword); err != nil {
			return err
		}
	}
	if err != nil {
		return err
	}
	end, err := r.token()
	if err == nil && end != "$end" {
		return fmt.Errorf("%s follows $enddefinitions in place of $end; export the file again", lines.Quote(end))
	}
	return err
}

// firstKeyword skips what Sniff allows before it.
func (r *headerReader) firstKeyword() (string, error) {
	token, err := r.token()
	if token = strings.TrimPrefix(token, byteOrderMark); token == "" && err == nil {
		token, err = r.token()
	}
	for token == "META" {
		for range 3 { // "samplerate:", the rate, and the token after them
			if token, err = r.token(); err != nil {
				return "", err
			}
		}
	}
	return token, err
}

func (r *headerReader) readSection(keyword string) error {
	if keyword == "$end" {
		return nil
	}
	if keyword[0] != '$' {
		return fmt.Errorf("%s is not a keyword such as $var or $enddefinitions: the header is damaged or the file is not a VCD; export it again", lines.Quote(keyword))
	}
	words, err := r.words(keyword)
	if err != nil {
		return err
	}
	switch keyword {
	case "$var":
		return r.signals.declare(words, r.scope)
	case "$scope":
		return r.enterScope(words)
	case "$upscope":
		if r.scope != nil {
			r.scope = r.scope.parent
		}
	case "$timescale":
		return r.timing.setTick(strings.Join(words, " "))
	case "$timezero":
		return r.timing.setZero(strings.Join(words, " "))
	case "$comment":
		r.timing.noteComment(strings.Join(words, " "))
		fallthrough
	case "$version":
		r.writer.noteSignature(strings.Join(words, " "))
	}
	return nil
}

func (r *headerReader) enterScope(words []string) error {
	inner := &scope{parent: r.scope, depth: 1}
	if r.scope != nil {
		inner.depth += r.scope.depth
	}
	if inner.depth > maxScopeDepth {
		return fmt.Errorf("scopes are nested more than %d deep; %s", maxScopeDepth, dumpLess)
	}
	if len(words) > 1 { // Verilator's outermost scope may have a kind but no name.
		inner.name = strings.Join(words[1:], " ")
	}
	r.scope = inner
	return nil
}

// words reads a section up to its $end and returns the first words, which are
// all that matter in any section.
func (r *headerReader) words(keyword string) ([]string, error) {
	const mostWords, identifierIndex = 64, 2
	isText := keyword == "$comment" || keyword == "$date" || keyword == "$version"
	words := r.section[:0]
	for {
		word, err := r.token()
		if err != nil {
			return nil, err
		}
		if keyword != "$var" || len(words) != identifierIndex {
			if word == "$end" {
				r.section = words
				return words, nil
			}
			if !isText && (word == "$var" || word == "$scope" || word == "$upscope" || word == "$enddefinitions") {
				return nil, fmt.Errorf("%s has no $end before %s: the header is damaged; export the file again", lines.Quote(keyword), word)
			}
		}
		if len(words) < mostWords {
			words = append(words, word)
		}
	}
}

func (r *headerReader) token() (string, error) {
	for {
		start, end := nextToken(r.text, r.pos)
		r.lastLine += countLines(r.text[r.pos:start])
		r.pos = end
		token := r.text[start:end]
		switch {
		case r.consumed+end > maxHeaderBytes:
			return "", fmt.Errorf("the header is longer than %d MiB; %s", maxHeaderBytes>>20, dumpLess)
		case len(token) > maxTokenBytes:
			return "", errLongToken
		case len(token) > 0 && end == len(r.text) && string(token) != "$end":
			return "", errHeaderCut
		case len(token) > 0:
			return intern(token), nil
		}
		if err := r.refill(); err != nil {
			return "", err
		}
	}
}

// intern spares the memory for the words that nearly every $var has.
func intern(token []byte) string {
	for _, common := range [...]string{"$var", "wire", "reg", "$end"} {
		if string(token) == common {
			return common
		}
	}
	return string(token)
}

func (r *headerReader) refill() (err error) {
	r.consumed += len(r.text)
	r.pos = 0
	if r.text, err = r.chunks.next(r.text); errors.Is(err, io.EOF) {
		return errHeaderCut
	} else if err != nil {
		return lines.Unreadable(err)
	}
	return nil
}
