package textfile

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// decodeLegacy reads text that is not all UTF-8. It decides line by line, since
// a file that two editors have touched can hold both UTF-8 and Windows-1252.
func decodeLegacy(data []byte) (string, error) {
	var text strings.Builder
	text.Grow(len(data))
	number := 0
	for line := range bytes.Lines(data) {
		number++
		mixed := mostlyUTF8(line)
		if !mixed && !looksWestern(line) {
			return "", fmt.Errorf("line %d is in a code page other than Windows-1252; save the file as UTF-8", number)
		}
		for len(line) > 0 {
			r, size := utf8.DecodeRune(line)
			if !mixed || size == 1 {
				r, size = charmap.Windows1252.DecodeByte(line[0]), 1
			}
			text.WriteRune(r)
			line = line[size:]
		}
	}
	return text.String(), nil
}

// mostlyUTF8 reports whether most bytes beyond ASCII form UTF-8 characters.
func mostlyUTF8(data []byte) bool {
	formed, stray := 0, 0
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if size > 1 {
			formed += size
		} else if r == utf8.RuneError {
			stray++
		}
		data = data[size:]
	}
	return formed >= 2*stray
}

// looksWestern tells Windows-1252, where accented letters stand among plain
// ones, from Cyrillic, Greek and Asian code pages, where whole words are beyond
// ASCII. A file does not say which it is in.
func looksWestern(line []byte) bool {
	const longestRun = 3
	run := make([]byte, 0, longestRun+1) // without repeats, so that a ruled line passes
	for _, b := range line {
		switch {
		case b < utf8.RuneSelf:
			run = run[:0]
		case charmap.Windows1252.DecodeByte(b) == utf8.RuneError:
			return false
		case !slices.Contains(run, b):
			if run = append(run, b); len(run) > longestRun {
				return false
			}
		}
	}
	return true
}
