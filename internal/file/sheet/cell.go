package sheet

import (
	"encoding/xml"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// trait is what a workbook knows of a cell beyond its text.
type trait uint8

const (
	exact      trait = 1 << iota // a true number, written with a point whatever the language
	date                         // also what Excel makes of 8.5 or 1-2
	boolean                      // saved as 1 or 0
	uncomputed                   // a formula that was saved without its value
	fromAbove                    // merged with the cell above
	fromLeft                     // merged with the cell to its left
)

func (r Row) has(index int, traits trait) bool {
	return 0 <= index && index < len(r.traits) && r.traits[index]&traits != 0
}

// formulaError is what a formula shows when it fails, also in a text file. #N/A
// is not among them, since people use it for "none".
var formulaError = regexp.MustCompile(`^(#(REF!|DIV/0!|VALUE!|NAME\?|NUM!|NULL!|SPILL!|CALC!|BEZUG!|WERT!|ZAHL!)|Err:5\d\d)$`)

// flaw says why a cell must not be read, or returns "".
func (r Row) flaw(index int) string {
	switch {
	case r.has(index, date):
		return fmt.Sprintf("cell %s is the date %s, because a spreadsheet turns entries such as 8.5 or 1-2 into dates; "+
			"format the cell as a number or as text, and type it again", cellName(index, r.Line), r.Cell(index))
	case formulaError.MatchString(r.Cell(index)):
		return fmt.Sprintf("cell %s shows the error %s; correct its formula", cellName(index, r.Line), r.Cell(index))
	case r.has(index, uncomputed):
		return fmt.Sprintf("cell %s is a formula that was saved without its value; open the workbook in a spreadsheet and save it again",
			cellName(index, r.Line))
	}
	return ""
}

// CheckCells records a mistake for each date and each formula that has no value.
// It is for a table that is not read by columns, which do this themselves.
func (t *Table) CheckCells() {
	for _, row := range t.Rows {
		for i := range row.Cells {
			if flaw := row.flaw(i); flaw != "" {
				t.Mistake(row, "%s", flaw)
			}
		}
	}
}

// cellName returns "C3" for index 2 on line 3.
func cellName(index, line int) string {
	name := strconv.Itoa(line)
	for index++; index > 0; index = (index - 1) / 26 {
		name = string(rune('A'+(index-1)%26)) + name
	}
	return name
}

// parseCellName is the reverse of cellName.
func parseCellName(name string) (index, line int, err error) {
	name = strings.ToUpper(strings.ReplaceAll(name, "$", ""))
	digits := strings.TrimLeft(name, "ABCDEFGHIJKLMNOPQRSTUVWXYZ")
	for _, letter := range name[:len(name)-len(digits)] {
		index = min(26*index+int(letter-'A')+1, maxColumns+1)
	}
	if line, _ = strconv.Atoi(digits); index < 1 || index > maxColumns || line < 1 || line > maxRows {
		return 0, 0, fmt.Errorf("there is no cell %q", shorten(name))
	}
	return index - 1, line, nil
}

// content is what stands inside a cell's element, or a shared string's.
type content struct {
	text, formula string
	hasFormula    bool
	struck        bool // in part, at least
}

// escapedRune is how a workbook writes what XML cannot hold.
var escapedRune = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

// readContent reads to the end of the element that has just started.
func readContent(decoder *xml.Decoder) (c content, err error) {
	var text, formula strings.Builder
	within := ""
	for depth := 1; depth > 0 && err == nil; {
		var token xml.Token
		token, err = decoder.Token()
		switch token := token.(type) {
		case xml.StartElement:
			if token.Name.Local == "rPh" { // how Japanese text is pronounced
				err = decoder.Skip()
				continue
			}
			depth, within = depth+1, token.Name.Local
			c.hasFormula = c.hasFormula || within == "f"
			c.struck = c.struck || within == "strike" && isOn(attribute(token, "val"))
		case xml.EndElement:
			depth, within = depth-1, ""
		case xml.CharData:
			switch within {
			case "v", "t":
				text.Write(token)
			case "f":
				formula.Write(token)
			}
		}
	}
	c.text, c.formula = text.String(), formula.String()
	if strings.Contains(c.text, "_x") {
		c.text = escapedRune.ReplaceAllStringFunc(c.text, func(escape string) string {
			code, _ := strconv.ParseUint(escape[2:6], 16, 16)
			return string(rune(code))
		})
	}
	return c, err
}

// interpret returns the text of a cell of some type and style. It marks c as
// struck if its shared string is.
func (b *book) interpret(c *content, cellType string, s style) (string, trait, error) {
	numeric := cellType == "" || cellType == "n"
	switch {
	// Such programs leave the value out, or write 0.
	case c.hasFormula && (numeric || b.recalculate) && (c.text == "" || c.text == "0" && b.recalculate):
		return "=" + c.formula, uncomputed, nil
	case c.text == "":
		return "", 0, nil
	case cellType == "s":
		i, err := strconv.Atoi(strings.TrimSpace(c.text))
		if err != nil || i < 0 || i >= len(b.strings) {
			return "", 0, fmt.Errorf("it lacks the text numbered %s", shorten(c.text))
		}
		c.struck = b.struckStrings[i]
		return b.strings[i], 0, nil
	case cellType == "b":
		return c.text, boolean, nil
	case cellType == "d":
		return c.text, date, nil
	}
	value, err := strconv.ParseFloat(strings.TrimSpace(c.text), 64)
	if !numeric || err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		return c.text, 0, nil //nolint:nilerr // What is no number is text.
	}
	if s.date {
		return b.dateOf(value), date, nil
	}
	if s.percent {
		value *= 100
	}
	// A spreadsheet shows 15 digits, and saves 0.1 with more.
	return strings.TrimSpace(strconv.FormatFloat(value, 'g', 15, 64) + " " + s.unit), exact, nil
}

// dateOf words a number of days. Less than one is a time.
func (b *book) dateOf(days float64) string {
	epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	if b.from1904 {
		epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	if 0 <= days && days < 1 {
		return epoch.Add(time.Duration(math.Round(days*24*60)) * time.Minute).Format("15:04")
	}
	return epoch.AddDate(0, 0, int(days)).Format(time.DateOnly)
}
