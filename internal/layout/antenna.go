package layout

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"tpcd/internal/file/tomlfile"
)

// DefaultFrontToBackDB is what an antenna without front_to_back_db has.
const DefaultFrontToBackDB = 30

// Antenna is a pattern that APs refer to by name: either beam widths from a
// data sheet, or two cuts. The peak gain belongs to the AP.
type Antenna struct {
	Name string

	HorizontalBeamwidthDeg float64 // 360 for an antenna that is the same all around
	VerticalBeamwidthDeg   float64
	FrontToBackDB          float64

	HorizontalLossDB Cut // clockwise from ahead
	VerticalLossDB   Cut // from ahead through down, behind and up

	Source string // the import that made it, if any
}

// HasCuts reports which of its two forms the antenna has.
func (a Antenna) HasCuts() bool { return a.HorizontalLossDB != nil || a.VerticalLossDB != nil }

// oneForm drops the beam widths that cuts stand in for.
func (a Antenna) oneForm() Antenna {
	if a.HasCuts() {
		a.HorizontalBeamwidthDeg, a.VerticalBeamwidthDeg, a.FrontToBackDB = 0, 0, 0
	}
	return a
}

// Antenna returns the antenna of that name, or nil.
func (l *Layout) Antenna(name string) *Antenna {
	if i := slices.IndexFunc(l.Antennas, func(a Antenna) bool { return a.Name == name }); i >= 0 {
		return &l.Antennas[i]
	}
	return nil
}

// Aims reports whether an AP's antenna favours one direction on the floor plan
// by 3 dB or more, so that a map should show it.
func (l *Layout) Aims(ap AP) bool {
	const straightDownDeg = 85
	switch a := l.Antenna(ap.Antenna); {
	case a == nil || math.Abs(ap.DowntiltDeg) >= straightDownDeg:
		return false
	case a.HasCuts():
		return slices.Max(a.HorizontalLossDB)-a.HorizontalLossDB[0] >= 3
	default:
		return a.HorizontalBeamwidthDeg < 360 && a.FrontToBackDB >= 3
	}
}

// Cut is an antenna's loss in dB at equal steps around the whole circle.
type Cut []float64

// UnmarshalTOML takes a list of losses.
func (c *Cut) UnmarshalTOML(value any) error {
	list, _ := value.([]any)
	if len(list) == 0 {
		return errors.New("needs a list of losses at equal steps around the circle, such as [0, 3, 20, 3]")
	}
	cut := make(Cut, len(list))
	for i, item := range list {
		var ok bool
		if cut[i], ok = tomlfile.Number(item); !ok {
			return fmt.Errorf("value %d must be a finite number", i+1)
		}
		if cut[i] < 0 {
			return fmt.Errorf("value %d must not be negative; the list says how many dB the gain is below its peak", i+1)
		}
		if err := margin(cut[i]); err != nil {
			return fmt.Errorf("value %d %w", i+1, err)
		}
	}
	*c = cut
	return nil
}

// MarshalTOML writes a long cut on several lines.
func (c *Cut) MarshalTOML() ([]byte, error) { return wrappedList(*c, 15, tomlfile.Decimal), nil }

func readAntenna(table *tomlfile.Table) Antenna {
	a := Antenna{FrontToBackDB: DefaultFrontToBackDB}
	hasCuts := table.Means("horizontal_loss_db") || table.Means("vertical_loss_db")
	table.Read(a.fieldsOfForm(hasCuts)...)
	sheet := []string{"horizontal_beamwidth_deg", "vertical_beamwidth_deg", "front_to_back_db"}
	if i := slices.IndexFunc(sheet, table.Has); hasCuts && i >= 0 {
		table.Errorf(sheet[i], "%q does not go with lists of losses; give either the two beam widths, or the two lists", sheet[i])
	}
	return a.oneForm()
}

// checkAntennaName blames the table that names an antenna which is not there.
func (l *Layout) checkAntennaName(table *tomlfile.Table, name string) {
	if name == "" || !table.Has("antenna") || l.Antenna(name) != nil {
		return
	}
	var names []string
	for _, a := range l.Antennas {
		names = append(names, a.Name)
	}
	if meant := tomlfile.Closest(name, names[:min(len(names), 200)]); meant != "" {
		table.Errorf("antenna", "unknown antenna %q (did you mean %q?)", name, meant)
	} else {
		table.Errorf("antenna", "unknown antenna %q; add an [[antenna]] with that name", name)
	}
}
