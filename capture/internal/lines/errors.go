package lines

import "fmt"

// ErrTooLong is for a line of more than MaxBytes.
var ErrTooLong = fmt.Errorf("the line is longer than %d KiB, so the file is damaged or is no capture; export it again", MaxBytes>>10)

// At puts a line's number before an error.
func At(line int, err error) error { return fmt.Errorf("line %d: %w", line, err) }

// Unreadable words an error from the file's reader.
func Unreadable(err error) error {
	return fmt.Errorf("cannot read on: %w; copy or export the file again", err)
}

// Quote shows a piece of the file in a message.
func Quote[Text string | []byte](text Text) string {
	const most = 40
	if len(text) > most {
		return fmt.Sprintf("%q...", text[:most])
	}
	return fmt.Sprintf("%q", text)
}
