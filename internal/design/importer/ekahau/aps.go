package ekahau

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"tpcd/internal/design/importer/draft"
	"tpcd/internal/layout"
)

func (r *reader) addAPs() {
	antennas := byID(r.project.antennas, func(a esxAntenna) string { return a.ID })
	radios := r.radiosInBand(antennas)
	var directional, several, renamed []string
	var foreign, unplaced, silent int
	names := namer{}
	for _, source := range r.project.aps {
		own := radios[source.ID]
		switch {
		case source.Mine != nil && !*source.Mine:
			foreign++
		case source.Location.FloorPlanID == "":
			unplaced++
		case source.Location.FloorPlanID != r.floor.ID:
		case len(own) == 0:
			silent++
		default:
			name := names.unique(cmp.Or(draft.CleanName(source.Name), "ap"))
			antenna := antennas[own[0].AntennaTypeID]
			r.APs = append(r.APs, draft.AP{Name: name, At: draft.RoundPoint(r.floor.position(source.Location.Coord)), Set: radioSetter(own[0], antenna)})
			draft.SetIf(antenna.Directional, &directional, append(directional, name))
			draft.SetIf(len(own) > 1, &several, append(several, name))
			draft.SetIf(name != draft.CleanName(source.Name), &renamed, append(renamed, name))
		}
	}
	slices.SortStableFunc(r.APs, func(a, b draft.AP) int { return compareNames(a.Name, b.Name) })

	r.LeftOut(silent, "AP", "without an enabled Wi-Fi radio at "+string(r.band)+" GHz")
	r.LeftOut(foreign, "AP", "of other networks")
	r.LeftOut(unplaced, "AP", "without a place on a floor")
	r.noteAPs("directional antennas, which the model treats as omnidirectional with their peak gain, so it expects too much behind them", directional)
	r.noteAPs("several radios in this band, of which the first was taken", several)
	r.noteAPs("a new name, as theirs was missing or taken", renamed)
	if len(r.APs) > 0 {
		r.Notef("took each radio's planned power, to the nearest dB, as its max_power_dbm")
	}
}

// compareNames puts AP-2 before AP-10.
func compareNames(a, b string) int {
	return cmp.Or(cmp.Compare(draft.KindOf(a), draft.KindOf(b)), cmp.Compare(len(a), len(b)), cmp.Compare(a, b))
}

func (r *reader) noteAPs(what string, names []string) {
	if len(names) > 0 {
		slices.SortFunc(names, compareNames)
		r.Notef("APs with %s: %s", what, strings.Join(names, ", "))
	}
}

// radiosInBand returns each AP's enabled Wi-Fi radios. For an AP that a survey
// found, nothing but the band is known.
func (r *reader) radiosInBand(antennas map[string]esxAntenna) map[string][]esxRadio {
	radios, simulated := map[string][]esxRadio{}, map[string]bool{}
	for _, radio := range r.project.radios {
		simulated[radio.AccessPointID] = true
		// Channel numbers repeat in the 6 GHz band, so the antenna is asked first.
		band := cmp.Or(bandNamed(antennas[radio.AntennaTypeID].FrequencyBand), radio.band())
		if len(radio.FrequenciesMHz) > 0 {
			band = radio.band()
		}
		wifi := radio.RadioTechnology == "" || radio.RadioTechnology == "IEEE802_11"
		if wifi && band == r.band && (radio.Enabled == nil || *radio.Enabled) {
			radios[radio.AccessPointID] = append(radios[radio.AccessPointID], radio)
		}
	}
	measurements := byID(r.project.measurements, func(m esxMeasurement) string { return m.ID })
	for _, radio := range r.project.measured {
		inBand := func(id string) bool { return measurements[id].band() == r.band }
		if !simulated[radio.AccessPointID] && slices.ContainsFunc(radio.AccessPointMeasurementIDs, inBand) {
			radios[radio.AccessPointID] = []esxRadio{{}}
		}
	}
	return radios
}

func radioSetter(radio esxRadio, antenna esxAntenna) func(*layout.Radio) {
	return func(r *layout.Radio) {
		if radio.AntennaHeight != nil {
			r.Height = draft.Round(*radio.AntennaHeight)
		}
		if gain, known := antenna.gainDB(); known {
			r.GainDB = draft.Round(gain)
		}
		if radio.TransmitPower != nil {
			draft.SetFullPower(r, math.Round(*radio.TransmitPower)+0)
		}
	}
}
