// Package capture opens what a logic analyzer, an oscilloscope or a simulator
// saved, and yields its level changes as a [trace.Source].
//
// [Open] takes a path and [NewReader] a stream. Both recognise the format by
// content, also inside gzip or zstd; [Inputs] lists the formats. A capture is
// read once, in memory that does not grow with its length.
//
// Every error, also from the source's Next, starts with the file's name. It may
// quote text from the file.
package capture
