package apcontrol

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
)

const (
	removed            = "[removed]"
	maxTranscriptBytes = 4 << 20
)

// Transcript records sessions for a person who corrects a profile. Secrets are
// removed by allow-list as the lines arrive, since no list of their names could
// be complete. The zero value is ready for use, and nil records nothing.
type Transcript struct{ text strings.Builder }

func (t *Transcript) String() string { return t.text.String() }

func (t *Transcript) add(line string) {
	if t.text.Len() < maxTranscriptBytes {
		t.text.WriteString(line + "\n")
	}
}

func (t *Transcript) command(prompt, command string) {
	if t != nil {
		t.add(quotable(prompt, nil) + " " + command)
	}
}

func (t *Transcript) output(profile *Profile, line string) {
	if t != nil && line != "" {
		t.add(profile.redact(line))
	}
}

// smallNumber is too short for a key: a power, a channel, or "0/1".
var smallNumber = regexp.MustCompile(`^"?[-+]?\d{1,3}([./]\d{1,2})?"?$`)

// redact keeps a line, with its spacing, up to the first word that is not allowed.
func (p *Profile) redact(line string) string {
	rest := line
	for i, word := range strings.Fields(line) {
		rest = strings.TrimLeftFunc(rest, unicode.IsSpace)
		// A number that opens a line could be the last piece of a wrapped key.
		if isValue := i > 0 && smallNumber.MatchString(word); !isValue && !slices.Contains(p.transcriptWords, strings.ToLower(word)) {
			return line[:len(line)-len(rest)] + removed
		}
		rest = rest[len(word):]
	}
	return line
}
