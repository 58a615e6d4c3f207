package decode

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"iter"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/bus"
	"github.com/ccbdecode/ccbdecode/internal/words"
)

// Decoder decodes one capture, once.
type Decoder struct {
	source     trace.Source
	deglitcher *bus.Deglitcher
	tap        *tap
	router     *router
	result     *Result
}

// New returns a decoder for a source, which the caller closes.
func New(source trace.Source, options Options) (*Decoder, error) {
	if err := options.validate(); err != nil {
		return nil, err
	}
	info := source.Info()
	if info.Untimed {
		return nil, errors.New("the capture has neither times nor a sample rate; give the rate, as in --sample-rate 24MHz")
	}
	d := &Decoder{source: source, router: newRouter(&options, info)}
	if options.Deglitch > 0 {
		d.deglitcher = &bus.Deglitcher{Width: options.Deglitch}
	}
	var err error
	if d.tap, err = newTap(&options, info, d.router); err != nil {
		return nil, err
	}
	return d, nil
}

// Check decodes a whole capture. Its error is that of [New], or the result's
// Err, which comes with the result: an empty or damaged capture never passes.
func Check(source trace.Source, options Options) (*Result, error) {
	d, err := New(source, options)
	if err != nil {
		return nil, err
	}
	result := d.Result()
	return result, result.Err
}

// Events decodes the capture and yields what happens in it. An error comes
// last, and says why the rest could not be read. Range over it once.
func (d *Decoder) Events() iter.Seq2[Event, error] {
	return func(yield func(Event, error) bool) {
		if d.result != nil {
			return
		}
		out := &d.router.out
		out.yield = func(event Event) bool { return yield(event, nil) }
		if err := d.run(); err != nil && !out.stopped {
			yield(nil, err)
		}
	}
}

// Result returns what the capture showed. Unless [Decoder.Events] has been
// ranged over, it decodes the capture first.
func (d *Decoder) Result() *Result {
	if d.result == nil {
		_ = d.run() // The result holds the error.
	}
	return d.result
}

var errStopped = errors.New("decoding was stopped before the end of the capture")

func (d *Decoder) run() error {
	err := d.read()
	d.router.end(d.tap.settled())
	d.result = d.router.result(err)
	d.result.Info = d.source.Info()
	d.tap.describe(d.result, d.deglitcher)
	d.result.Verdict = d.result.judge()
	return err
}

func (d *Decoder) read() error {
	for !d.router.out.stopped {
		changes, err := d.source.Next()
		d.router.resolve(d.source.Info().Resolution)
		if err != nil {
			return d.finish(err)
		}
		if d.deglitcher != nil {
			changes = d.deglitcher.Filter(changes)
		}
		if err := d.tap.feed(changes); err != nil {
			return err
		}
		d.router.tick(d.tap.settled())
	}
	return errStopped
}

// finish decodes what has been held back. Damage to the file is the first
// thing to mend, so it is reported in place of anything that it may have caused.
func (d *Decoder) finish(cause error) error {
	var err error
	if d.deglitcher != nil {
		err = d.tap.feed(d.deglitcher.Flush())
	}
	if err == nil {
		err = d.tap.end()
	}
	if !errors.Is(cause, io.EOF) {
		return cause
	}
	return err
}

// StatesAt decodes the capture and returns the state of each of the result's
// chips at a time, which must be within the capture. If the result has an
// error, that is returned with what is known.
func (d *Decoder) StatesAt(at trace.Time) ([]State, error) {
	latest := map[*chip.Chip]State{}
	for event, err := range d.Events() {
		if err != nil {
			break // The result has it.
		}
		if step, ok := event.(*Step); ok && step.Time <= at {
			latest[step.Chip] = step.State
		} else if key, ok := event.(*KeyChange); ok && key.Time <= at {
			latest[key.Chip] = key.State
		}
	}
	result := d.Result()
	if at < result.Start || at > result.End {
		return nil, cmp.Or(result.Err, fmt.Errorf("%s is outside the capture, which runs from %s to %s",
			words.Instant(at), words.Instant(result.Start), words.Instant(result.End)))
	}
	states := make([]State, len(result.Chips))
	for i, c := range result.Chips {
		state, found := latest[c.Chip]
		if !found {
			state = c.Initial
		}
		state.Time, state.KeysKnown = at, c.Final.KeysKnown
		states[i] = state
	}
	return states, result.Err
}
