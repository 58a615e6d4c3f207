// Package panel describes one product's glass and keys, and reads lit segments
// as text. The file format is in docs/panels.md.
//
// The strokes of a cell have these names; a, d and g stand for both halves:
//
//	 -a1- -a2-
//	|\   |   /|
//	f  h i j  b
//	|   \|/   |
//	 -g1- -g2-
//	|   /|\   |
//	e  k l m  c
//	|/   |   \|
//	 -d1- -d2-
//
// A Panel is safe for use by several goroutines.
package panel
