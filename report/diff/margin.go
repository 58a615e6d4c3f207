package diff

import (
	"slices"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode"
)

// margin is one timed rule in both captures.
type margin struct {
	rows [2]decode.RuleResult
	// blur is the most by which sampling alone can move it.
	blur trace.Time
}

func (m margin) measured() bool     { return m.rows[sideA].Count > 0 && m.rows[sideB].Count > 0 }
func (m margin) change() trace.Time { return m.rows[sideB].Margin() - m.rows[sideA].Margin() }
func (m margin) moved() bool        { return m.measured() && max(m.change(), -m.change()) > m.blur }

func (c *Comparison) resolution(s side) trace.Time { return c.results[s].Info.Resolution.Period }

func (c *Comparison) margins(a, b *decode.ChipResult) []margin {
	var blur trace.Time
	for _, result := range c.results {
		blur += result.Info.Resolution.Period + result.Info.Resolution.Rounding
	}
	var margins []margin
	for _, row := range a.Rules {
		i := slices.IndexFunc(b.Rules, func(other decode.RuleResult) bool { return other.Rule == row.Rule })
		if i >= 0 && row.Limit > 0 && row.Count+b.Rules[i].Count > 0 {
			margins = append(margins, margin{[2]decode.RuleResult{row, b.Rules[i]}, blur})
		}
	}
	return margins
}
