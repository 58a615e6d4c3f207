// Package decode turns a capture of a CCB bus into frames, the state of the
// chips on it, and a verdict on its timing and protocol.
//
// [Check] gives the verdict alone, as for a test. A [Decoder] also yields each
// [Event] on the way. Both read the capture once, in bounded memory, and find
// the channels and the chips unless [Options] name them.
package decode
