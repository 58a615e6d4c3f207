package report

import (
	"math"
	"strconv"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/rule"
	"github.com/ccbdecode/ccbdecode/report/internal/phrase"
)

// nanoseconds is a time that JSON gives in nanoseconds, to the picosecond. A place in a log is null.
type nanoseconds trace.Time

func (n nanoseconds) MarshalJSON() ([]byte, error) {
	var text []byte
	t := trace.Time(n)
	if t.Line() > 0 {
		return []byte("null"), nil
	}
	if t < 0 {
		text, t = append(text, '-'), -t
	}
	text = strconv.AppendInt(text, int64(t/trace.Nanosecond), 10)
	if fraction := t % trace.Nanosecond; fraction != 0 {
		text = append(text, strconv.FormatFloat(fraction.Nanoseconds(), 'f', -1, 64)[1:]...)
	}
	return text, nil
}

// resolutionOf gives the sample period to the nearest picosecond, not rounded down.
func resolutionOf(info trace.Info) nanoseconds {
	if period := info.Resolution.Period; info.SampleRate == 0 || info.SampleRate.Period() != period {
		return nanoseconds(period)
	}
	return nanoseconds(math.Round(float64(trace.Second) / float64(info.SampleRate)))
}

// list keeps an empty list from being null.
func list[T any](items []T) []T {
	if items == nil {
		return []T{}
	}
	return items
}

// nullUnless is a value that JSON gives as null where it is not known.
func nullUnless[T any](known bool, value T) *T {
	if !known {
		return nil
	}
	return &value
}

func hundredths(value float64) float64 {
	return float64(int64(math.Round(100*value))) / 100 // An integer has no negative zero.
}

func truth(level chip.Level) *bool { return nullUnless(level != chip.Unknown, level == chip.High) }

func chipName(c *chip.Chip) string {
	if c == nil {
		return ""
	}
	return c.Name
}

type checkJSON struct {
	File             string            `json:"file"`
	Verdict          decode.Verdict    `json:"verdict"`
	Error            string            `json:"error,omitempty"`
	Chips            []string          `json:"chips"`
	AlsoFit          []string          `json:"also_fit"`
	Channels         map[string]string `json:"channels"`
	Frames           int               `json:"frames"`
	Writes           int               `json:"writes"`
	Reads            int               `json:"reads"`
	Glitches         int               `json:"glitches"`
	Traffic          *accountJSON      `json:"traffic"`
	CEChannels       []string          `json:"ce_channels"`
	Resolution       *nanoseconds      `json:"resolution_ns"`
	ResolutionOrigin trace.Origin      `json:"resolution_origin,omitempty"`
	Clocks           []clockJSON       `json:"clocks"`
	Fosc             *float64          `json:"fosc_hz"`
	FrameRate        *float64          `json:"frame_rate_hz"`
	Levels           []levelsJSON      `json:"levels"`
	Thresholds       []thresholdsJSON  `json:"thresholds"`
	Timing           []ruleJSON        `json:"timing"`
	Protocol         []ruleJSON        `json:"protocol"`
	Findings         []findingJSON     `json:"findings"`
	Expectations     []expectationJSON `json:"expectations"`
	Doubts           []string          `json:"doubts"`
	Hints            []string          `json:"hints"`
	Notes            []string          `json:"notes"`
}

type accountJSON struct {
	Judged   trafficJSON `json:"judged"`
	Others   trafficJSON `json:"others"`
	Harmless trafficJSON `json:"harmless"`
	Broken   trafficJSON `json:"broken"`
}

type trafficJSON struct {
	ClockEdges int `json:"cl_edges"`
	Pulses     int `json:"ce_pulses"`
}

type clockJSON struct {
	Chip     string           `json:"chip"`
	Kind     decode.Kind      `json:"kind"`
	Observed *trace.Frequency `json:"observed_hz"`
	Highest  trace.Frequency  `json:"highest_hz"`
	whichJSON
}

type levelsJSON struct {
	Line string   `json:"line"`
	Low  *float64 `json:"low_v"`
	High *float64 `json:"high_v"`
}

type thresholdsJSON struct {
	Chip string   `json:"chip"`
	VIL  *float64 `json:"vil_v"`
	VIH  *float64 `json:"vih_v"`
}

func volts(level *trace.Voltage) *float64 {
	if level == nil {
		return nil
	}
	return new(hundredths(float64(*level)))
}

type ruleJSON struct {
	Chip       string          `json:"chip"`
	Rule       rule.Name       `json:"rule"`
	Limit      *nanoseconds    `json:"limit_ns"`
	Required   *nanoseconds    `json:"required_ns"`
	Worst      *nanoseconds    `json:"worst_ns"`
	Margin     *nanoseconds    `json:"margin_ns"`
	Count      int             `json:"count"`
	Violations int             `json:"violations"`
	Unresolved int             `json:"unresolved"`
	SettleRate trace.Frequency `json:"settle_rate_hz,omitempty"`
	Unmeasured string          `json:"unmeasured,omitempty"`
	Unsettled  string          `json:"unsettled,omitempty"`
	Waived     bool            `json:"waived,omitempty"`
	whichJSON
}

type placedJSON struct {
	Rule       rule.Name     `json:"rule"`
	Severity   rule.Severity `json:"severity"`
	Waived     bool          `json:"waived,omitempty"`
	Unresolved bool          `json:"unresolved,omitempty"`
	Chip       string        `json:"chip,omitempty"`
	Time       nanoseconds   `json:"time_ns"`
	Line       int           `json:"log_line,omitempty"`
	Frame      int           `json:"frame"`
	Bit        string        `json:"bit,omitempty"`
	Message    string        `json:"message"`
	whichJSON
}

type occurrenceJSON struct {
	File string `json:"file"`
	placedJSON
}

type findingJSON struct {
	placedJSON
	Count      int         `json:"count"`
	Frames     int         `json:"frames"`
	WorstTime  nanoseconds `json:"worst_time_ns"`
	WorstFrame int         `json:"worst_frame"`
	Help       string      `json:"help,omitempty"`
	Caveat     string      `json:"caveat,omitempty"`
}

type expectationJSON struct {
	Name     string `json:"name"`
	Line     int    `json:"line"`
	Passed   bool   `json:"passed"`
	Expected string `json:"expected"`
	Actual   string `json:"actual"`
}

func placedObject(o decode.Occurrence, place decode.Place) placedJSON {
	return placedJSON{o.Rule, o.Severity, o.Waived, o.Unresolved, chipName(o.Chip), nanoseconds(place.Time), place.Time.Line(), place.Frame, place.Bit, o.Message, whichObject(o.Chip, o.Device)}
}

func checkObject(c Checked) checkJSON {
	object := checkJSON{File: c.File, Verdict: c.Verdict(), Channels: map[string]string{}}
	if c.Err != nil {
		object.Error = c.Err.Error()
	}
	if c.Result != nil {
		object.addResult(c.Result)
	}
	for _, o := range c.Expectations {
		object.Expectations = append(object.Expectations, expectationJSON{o.Name, o.Line, o.Passed, o.Expected, o.Actual})
	}
	object.Chips, object.AlsoFit, object.Clocks = list(object.Chips), list(object.AlsoFit), list(object.Clocks)
	object.Levels, object.Thresholds = list(object.Levels), list(object.Thresholds)
	object.CEChannels = list(object.CEChannels)
	object.Timing, object.Protocol = list(object.Timing), list(object.Protocol)
	object.Findings, object.Expectations = list(object.Findings), list(object.Expectations)
	object.Doubts, object.Hints, object.Notes = list(object.Doubts), list(object.Hints), list(object.Notes)
	return object
}

func (o *checkJSON) addResult(r *decode.Result) {
	o.Frames, o.Writes, o.Reads = r.TotalFrames(), r.Frames[decode.Write], r.Frames[decode.Read]
	o.Resolution, o.ResolutionOrigin = new(resolutionOf(r.Info)), r.Info.Resolution.Origin
	o.Doubts, o.Hints, o.Notes = r.Doubts, r.Hints, r.Notes
	t := r.Traffic
	o.Traffic = &accountJSON{trafficJSON(t.Judged), trafficJSON(t.Others), trafficJSON(t.Harmless), trafficJSON(t.Broken)}
	channels := r.Channels
	if r.Info.OrderOnly {
		o.Resolution, o.Traffic, channels = nil, nil, nil
	}
	for _, channel := range channels {
		name := r.Info.Channels[channel.Index].Name
		if channel.Line == decode.CE {
			o.CEChannels = append(o.CEChannels, name)
		}
		if channel.CE == 0 {
			o.Channels[channel.Line.String()] = name
		}
		o.Glitches += channel.Glitches
		if a := r.Info.Channels[channel.Index].Analog; a != nil {
			o.Levels = append(o.Levels, levelsJSON{channel.Line.String(), volts(a.Low), volts(a.High)})
		}
	}
	for _, c := range r.Chips {
		o.addChip(c)
	}
	for _, f := range r.Findings {
		o.Findings = append(o.Findings, findingJSON{placedObject(f.Occurrence, f.First), f.Count, f.Frames, nanoseconds(f.Time), f.Frame, f.Help, f.Caveat})
	}
}

func (o *checkJSON) addChip(c decode.ChipResult) {
	o.Chips = append(o.Chips, c.Chip.Name)
	for _, other := range c.AlsoFit {
		o.AlsoFit = append(o.AlsoFit, other.Name)
	}
	if c.VIH > 0 {
		o.Thresholds = append(o.Thresholds, thresholdsJSON{c.Chip.Name, volts(&c.VIL), volts(&c.VIH)})
	}
	if c.MeasuredFosc > 0 && o.Fosc == nil {
		rate := float64(phrase.MeasuredFrameRate(c))
		o.Fosc = new(math.Round(float64(c.MeasuredFosc)))
		o.FrameRate = nullUnless(rate > 0, hundredths(rate))
	}
	for i, clock := range []decode.Clock{c.WriteClock, c.ReadClock} {
		if kind := [...]decode.Kind{decode.Write, decode.Read}[i]; clock.Highest > 0 {
			o.Clocks = append(o.Clocks, clockJSON{c.Chip.Name, kind, nullUnless(clock.Observed > 0, clock.Observed), clock.Highest, whichObject(c.Chip, c.Device)})
		}
	}
	for _, row := range c.Rules {
		timed := row.Limit > 0
		object := ruleJSON{
			Chip: c.Chip.Name, whichJSON: whichObject(c.Chip, c.Device), Rule: row.Rule,
			Limit: nullUnless(timed, nanoseconds(row.Limit)), Required: nullUnless(timed, nanoseconds(row.Required)),
			Worst: nullUnless(timed && row.Count > 0, nanoseconds(row.Worst)), Margin: nullUnless(timed && row.Count > 0, nanoseconds(row.Margin())),
			Count: row.Count, Violations: row.Violations, Unresolved: row.Unresolved,
			SettleRate: row.SettleRate, Unmeasured: row.Unmeasured, Unsettled: row.Unsettled, Waived: row.Waived,
		}
		if row.Rule.Rule().Timing {
			o.Timing = append(o.Timing, object)
		} else {
			o.Protocol = append(o.Protocol, object)
		}
	}
}
