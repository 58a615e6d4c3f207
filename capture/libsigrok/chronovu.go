//go:build libsigrok && cgo

package libsigrok

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/ccbdecode/ccbdecode/capture/trace"
)

// ChronoVu's software writes 8 MiB of samples and then the settings: a byte for
// the clock's divider and four for the trigger's place. sigrok-cli writes the
// settings first and then any number of samples. The library reads only the
// former layout, and calls every rate 100 MHz.
const (
	chronoVuSampleBytes   = 8 << 20
	chronoVuSettingsBytes = 5
	chronoVuFileBytes     = chronoVuSampleBytes + chronoVuSettingsBytes
	la8Clock              = 100 * trace.Megahertz
	la16Clock             = 200 * trace.Megahertz
	chronoVuNoDivider     = 0xff
	la8Extension          = ".kdt"
	la16Extension         = ".kd1"
)

func (in inputFile) extension() string { return strings.ToLower(filepath.Ext(in.path)) }

// isChronoVu goes by size or name, as the format has no signature.
func isChronoVu(in inputFile) bool {
	return in.Size() == chronoVuFileBytes || in.extension() == la8Extension || in.extension() == la16Extension
}

// splitChronoVu returns a file's samples and their rate, or 0 if it has none.
func splitChronoVu(in inputFile, clock trace.Frequency) (*io.SectionReader, trace.Frequency, error) {
	untriggered := len(in.head) > chronoVuSettingsBytes && bytes.Equal(in.head[1:chronoVuSettingsBytes], []byte{0, 0, 0, 0})
	switch {
	case untriggered && in.head[0] != 0:
		return io.NewSectionReader(in, chronoVuSettingsBytes, in.Size()-chronoVuSettingsBytes), divided(la8Clock, in.head[0]), nil
	case untriggered && in.Size() != chronoVuFileBytes: // A divider of 0, or the low samples of a file cut short.
		return io.NewSectionReader(in, chronoVuSettingsBytes, in.Size()-chronoVuSettingsBytes), 0, nil
	case in.Size() != chronoVuFileBytes:
		return nil, 0, fmt.Errorf("a ChronoVu file has %d bytes, and this has %d: it is cut short or damaged; copy or save it again", chronoVuFileBytes, in.Size())
	}
	var divider [1]byte
	_, err := in.ReadAt(divider[:], chronoVuSampleBytes)
	return io.NewSectionReader(in, 0, chronoVuSampleBytes), divided(clock, divider[0]), err
}

func divided(clock trace.Frequency, divider byte) trace.Frequency {
	if divider == chronoVuNoDivider {
		return 0
	}
	return clock / (trace.Frequency(divider) + 1)
}

func (w *worker) readChronoVu(file inputFile) error {
	channels, clock := 8, la8Clock
	switch file.extension() {
	case la8Extension:
	case la16Extension:
		channels, clock = 16, la16Clock
	default:
		w.feed.note("by its size this is a ChronoVu file, read as an LA8's; if it is an LA16's, name it *%s", la16Extension)
	}
	samples, rate, err := splitChronoVu(file, clock)
	if err != nil {
		return err
	}
	w.feed.rate, w.feed.ignoresStatedRate = rate, true
	in, err := w.newInput("chronovu-la8", "ChronoVu", channels)
	if err != nil {
		return err
	}
	defer in.free()
	piece := make([]byte, chronoVuSampleBytes/32)
	for offset := int64(0); offset < samples.Size(); offset += int64(len(piece)) {
		if offset > 0 && offset%chronoVuSampleBytes == 0 { // The module drops what follows.
			if err := in.reset(); err != nil {
				return err
			}
		}
		count, err := samples.ReadAt(piece, offset)
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		if err := in.send(piece[:count]); err != nil {
			return err
		}
	}
	return in.end()
}
