package importer

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"tpcd/internal/layout"
)

func (e *ekahau) addAPs() {
	antennas := byID(e.project.antennas, func(a esxAntenna) string { return a.ID })
	radios := e.radiosInBand(antennas)
	var directional, several, renamed []string
	var foreign, unplaced, silent int
	names := namer{}
	for _, source := range e.project.aps {
		own := radios[source.ID]
		switch {
		case source.Mine != nil && !*source.Mine:
			foreign++
		case source.Location.FloorPlanID == "":
			unplaced++
		case source.Location.FloorPlanID != e.floor.ID:
		case len(own) == 0:
			silent++
		default:
			name := names.unique(cmp.Or(cleanName(source.Name), "ap"))
			antenna := antennas[own[0].AntennaTypeID]
			e.aps = append(e.aps, ap{name, roundPoint(e.floor.position(source.Location.Coord)), radioSetter(own[0], antenna)})
			setIf(antenna.Directional, &directional, append(directional, name))
			setIf(len(own) > 1, &several, append(several, name))
			setIf(name != cleanName(source.Name), &renamed, append(renamed, name))
		}
	}
	slices.SortStableFunc(e.aps, func(a, b ap) int { return compareNames(a.name, b.name) })

	e.leftOut(silent, "AP", "without an enabled Wi-Fi radio at "+string(e.band)+" GHz")
	e.leftOut(foreign, "AP", "of other networks")
	e.leftOut(unplaced, "AP", "without a place on a floor")
	e.noteAPs("directional antennas, which the model treats as omnidirectional with their peak gain, so it expects too much behind them", directional)
	e.noteAPs("several radios in this band, of which the first was taken", several)
	e.noteAPs("a new name, as theirs was missing or taken", renamed)
	if len(e.aps) > 0 {
		e.notef("took each radio's planned power, to the nearest dB, as its max_power_dbm")
	}
}

// compareNames puts AP-2 before AP-10.
func compareNames(a, b string) int {
	return cmp.Or(cmp.Compare(kindOf(a), kindOf(b)), cmp.Compare(len(a), len(b)), cmp.Compare(a, b))
}

func (e *ekahau) noteAPs(what string, names []string) {
	if len(names) > 0 {
		slices.SortFunc(names, compareNames)
		e.notef("APs with %s: %s", what, strings.Join(names, ", "))
	}
}

// radiosInBand returns each AP's enabled Wi-Fi radios. For an AP that a survey
// found, nothing but the band is known.
func (e *ekahau) radiosInBand(antennas map[string]esxAntenna) map[string][]esxRadio {
	radios, simulated := map[string][]esxRadio{}, map[string]bool{}
	for _, radio := range e.project.radios {
		simulated[radio.AccessPointID] = true
		// Channel numbers repeat in the 6 GHz band, so the antenna is asked first.
		band := cmp.Or(bandNamed(antennas[radio.AntennaTypeID].FrequencyBand), radio.band())
		if len(radio.FrequenciesMHz) > 0 {
			band = radio.band()
		}
		wifi := radio.RadioTechnology == "" || radio.RadioTechnology == "IEEE802_11"
		if wifi && band == e.band && (radio.Enabled == nil || *radio.Enabled) {
			radios[radio.AccessPointID] = append(radios[radio.AccessPointID], radio)
		}
	}
	measurements := byID(e.project.measurements, func(m esxMeasurement) string { return m.ID })
	for _, radio := range e.project.measured {
		inBand := func(id string) bool { return measurements[id].band() == e.band }
		if !simulated[radio.AccessPointID] && slices.ContainsFunc(radio.AccessPointMeasurementIDs, inBand) {
			radios[radio.AccessPointID] = []esxRadio{{}}
		}
	}
	return radios
}

func radioSetter(radio esxRadio, antenna esxAntenna) func(*layout.Radio) {
	return func(r *layout.Radio) {
		if radio.AntennaHeight != nil {
			r.Height = round(*radio.AntennaHeight)
		}
		if gain, known := antenna.gainDB(); known {
			r.GainDB = round(gain)
		}
		if radio.TransmitPower != nil {
			setFullPower(r, math.Round(*radio.TransmitPower)+0)
		}
	}
}
