package survey

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"tpcd/internal/layout"
)

// APError is how far one AP's readings are from a model.
type APError struct {
	Name string `json:"name"`
	Error
	// Suspect says how the AP stands apart from the others, if it does.
	Suspect string `json:"suspect,omitempty"`

	scatterDB float64 // about its own bias
}

// apErrors lists the APs that were heard, in the layout's order.
func apErrors(l *layout.Layout, paths []path, model coefficients) []APError {
	byAP := make([][]float64, len(l.APs))
	for _, p := range paths {
		byAP[p.AP] = append(byAP[p.AP], p.excessDB(model))
	}
	aps := []APError{}
	for i, excessesDB := range byAP {
		if len(excessesDB) > 0 {
			aps = append(aps, APError{Name: l.APs[i].Name, Error: *errorOf(excessesDB), scatterDB: stat.PopStdDev(excessesDB, nil)})
		}
	}
	markSuspects(aps)
	return aps
}

// markSuspects compares each AP with the median of all, which a few bad ones do
// not move. A bad antenna shifts an AP's readings; a wrong position scatters them.
func markSuspects(aps []APError) {
	const (
		enoughLinks   = 5
		leastOffsetDB = 5      // APs of one model differ by less
		normalMAD     = 1.4826 // turns a median deviation into a standard one
	)
	var biases, scatters []float64
	for _, ap := range aps {
		if ap.Links >= enoughLinks {
			biases, scatters = append(biases, ap.BiasDB), append(scatters, ap.scatterDB)
		}
	}
	if len(biases) < 3 { // of two, either may be the odd one
		return
	}
	usualBias, usualScatter := median(biases), median(scatters)
	deviations := slices.Clone(biases)
	for i, bias := range biases {
		deviations[i] = math.Abs(bias - usualBias)
	}
	spread := normalMAD * median(deviations)
	for i, ap := range aps {
		offset, chance := ap.BiasDB-usualBias, usualScatter/math.Sqrt(float64(ap.Links))
		switch {
		case ap.Links < enoughLinks:
		case math.Abs(offset) > max(leastOffsetDB, 3*spread, 3*chance):
			way := "weaker"
			if offset < 0 {
				way = "stronger"
			}
			aps[i].Suspect = fmt.Sprintf("%.1f dB %s than the other APs; check its antenna, cable, power and position", math.Abs(offset), way)
		case ap.scatterDB > max(1.5*usualScatter, usualScatter+2, usualScatter+3*chance):
			aps[i].Suspect = fmt.Sprintf("its RSSI scatters by %.1f dB, and that of the other APs by %.1f dB; check its position and name", ap.scatterDB, usualScatter)
		}
	}
}

func suspicions(aps []APError) []string {
	var warnings []string
	for _, ap := range aps {
		if ap.Suspect != "" {
			warnings = append(warnings, fmt.Sprintf("AP %q is an outlier: %s", ap.Name, ap.Suspect))
		}
	}
	return warnings
}
