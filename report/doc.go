// Package report prints what package decode found: as text for a terminal, and
// as JSON, CSV and SVG. It decodes nothing.
//
// Its subpackages write the other reports: page the HTML one, ci those for
// build servers, and diff the comparison of two captures.
package report
