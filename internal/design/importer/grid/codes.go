package grid

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"tpcd/internal/design/importer/draft"
)

const (
	anyCode   = "*"
	emptyCode = "empty"
)

// Codes says what the cells of a grid mean. It is a flag value.
type Codes map[string]meaning

// meaning is a kind of cell and the obstacle keys given with it.
type meaning struct {
	kind   string
	values map[string]float64
}

// Set adds a list such as "-1=wall,0=storage:height=5,*=free".
func (c *Codes) Set(list string) error {
	if *c == nil {
		*c = Codes{}
	}
	for item := range strings.SplitSeq(list, ",") {
		code, text, found := strings.Cut(item, "=")
		if !found {
			return fmt.Errorf("%q must be CODE=MEANING, such as 1=rack", item)
		}
		m, err := parseMeaning(text)
		if err != nil {
			return err
		}
		if _, taken := (*c)[codeOf(code)]; taken {
			return fmt.Errorf("code %s is given twice", code)
		}
		(*c)[codeOf(code)] = m
	}
	return nil
}

func (c *Codes) String() string { return strings.Join(slices.Sorted(maps.Keys(*c)), ",") }

// Type names the value in the command's help.
func (*Codes) Type() string { return "CODE=MEANING" }

func parseMeaning(text string) (meaning, error) {
	parts := strings.Split(strings.ToLower(strings.TrimSpace(text)), ":")
	m := meaning{kind: parts[0], values: map[string]float64{}}
	switch m.kind {
	case "wall", "rack", "storage":
	case "free", "ignore":
		if len(parts) > 1 {
			return m, errors.New(m.kind + " takes no values")
		}
	default:
		return m, fmt.Errorf("%q is not a known meaning; use free, wall, rack, storage or ignore", m.kind)
	}
	for _, part := range parts[1:] {
		key, number, _ := strings.Cut(part, "=")
		value, err := strconv.ParseFloat(number, 64)
		if !slices.Contains([]string{"height", "loss_db", "loss_db_per_m"}, key) || err != nil || !(value >= 0) || math.IsInf(value, 0) {
			return m, fmt.Errorf("%q must be height, loss_db or loss_db_per_m with a number, such as height=4.5", part)
		}
		m.values[key] = value
	}
	return m, nil
}

// codeOf writes a cell's code in one way: "−1", "-1.0" and "-1" are the same.
func codeOf(cell string) string {
	code := strings.ToLower(draft.CleanName(strings.ReplaceAll(norm.NFKC.String(cell), "−", "-")))
	if value, err := strconv.ParseFloat(strings.Replace(code, ",", ".", 1), 64); err == nil {
		return strconv.FormatFloat(value+0, 'g', -1, 64)
	}
	if code == "" {
		return emptyCode
	}
	return code
}
