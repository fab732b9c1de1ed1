package survey

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"tpcd/internal/design/columns"
	"tpcd/internal/file/sheet"
	"tpcd/internal/file/tomlfile"
	"tpcd/internal/layout"
)

// radioOf picks from the APs that a name fits the one that a reading is of, and
// returns its band. It returns -1 if none is in that band, or it is not clear which.
func (c *collector) radioOf(name string, candidates []int, band layout.Band) (int, layout.Band) {
	aps := c.layout.APs
	if len(candidates) > 1 && band == "" {
		if i := slices.IndexFunc(candidates, func(i int) bool { return aps[i].Name == name }); i >= 0 {
			candidates = candidates[i : i+1]
		} else {
			band = c.Band
		}
	}
	fitting := slices.DeleteFunc(slices.Clone(candidates), func(i int) bool { return band != "" && aps[i].Band != "" && aps[i].Band != band })
	switch {
	case len(fitting) == 1:
		return fitting[0], cmp.Or(band, aps[fitting[0]].Band)
	case len(fitting) > 1:
		c.unclear = name
	case c.Band == "" || band == c.Band:
		c.strangers[name+" at "+band.Label()] = true
	}
	return -1, band
}

// bandOf returns "" unless the row names one band.
func (c *collector) bandOf(row sheet.Row) layout.Band {
	if bands := c.tuning.Read(row, columns.Assumed(c.Band)).Bands; len(bands) == 1 {
		return bands[0]
	}
	return ""
}

// chooseBand follows a first reading of all rows. The mean of two bands would fit neither.
func (c *collector) chooseBand() error {
	if c.unclear != "" {
		return fmt.Errorf(`%s: %q has several radios in the layout; say which was measured with --band or a column "band", or name the radio`,
			c.table.Path, c.unclear)
	}
	delete(c.bands, "")
	bands := slices.Sorted(maps.Keys(c.bands))
	own := c.layout.Bands()
	if c.Band != "" {
		if len(bands) > 0 && c.bands[c.Band] == 0 {
			return fmt.Errorf("%s: it has no reading at %s", c.table.Path, c.Band.Label())
		}
		return nil
	}
	switch {
	case len(bands) == 1:
		c.Band = bands[0]
	case len(bands) == 0 && len(own) > 0:
		c.Band = own[0]
	case len(bands) > 1:
		var counts []string
		for _, band := range bands {
			counts = append(counts, fmt.Sprintf("%s at %s", tomlfile.Count(c.bands[band], "reading"), band.Label()))
		}
		return fmt.Errorf("%s: it has %s, and each band fades in its own way; choose one with --band", c.table.Path, strings.Join(counts, " and "))
	}
	return nil
}
