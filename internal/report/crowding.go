package report

import (
	"fmt"
	"slices"
	"strings"

	"tpcd/internal/layout"
	"tpcd/internal/radio"
)

const (
	// largeCellM2 is a hectare: a circle of 56 m around an AP.
	largeCellM2 = 10_000
	// A plan keeps very few APs on if there are so many for each that it uses.
	fewOnOneIn = 8
)

// Crowding warns of settings that are good in the model and would leave too
// many clients to one AP. A layout that sets max_distance_m has made that choice.
func Crowding(t *radio.Tables, settings []layout.Setting) (warnings []string) {
	for _, band := range t.Bands() {
		l := band.Tables.Layout()
		if l.Coverage.MaxDistanceM != 0 {
			continue
		}
		signs := crowdingSigns(band.Tables, radio.Pick(band, settings))
		if signs == nil {
			continue
		}
		remedy := "set coverage.max_distance_m to limit the size of a cell"
		if !l.Client.HasPower {
			remedy += ", and client.power_dbm so that the clients can answer"
		}
		warnings = append(warnings, fmt.Sprintf("%s%s, which may be too many clients for one AP; %s",
			strings.Join(signs, " and "), AtBand(band.Name), remedy))
	}
	return warnings
}

func crowdingSigns(t *radio.Tables, settings []layout.Setting) (signs []string) {
	l := t.Layout()
	on, usable := countOn(settings), countOn(l.FullPower())
	if on == 0 {
		return nil
	}
	if on*fewOnOneIn <= usable {
		signs = append(signs, fmt.Sprintf("the plan keeps only %d of %d APs on", on, usable))
	}
	served := t.ServedPoints(settings)
	most := slices.Max(served)
	if areaM2 := float64(most) * l.Area.Grid * l.Area.Grid; areaM2 > largeCellM2 {
		signs = append(signs, fmt.Sprintf("AP %q serves %.0f m²", l.APs[slices.Index(served, most)].Name, areaM2))
	}
	return signs
}

func countOn(settings []layout.Setting) (on int) {
	for _, setting := range settings {
		if setting.On {
			on++
		}
	}
	return on
}
