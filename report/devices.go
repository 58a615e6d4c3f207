package report

import (
	"fmt"
	"strings"

	"github.com/ccbdecode/ccbdecode/capture/libsigrok"
	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/internal/words"
	"github.com/ccbdecode/ccbdecode/report/internal/phrase"
)

type deviceJSON struct {
	Device      string            `json:"device"`
	Driver      string            `json:"driver"`
	Vendor      string            `json:"vendor"`
	Model       string            `json:"model"`
	Channels    []string          `json:"channels"`
	SampleRates []trace.Frequency `json:"sample_rates_hz"`
	MinRate     trace.Frequency   `json:"min_rate_hz,omitempty"`
	MaxRate     trace.Frequency   `json:"max_rate_hz,omitempty"`
	RateStep    trace.Frequency   `json:"rate_step_hz,omitempty"`
	Problem     string            `json:"problem,omitempty"`
}

// Device prints a logic analyzer with its channels and sample rates.
func (p *Printer) Device(d libsigrok.Device) {
	object := deviceJSON{d.Spec, d.Driver, d.Vendor, d.Model, list(d.Channels), list(d.SampleRates), d.MinRate, d.MaxRate, d.RateStep, ""}
	if d.Problem != nil {
		object.Problem = d.Problem.Error()
	}
	if p.options.Format == JSON {
		encode(p, object)
		return
	}
	rates := strings.Join(words.Names(d.SampleRates), ", ")
	if d.MaxRate > 0 {
		rates = fmt.Sprintf("%s to %s, in steps of %s", d.MinRate, d.MaxRate, d.RateStep)
	}
	facts := []phrase.Fact{
		{Name: "use", Text: "--device " + words.Argument(d.Spec)},
		{Name: "channels", Text: strings.Join(d.Channels, " ")},
		{Name: "rates", Text: orDash(rates)},
	}
	if d.Problem != nil {
		facts = append(facts, phrase.Fact{Name: "problem", Text: strings.ReplaceAll(object.Problem, "\n", " ")})
	}
	p.apart()
	p.text.Heading(strings.TrimSpace(d.Vendor + " " + d.Model))
	p.text.Facts(facts)
}
