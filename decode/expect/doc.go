// Package expect checks what a capture showed against a file of expectations:
// which text, segments, ports and control bits, and when. The file format is in
// docs/expectations.md.
//
// [File.Check] does it all, as for a test. A [Watcher] takes the events of a
// decoder that the caller runs. Neither passes anything for lack of evidence.
package expect
