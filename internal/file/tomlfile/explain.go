package tomlfile

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

const curlyQuotes = "“”„‟‘’‚«»″"

var (
	thousands    = regexp.MustCompile(`^[-+]?[1-9]\d{0,2},\d{3}$`)
	decimalComma = regexp.MustCompile(`^[-+]?\d+,\d+$`)
	withUnit     = regexp.MustCompile(`^([-+]?\d+(?:\.\d+)?)[\s\xa0]*([a-zA-Z%°]+)$`)
	colon        = regexp.MustCompile(`^([\w-]+)\s*:\s*(.*)$`)
)

func quote(text string) string { return `"` + excerpt(text) + `"` }

// explainLine says what is wrong with a line that is not `key = value`.
func explainLine(line string, inBraces bool) string {
	line = strings.TrimSpace(line)
	short := excerpt(line)
	switch {
	case inBraces && line != "" && '0' <= line[0] && line[0] <= '9':
		return "a number has a decimal comma; write it with a point, as in 3.5"
	case strings.HasPrefix(line, "//"), strings.HasPrefix(line, ";"):
		return "a comment starts with #"
	case strings.HasPrefix(line, "<<<<<<<"), strings.HasPrefix(line, "======="), strings.HasPrefix(line, ">>>>>>>"):
		return "this is the marker of a merge conflict; keep one version and remove the markers"
	case strings.HasPrefix(line, "```"):
		return "remove this line; the ``` around an example is not part of it"
	case strings.HasPrefix(line, `{\rtf`):
		return "this is rich text; save the file as plain text"
	case colon.MatchString(short):
		return fmt.Sprintf("write %s = …, with an equals sign in place of the colon", colon.FindStringSubmatch(short)[1])
	case strings.Contains(line, "="):
		key, _, _ := strings.Cut(line, "=")
		return quote(strings.TrimSpace(key)) + " is not a key; a key is one word such as loss_db"
	}
	// The line is not repeated: it may be a password, in a file given by mistake.
	return "expected key = value, a [section] or a comment that starts with #"
}

// explainValue says how to mend a value that is not TOML.
func explainValue(written string, field Field, cause error) error {
	switch {
	case written == "":
		return errors.New("the value is missing")
	case strings.ContainsAny(written, curlyQuotes) && (written[0] != '"' || strings.Count(written, `"`) < 2):
		return errors.New(`has curly quotes; type straight ones (")`)
	case strings.Count(written, "[") > strings.Count(written, "]"):
		return errors.New("a closing ] is missing")
	case written[0] == '"' && strings.Count(written, `"`) == 1:
		return errors.New(`the closing " is missing`)
	case written[0] == '"' && strings.Contains(written, `\`):
		return errors.New(`a backslash between double quotes must be doubled (\\)`)
	case strings.ContainsAny(written[:1], `"'[`):
		return cause
	}
	switch field.Value.(type) {
	case *float64, *int, *int64:
		return explainNumber(excerpt(written))
	case *bool:
		return errors.New("must be true or false, in lower case")
	case *string, *time.Duration:
		return fmt.Errorf("needs quotes: write %s", quote(written))
	}
	return fmt.Errorf("needs quotes or brackets: %w", cause)
}

func explainNumber(written string) error {
	pointed := strings.Replace(written, ",", ".", 1)
	if thousands.MatchString(written) {
		return fmt.Errorf("has a comma; write %s or %s, whichever is meant", pointed, strings.Replace(written, ",", "", 1))
	}
	if decimalComma.MatchString(written) {
		return fmt.Errorf("has a decimal comma; write %s, with a point", pointed)
	}
	if strings.ContainsAny(written, "−–—") {
		return errors.New("has a typographic dash; type a plain minus (-)")
	}
	if match := withUnit.FindStringSubmatch(written); match != nil {
		number, _ := strconv.ParseFloat(match[1], 64)
		switch match[2] {
		case "%", "cm":
			return fmt.Errorf("takes no unit; write %.10g", number/100)
		case "mm":
			return fmt.Errorf("takes no unit; write %.10g", number/1000)
		case "m", "dB", "dBm", "dBi", "°":
			return fmt.Errorf("takes no unit; write %s", match[1])
		}
	}
	if number, err := strconv.ParseFloat(strings.TrimRight(written, ",;"), 64); err == nil {
		if _, finite := Number(number); finite {
			return fmt.Errorf("is not a number as TOML spells it; write %v", number)
		}
	}
	return errors.New("must be a plain number such as 3.5")
}

// Closest returns the known word that a misspelt one most likely means, or "".
func Closest(word string, known []string) string {
	word = strings.ToLower(excerpt(word))
	best, least := "", math.MaxInt
	for _, candidate := range known {
		distance := editDistance(word, strings.ToLower(candidate))
		// A key without its unit, or with one too many: "loss", "height_m".
		partial := strings.HasPrefix(candidate, word+"_") || strings.HasPrefix(word, candidate+"_") || word == candidate+"s"
		if distance < least && (partial || distance <= min(len(word)/3, 3)) {
			best, least = candidate, distance
		}
	}
	return best
}

// editDistance counts insertions, deletions, replacements and swaps of neighbours.
func editDistance(a, b string) int {
	d := make([][]int, len(a)+1)
	for i := range d {
		d[i] = make([]int, len(b)+1)
		for j := range d[i] {
			if i == 0 || j == 0 {
				d[i][j] = i + j
				continue
			}
			d[i][j] = min(d[i-1][j], d[i][j-1], d[i-1][j-1]) + 1
			if a[i-1] == b[j-1] {
				d[i][j] = d[i-1][j-1]
			} else if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				d[i][j] = min(d[i][j], d[i-2][j-2]+1)
			}
		}
	}
	return d[len(a)][len(b)]
}
