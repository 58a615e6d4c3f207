package table

import (
	"bytes"
	"errors"
	"math"
	"slices"
	"strconv"

	"github.com/ccbdecode/ccbdecode/capture/trace"
)

// triggerHeading heads the column that libsigrok's trigger=true appends.
const triggerHeading = "Trigger"

func isTriggerColumn(h *header, surveys []survey, timeAt int) bool {
	last := len(surveys) - 1
	if !h.dialect.sigrok {
		return false
	}
	if h.listedNames != nil && surveys[last].heading == "" {
		return last-min(timeAt+1, 1) == len(h.listedNames) && len(surveys[last].cells) > 0
	}
	isListed := len(h.listedNames) == len(surveys)-min(timeAt+1, 1)
	return !isListed && (surveys[last].heading == triggerHeading || last < len(h.units) && h.units[last] == triggerHeading)
}

var analogMessage = pattern(`^[^,;\t]+: -?[\d.,]+ \pL+(?: \pL+)?$`)

// isSigrokMessage knows the lines that sigrok-cli prints among the rows.
func isSigrokMessage(line []byte) bool {
	return bytes.HasPrefix(line, []byte("META ")) || bytes.HasPrefix(line, []byte("FRAME-")) ||
		bytes.Contains(line, []byte(": ")) && analogMessage().Match(line)
}

var errRateChange = errors.New("the sample rate changes here; export each part of the capture on its own")

// checkRateMessage refuses a META line that gives another rate than the header's.
func checkRateMessage(line []byte, stated trace.Frequency) error {
	if rate := statedRate("\n" + string(bytes.ToLower(line)) + "\n"); rate != 0 && rate != stated {
		return errRateChange
	}
	return nil
}

// sigrokUnit is the largest of s, ms, µs and so on that is no longer than a sample.
func sigrokUnit(rate trace.Frequency) timeUnit {
	unit := inSeconds
	for perSecond := trace.Hertz; perSecond < rate; perSecond *= 1000 {
		unit -= 3
	}
	return unit
}

// readSigrokTimes allows for the faults of libsigrok's time column. Version
// 0.5.2 sums a truncated period, starting at one period. Later ones start at 0
// but, with dedup, count only the rows that they print.
func (l *layout) readSigrokTimes(h *header, s *survey, unit timeUnit, rate trace.Frequency, info *trace.Info) {
	l.axis.kind, l.axis.unit = decimalTimes, unit
	var counts []int64
	for _, cell := range s.cells {
		if count, err := strconv.ParseInt(string(cell), 10, 64); err == nil {
			counts = append(counts, count)
		}
	}
	switch {
	case len(counts) == 0:
	case counts[0] == 0:
		if looksDeduplicated(h.rows, counts) {
			info.Notes = append(info.Notes, "the rows are evenly spaced yet nearly all differ: with time and dedup both on, "+
				"libsigrok after 0.5.2 writes wrong times; export without dedup, or use the .sr file")
		}
	case rate == 0:
		info.Notes = append(info.Notes, "libsigrok 0.5.2 truncates the sample period, so times may run short; --sample-rate corrects them")
	default:
		step := int64(math.Pow10(int(inSeconds-unit)) / float64(rate))
		if step > 0 && !slices.ContainsFunc(counts, func(count int64) bool { return count%step != 0 }) {
			l.axis.kind, l.axis.unit = sampleNumbers, inPicoseconds
			l.axis.step, l.axis.firstCount = trace.Time(step), trace.Time(step)
		}
	}
}

func looksDeduplicated(rows []line, counts []int64) bool {
	const fewest = 8
	if len(counts) < fewest || len(counts) != len(rows) {
		return false
	}
	repeats := 0
	for i := 1; i < len(rows); i++ {
		if apart := counts[i] - counts[i-1] - counts[1]; apart < -1 || apart > 1 {
			return false
		}
		if slices.EqualFunc(rows[i].cells[1:], rows[i-1].cells[1:], bytes.Equal) {
			repeats++
		}
	}
	return fewest*repeats <= len(rows)
}
