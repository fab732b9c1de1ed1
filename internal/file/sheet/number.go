package sheet

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// The ways to write the digits of a number.
var (
	plainDigits = regexp.MustCompile(`^(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?$`)
	// 1.234 and 1,234 may be a little over one, or over a thousand.
	ambiguousDigits = regexp.MustCompile(`^[1-9]\d{0,2}[.,]\d{3}$`)
	groupedForPoint = regexp.MustCompile(`^[1-9]\d{0,2}([, '’]\d{3})+(\.\d*)?$`)
	groupedForComma = regexp.MustCompile(`^[1-9]\d{0,2}([. '’]\d{3})+(,\d*)?$`)
)

var errNotANumber = errors.New("is not a number")

// numeral is a cell cut into its sign, its digits with their marks, and its unit.
type numeral struct {
	negative     bool
	digits, unit string
}

func splitNumeral(cell string) numeral {
	// NFKC turns full-width digits and no-break spaces into the plain ones.
	cell = norm.NFKC.String(cell)
	var n numeral
	for _, sign := range []string{"+", "-", "−", "–", "‐"} {
		if rest, found := strings.CutPrefix(cell, sign); found {
			n.negative, cell = sign != "+", strings.TrimSpace(rest)
			break
		}
	}
	end := strings.LastIndexAny(cell, "0123456789.,") + 1
	n.digits, n.unit = cell[:end], strings.TrimSpace(cell[end:])
	return n
}

// marks returns the decimal mark that the digits prove, or 0, and whether they
// are grouped in thousands. Ambiguous digits prove nothing.
func (n numeral) marks() (decimal byte, grouped, valid bool) {
	mark := strings.IndexAny(n.digits, ".,")
	switch {
	case mark >= 0 && ambiguousDigits.MatchString(n.digits):
		return 0, false, true
	case plainDigits.MatchString(n.digits):
		if mark >= 0 {
			decimal = n.digits[mark]
		}
		return decimal, false, true
	case groupedForPoint.MatchString(n.digits):
		return '.', true, true
	case groupedForComma.MatchString(n.digits):
		return ',', true, true
	}
	return 0, false, false
}

// IsNumber reports whether a cell holds a number and nothing else.
func IsNumber(cell string) bool {
	n := splitNumeral(cell)
	_, _, valid := n.marks()
	return valid && n.unit == ""
}

func (r Row) numbers() int {
	count := 0
	for _, cell := range r.Cells {
		if IsNumber(cell) {
			count++
		}
	}
	return count
}

// notation is what the cells of a table show of how it writes numbers.
type notation struct {
	pointByDefault bool // workbooks and comma-separated files
	point, comma   bool // seen as a decimal mark
	grouped        bool // a point or comma seen between thousands
}

func (s *notation) learn(rows []Row) {
	for _, row := range rows {
		for i, cell := range row.Cells {
			if row.has(i, exact) || !strings.ContainsAny(cell, ".,") {
				continue
			}
			n := splitNumeral(cell)
			decimal, grouped, _ := n.marks()
			if decimal == 0 || n.unit != "" && !isUnit(Key(n.unit)) {
				continue
			}
			s.point = s.point || decimal == '.'
			s.comma = s.comma || decimal == ','
			s.grouped = s.grouped || grouped && strings.ContainsAny(strings.ReplaceAll(n.digits, string(decimal), ""), ".,")
		}
	}
}

// decimalMark returns the table's one decimal mark, or 0 if that is not known.
func (s *notation) decimalMark() byte {
	switch {
	case s.comma && !s.point:
		return ','
	case !s.comma && (s.point || s.pointByDefault):
		return '.'
	}
	return 0
}

// value returns the number that a numeral stands for, without its unit.
func (s *notation) value(n numeral) (float64, error) {
	decimal, _, valid := n.marks()
	if !valid {
		return 0, errNotANumber
	}
	if at := strings.IndexAny(n.digits, ".,"); decimal == 0 && at >= 0 {
		if decimal = s.decimalMark(); decimal == 0 || decimal != n.digits[at] && !s.grouped {
			return 0, fmt.Errorf("is ambiguous, as %q may be a decimal mark or separate thousands; write %s0 or %s",
				n.digits[at:at+1], n.digits, n.digits[:at]+n.digits[at+1:])
		}
	}
	plain := strings.Map(func(r rune) rune {
		switch {
		case r == rune(decimal):
			return '.'
		case strings.ContainsRune("., '’", r):
			return -1
		}
		return r
	}, n.digits)
	value, err := strconv.ParseFloat(plain, 64)
	if err != nil || math.IsInf(value, 0) {
		return 0, errors.New("is too large")
	}
	if n.negative && value != 0 {
		value = -value
	}
	return value, nil
}

// isPadding is true for what shows as nothing at the ends of a cell.
func isPadding(r rune) bool { return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' }
