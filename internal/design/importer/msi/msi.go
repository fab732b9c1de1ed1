package msi

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"tpcd/internal/design/importer/draft"
	"tpcd/internal/file/sheet"
	"tpcd/internal/file/textfile"
	"tpcd/internal/layout"
)

// dipoleDBi is the gain of the half-wave dipole that dBd refers to.
const dipoleDBi = 2.15

// Pattern is the content of a file.
type Pattern struct {
	// Antenna has no name if the file gives none.
	Antenna layout.Antenna
	GainDBi *float64
	MHz     float64 // 0 if the file does not say
	Notes   []string
}

var (
	keyword  = regexp.MustCompile(`(?im)^[ \t]*(NAME|MAKE|FREQUENCY|GAIN|H_WIDTH|HORIZONTAL|VERTICAL)[ \t]+[^,;\t\n]*\t*$`)
	quantity = regexp.MustCompile(`(?i)^([-+]?\d+(?:[.,]\d+)?) ?(.*)$`)
)

// Is reports whether a file starts like a pattern.
func Is(content []byte) bool {
	text, _ := textfile.Decode(content[:min(len(content), 4096)])
	return len(keyword.FindAllString(text, 3)) == 3
}

// cut is one of a file's two blocks of angles and losses.
type cut struct {
	name       string
	line, rows int // of its heading, and the rows that this announces
	samples    []draft.Sample
}

type parser struct {
	Pattern
	horizontal, vertical cut
	current              *cut
}

// Parse reads a file, which errors call path.
func Parse(path string, content []byte) (Pattern, error) {
	const maxBytes = 1 << 20
	if err := textfile.CheckSize(int64(len(content)), maxBytes); err != nil {
		return Pattern{}, fmt.Errorf("%s: %w", path, err)
	}
	text, err := textfile.Decode(content)
	if err != nil {
		return Pattern{}, fmt.Errorf("%s: %w", path, err)
	}
	p := &parser{horizontal: cut{name: "HORIZONTAL"}, vertical: cut{name: "VERTICAL"}}
	for i, line := range strings.Split(strings.ReplaceAll(strings.TrimRight(text, "\x1a"), "−", "-"), "\n") {
		if err := p.readLine(i+1, strings.Fields(line)); err != nil {
			return Pattern{}, fmt.Errorf("%s:%d: %w", path, i+1, err)
		}
	}
	for _, c := range []cut{p.horizontal, p.vertical} {
		if c.line == 0 {
			return Pattern{}, fmt.Errorf("%s: there is no line such as \"%s 360\"; the pattern is cut off, or this is not an MSI file", path, c.name)
		}
		if err := c.check(); err != nil {
			return Pattern{}, fmt.Errorf("%s:%d: the %s cut %w", path, c.line, c.name, err)
		}
	}
	p.Antenna.HorizontalLossDB, p.Antenna.VerticalLossDB = draft.CutOf(p.horizontal.samples), draft.CutOf(p.vertical.samples)
	return p.Pattern, nil
}

func (p *parser) readLine(line int, words []string) error {
	if len(words) == 0 {
		return nil
	}
	if _, isRow := number(words[0]); isRow && p.current != nil {
		return p.current.add(words)
	}
	value := strings.Join(words[1:], " ")
	switch key := strings.ToUpper(words[0]); key {
	case "NAME":
		p.Antenna.Name = draft.CleanName(value)
	case "FREQUENCY":
		if parts := quantity.FindStringSubmatch(value); parts != nil {
			if p.MHz, _ = number(parts[1]); p.MHz < 10 {
				p.MHz *= 1000
			}
		}
	case "GAIN":
		return p.readGain(value)
	case p.horizontal.name, p.vertical.name:
		if p.current = &p.horizontal; key == p.vertical.name {
			p.current = &p.vertical
		}
		if p.current.line != 0 {
			return fmt.Errorf("a second %s cut; give each pattern a file of its own", key)
		}
		rows, _ := number(cmp.Or(value, "360"))
		if p.current.line, p.current.rows = line, int(rows); rows < 1 || rows > 36_000 {
			return fmt.Errorf("%s must be followed by the number of its rows, such as 360", key)
		}
	}
	return nil
}

func (p *parser) readGain(value string) error {
	if value == "" {
		return nil
	}
	parts := quantity.FindStringSubmatch(value)
	if parts == nil || !slices.Contains([]string{"", "dbd", "dbi"}, sheet.Key(parts[2])) {
		return fmt.Errorf("GAIN must be a number in dBd or dBi, not %.40q", value)
	}
	gain, finite := number(parts[1])
	if !finite || math.Abs(gain) > 60 {
		return fmt.Errorf("no antenna has a GAIN of %.40q", value)
	}
	if sheet.Key(parts[2]) != "dbi" {
		gain += dipoleDBi
	}
	if parts[2] == "" {
		p.Notes = append(p.Notes, "read the GAIN as dBd, which is the format's default unit")
	}
	p.GainDBi = new(draft.Round(gain))
	return nil
}

func number(word string) (float64, bool) {
	value, err := strconv.ParseFloat(strings.Replace(word, ",", ".", 1), 64)
	return value, err == nil && !math.IsNaN(value) && !math.IsInf(value, 0)
}

func (c *cut) add(words []string) error {
	const roundingDB = 0.1
	if len(words) == 1 {
		return fmt.Errorf("the %s cut has an angle without a loss; the pattern may be cut off", c.name)
	}
	deg, _ := number(words[0])
	lossDB, valid := number(words[1])
	switch {
	case !valid || len(words) > 2 || math.Abs(deg) > 360 || lossDB > 10_000:
		return fmt.Errorf("a row of the %s cut must be an angle and a loss, not %.40q", c.name, strings.Join(words, " "))
	case lossDB < -roundingDB:
		return fmt.Errorf("the %s cut has the negative loss %g; it must list how many dB the gain is below its peak", c.name, lossDB)
	}
	c.samples = append(c.samples, draft.Sample{Deg: deg, LossDB: lossDB})
	return nil
}

// check allows one more row, since some files close the circle.
func (c *cut) check() error {
	const widestGapDeg = 90
	switch n := len(c.samples); {
	case n < c.rows:
		return fmt.Errorf("has %d of its %d rows; the pattern is cut off, so copy it again", n, c.rows)
	case n > c.rows+1:
		return fmt.Errorf("has %d rows where it announces %d", n, c.rows)
	}
	var angles []float64
	for _, s := range c.samples {
		angles = append(angles, math.Mod(s.Deg+360, 360))
	}
	slices.Sort(angles)
	for i, next := range append(angles[1:], angles[0]+360) {
		if next-angles[i] > widestGapDeg && c.rows > 1 {
			return fmt.Errorf("has no rows between %g° and %g°; it must go around the whole circle", angles[i], next)
		}
	}
	return nil
}
