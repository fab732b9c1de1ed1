package sheet

import (
	"regexp"
	"strings"
)

// style is what the look of a workbook's cell says about its value.
type style struct {
	date    bool
	percent bool   // shown a hundred times as large
	unit    string // shown after the number, as by the format `0 "mm"`
	struck  bool
}

var (
	// formatLiteral is what a number format shows as it stands, or uses for colour and language.
	formatLiteral = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*\]|(?i:general|e[+-])`)
	// formatShown is text that a format shows: in quotes, or a letter at a time.
	formatShown = regexp.MustCompile(`"[^"]*"|\\.`)
	// formatElapsed is hours, minutes or seconds that do not wrap.
	formatElapsed = regexp.MustCompile(`(?i)\[(h+|m+|s+)\]`)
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
			if id == 9 || id == 10 {
				s = styleOf("0%")
			}
		}
		if cell.Font < uint(len(sheet.Fonts)) {
			strike := sheet.Fonts[cell.Font].Strike
			s.struck = strike != nil && isOn(strike.Value)
		}
		b.styles = append(b.styles, s)
	}
	return nil
}

// isOn reads a property of a font, which is on unless it says otherwise.
func isOn(value string) bool { return value != "0" && value != "false" }

// styleOf goes by a format's first section, which is for positive numbers.
func styleOf(format string) style {
	format, _, _ = strings.Cut(format, ";")
	code := strings.TrimSpace(formatLiteral.ReplaceAllString(format, ""))
	shown := strings.NewReplacer(`"`, "", `\`, "").Replace(strings.Join(formatShown.FindAllString(format, -1), ""))
	switch {
	case strings.ContainsAny(code, "dmyhsDMYHS") || formatElapsed.MatchString(format):
		return style{date: true}
	case strings.Contains(code, "%"):
		return style{percent: true, unit: "%"}
	case strings.HasSuffix(code, ","): // shown in thousands, so the unit is not that of the value
	case isUnit(Key(shown)) || Key(shown) == "%":
		return style{unit: strings.TrimSpace(shown)}
	}
	return style{}
}
