package sheet

import (
	"regexp"
	"strings"
)

// style is what the look of a workbook's cell says about its value.
type style struct {
	date   bool
	unit   string // shown after the number, as by the format `0 "mm"`
	struck bool
}

var (
	// formatLiteral is what a number format shows as it stands, or uses for colour and language.
	formatLiteral = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*\]|(?i:general|e[+-])`)
	formatUnit    = regexp.MustCompile(`^[^;"]*"([^"]+)"`)
)

func (b *book) readStyles(part string) error {
	if b.parts[part] == nil {
		return nil
	}
	var sheet struct {
		Formats []struct {
			ID   int    `xml:"numFmtId,attr"`
			Code string `xml:"formatCode,attr"`
		} `xml:"numFmts>numFmt"`
		Fonts []struct {
			Strike *struct {
				Value string `xml:"val,attr"`
			} `xml:"strike"`
		} `xml:"fonts>font"`
		Cells []struct {
			Format int  `xml:"numFmtId,attr"`
			Font   uint `xml:"fontId,attr"`
		} `xml:"cellXfs>xf"`
	}
	if err := b.decode(part, &sheet); err != nil {
		return err
	}
	custom := map[int]style{}
	for _, format := range sheet.Formats {
		custom[format.ID] = styleOf(format.Code)
	}
	for _, cell := range sheet.Cells {
		s, isCustom := custom[cell.Format]
		if id := cell.Format; !isCustom {
			// The built-in dates and times, with those of East Asia.
			s.date = 14 <= id && id <= 22 || 27 <= id && id <= 36 || 45 <= id && id <= 47 || 50 <= id && id <= 58
		}
		if cell.Font < uint(len(sheet.Fonts)) {
			strike := sheet.Fonts[cell.Font].Strike
			s.struck = strike != nil && strike.Value != "0" && strike.Value != "false"
		}
		b.styles = append(b.styles, s)
	}
	return nil
}

func styleOf(format string) style {
	s := style{date: strings.ContainsAny(formatLiteral.ReplaceAllString(format, ""), "dmyhsDMYHS")}
	if parts := formatUnit.FindStringSubmatch(format); parts != nil && isUnit(Key(parts[1])) {
		s.unit = strings.TrimSpace(parts[1])
	}
	return s
}
