package survey

import (
	"slices"
	"strings"

	"tpcd/internal/file/sheet"
)

// weakestDBm is below what any Wi-Fi receiver reports. Tools write −127, −200 or
// −999 for "not heard".
const weakestDBm = -120

// signal reads a signal strength, and knows the ways to write "not heard".
func (c *collector) signal(column sheet.Column, row sheet.Row) (rxDBm float64, heard bool) {
	nothing := []string{"", "-", "--", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none", "-inf", "not heard", "no signal"}
	if slices.Contains(nothing, strings.ToLower(column.Text(row))) {
		return 0, false
	}
	rxDBm = column.Number(row)
	switch {
	case rxDBm <= weakestDBm || rxDBm == 0 || rxDBm == 100 || slices.Contains(c.NotHeard, rxDBm):
		return 0, false
	case rxDBm > 0:
		column.Mistake(row, "%g is not an RSSI in dBm, which is negative; a percentage cannot be used", rxDBm)
		return 0, false
	}
	return rxDBm, true
}

// filler finds a value such as −100 that a tool writes for "not heard", and
// that would bend the fit. Real readings thin out towards the weakest one.
func (c *collector) filler() (rxDBm float64, found bool) {
	const (
		strongestDBm = -95
		leastCount   = 5
		nearDB       = 5
	)
	for value := range c.tally {
		rxDBm = min(rxDBm, value)
	}
	near := 0
	for value, n := range c.tally {
		if value > rxDBm && value <= rxDBm+nearDB {
			near += n
		}
	}
	return rxDBm, rxDBm <= strongestDBm && c.tally[rxDBm] >= leastCount && c.tally[rxDBm] > near
}
