package decode

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"iter"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/internal/setting"
	"github.com/ccbdecode/ccbdecode/internal/words"
)

// Decoder decodes one capture, once.
type Decoder struct {
	source   trace.Source
	pipeline *pipeline
	result   *Result
}

// New returns a decoder for a source, which the caller closes.
func New(source trace.Source, options Options) (*Decoder, error) {
	if err := options.validate(); err != nil {
		return nil, err
	}
	if source.Info().Untimed {
		return nil, fmt.Errorf("%w; give the rate, as in %s", ErrUntimed, setting.SampleRate.To("24MHz"))
	}
	p, err := newPipeline(source.Info(), options)
	if err != nil {
		return nil, err
	}
	return &Decoder{source: source, pipeline: p}, nil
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
		out := &d.pipeline.events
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

func (d *Decoder) run() error {
	d.pipeline.begin()
	err := d.read()
	d.result = d.pipeline.end(d.source.Info(), err)
	return err
}

func (d *Decoder) read() error {
	for !d.pipeline.events.stopped {
		changes, err := d.source.Next()
		d.pipeline.resolve(d.source.Info())
		if err == nil {
			if err := d.pipeline.feed(changes); err != nil {
				return err
			}
			continue
		}
		flushed := d.pipeline.flush()
		if errors.Is(err, io.EOF) {
			return flushed
		}
		// Damage to the file is the first thing to mend, so it is reported in
		// place of anything that it may have caused.
		return err
	}
	return errStopped
}

// StatesAt decodes the capture and returns the state of each of the result's
// chips at a time, which must be within the capture. If the result has an
// error, that is returned with what is known. After [Decoder.Events] or
// [Decoder.Result] it is too late, and the error is [ErrDecoded].
func (d *Decoder) StatesAt(at trace.Time) ([]State, error) {
	if d.result != nil {
		return nil, ErrDecoded
	}
	if d.pipeline.orderOnly && at.Line() == 0 {
		return nil, errors.New("a log has no times; give the place of a line")
	}
	latest, lastUpdated := map[Device]State{}, map[Device]State{}
	for event, err := range d.Events() {
		if err != nil {
			break // The result has it.
		}
		if step, ok := event.(*Step); ok && step.Time <= at {
			latest[step.Device] = step.State
		} else if key, ok := event.(*KeyChange); ok && key.Time <= at {
			latest[key.Device] = key.State
		} else if update, ok := event.(*Update); ok && update.After.Time <= at {
			lastUpdated[update.After.Device] = update.After
		}
	}
	result := d.Result()
	if at < result.Start || at > result.End && (at.Line() == 0 || at.Line() > result.End.Line()) {
		return nil, cmp.Or(result.Err, fmt.Errorf("%s is outside the capture, which runs from %s to %s",
			words.Instant(at), words.Instant(result.Start), words.Instant(result.End)))
	}
	states := make([]State, len(result.Chips))
	for i, c := range result.Chips {
		state := latest[c.Device]
		if state.Chip != c.Chip {
			// Before its first write, a device may have been taken for another chip with keys.
			keys := state.Keys
			state = c.Initial
			state.Keys = keys
		}
		whole := lastUpdated[c.Device]
		if whole.Chip != c.Chip {
			whole = c.Initial
		}
		state.InUpdate = whole.InUpdate || !state.holdsSame(whole)
		state.Time, state.KeysKnown = at, c.Final.KeysKnown
		states[i] = state
	}
	return states, result.Err
}
