package tomlfile

import "strings"

// Listed returns the words of a value that parts them by commas or spaces.
func Listed(text string) []string { return strings.Fields(strings.ReplaceAll(text, ",", " ")) }
