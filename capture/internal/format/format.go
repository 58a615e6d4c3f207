// Package format holds what every format's reader is given.
package format

import "github.com/ccbdecode/ccbdecode/capture/trace"

// Options are the user's settings that bear on reading.
type Options struct {
	// SampleRate, unless 0, overrides the file's. It sets the resolution, and
	// also the times where the file holds samples without times.
	SampleRate trace.Frequency
	// Threshold, unless nil, is the level that parts low from high on analog
	// channels.
	Threshold *trace.Voltage
	// Keep names channels, as trace.FindChannel reads them, that must get a
	// lane when the file has more than trace.MaxLanes. Unknown names are ignored.
	Keep []string
}

// SetRate fills in the rate and resolution from the user's rate or else from
// stated, the file's own. It reports whether there was either.
func (o Options) SetRate(info *trace.Info, stated trace.Frequency) bool {
	rate, origin := o.SampleRate, trace.OriginUser
	if rate == 0 {
		rate, origin = stated, trace.OriginStated
	}
	if rate == 0 {
		return false
	}
	info.SampleRate = rate
	info.Resolution.Period, info.Resolution.Origin = rate.Period(), origin
	return true
}
