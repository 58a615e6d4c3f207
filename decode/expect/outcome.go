package expect

// Outcome is what became of one expectation.
type Outcome struct {
	// File and Line say where the expectation is written.
	File string
	Line int
	// Name is the file's name for the expectation, or else says what it asks.
	Name   string
	Passed bool
	// Expected and Actual are for a person to compare.
	Expected, Actual string
}
