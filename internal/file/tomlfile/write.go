package tomlfile

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"

	"github.com/BurntSushi/toml"
)

// Pair is a key and its value as a file spells it.
type Pair struct {
	Key, Value string
	Required   bool
	Default    bool // the value is what an absent key means
}

func (p Pair) needed() bool { return p.Required || !p.Default }

func (p Pair) String() string { return p.Key + " = " + p.Value }

// Record is the content of a table: all its keys, even those it can leave out.
type Record []Pair

// NewRecord spells out fields that point to a float64, int, bool or string, or
// are a toml.Marshaler. defaults is the record of a table without keys, or nil
// to have every key written.
func NewRecord(fields []Field, defaults Record) Record {
	record := make(Record, len(fields))
	for i, field := range fields {
		value := field.literal()
		record[i] = Pair{field.Key, value, field.Required, defaults != nil && defaults[i].Value == value}
	}
	return record
}

// Lines returns `key = value` for each key that cannot be left out.
func (r Record) Lines() []string {
	var lines []string
	for _, pair := range r {
		if pair.needed() {
			lines = append(lines, pair.String())
		}
	}
	return lines
}

// Section returns the record under a header such as "[area]", without a last line end.
func (r Record) Section(header string) string {
	return strings.Join(append([]string{header}, r.Lines()...), "\n")
}

func (r Record) inline() string { return "{ " + strings.Join(r.Lines(), ", ") + " }" }

func (f Field) literal() string {
	if table := f.variantsLiteral(); table != "" {
		return table
	}
	if f.Given != nil && !*f.Given {
		return "none"
	}
	switch value := f.Value.(type) {
	case *float64:
		return Decimal(*value)
	case *int:
		return strconv.Itoa(*value)
	case *bool:
		return strconv.FormatBool(*value)
	case *string:
		return quoted(*value)
	}
	// What cannot be written becomes a key without a value, which Read refuses.
	text, _ := f.Value.(toml.Marshaler).MarshalTOML()
	return string(text)
}

// Decimal spells a number with the fewest digits that read back the same.
func Decimal(number float64) string {
	switch size := math.Abs(number); {
	case size == 0:
		return "0.0"
	case math.IsNaN(size) || size < 1e-6 || size >= 1e15:
		return strings.ToLower(strconv.FormatFloat(number, 'e', -1, 64))
	case number == math.Trunc(number):
		return strconv.FormatFloat(number, 'f', 1, 64)
	}
	return strconv.FormatFloat(number, 'f', -1, 64)
}

func quoted(text string) string {
	var literal strings.Builder
	for _, r := range text {
		switch {
		case r == '"' || r == '\\':
			literal.WriteString(`\` + string(r))
		case unicode.IsControl(r):
			fmt.Fprintf(&literal, `\u%04X`, r)
		default:
			literal.WriteRune(r)
		}
	}
	return `"` + literal.String() + `"`
}
