package trace

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/ccbdecode/ccbdecode/internal/setting"
)

// NoLane is the Lane of a channel that changes do not carry.
const NoLane = -1

// Channel is one line of a capture, or one bit of a vector.
type Channel struct {
	// Name is the file's own text and may hold anything.
	Name string
	// Aliases are other names for the same line, such as its full path in a VCD.
	Aliases []string
	// Lane is the channel's bit in [Levels]. In a capture of more than
	// [MaxLanes] channels, some have [NoLane].
	Lane int
	// Edges counts, for a channel with NoLane only, its edges in the whole
	// capture. It is valid once the capture has been read to its end.
	Edges int64
	// Analog is nil unless the channel holds volts. Each [Source.Info] gives it afresh.
	Analog *Analog
}

// Mask returns the channel's bit in [Levels], or 0 if it has no lane.
func (c Channel) Mask() Levels {
	if c.Lane == NoLane {
		return 0
	}
	return 1 << c.Lane
}

// FindChannel returns the index of the channel that a user means: the one of
// that name or alias (in any letter case, if none matches exactly), else the
// one at that index from 0.
func FindChannel(channels []Channel, name string) (int, error) {
	exact := func(other string) bool { return other == name }
	folded := func(other string) bool { return strings.EqualFold(other, name) }
	for _, matches := range []func(string) bool{exact, folded} {
		var found []int
		for index, channel := range channels {
			if matches(channel.Name) || slices.ContainsFunc(channel.Aliases, matches) {
				found = append(found, index)
			}
		}
		if len(found) == 1 {
			return found[0], nil
		}
		if len(found) > 1 {
			return 0, fmt.Errorf("several channels are called %q; give the index of one: %s", name, listChannels(channels, found))
		}
	}
	if index, err := strconv.Atoi(name); err == nil && 0 <= index && index < len(channels) {
		return index, nil
	}
	all := make([]int, len(channels))
	for index := range all {
		all[index] = index
	}
	return 0, fmt.Errorf("no channel %q; give a name or an index from: %s", name, listChannels(channels, all))
}

func listChannels(channels []Channel, indexes []int) string {
	const most = 16
	var names []string
	for _, index := range indexes[:min(most, len(indexes))] {
		names = append(names, fmt.Sprintf("%d %q", index, channels[index].Name))
	}
	if len(indexes) > most {
		names = append(names, fmt.Sprintf("and %d more that %v lists when no channel is named", len(indexes)-most, setting.ListChannels))
	}
	return strings.Join(names, ", ")
}
