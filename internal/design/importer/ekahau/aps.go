package ekahau

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"tpcd/internal/design/importer/draft"
	"tpcd/internal/layout"
)

// doubts are the APs to name in a note, by what is to be said of them.
type doubts map[string][]string

func (d doubts) add(condition bool, what, name string) {
	if condition && !slices.Contains(d[what][max(len(d[what])-1, 0):], name) {
		d[what] = append(d[what], name)
	}
}

// wantedBands returns nil for all. It adds no second band unasked, since that
// renames the APs.
func (r *reader) wantedBands(radios map[string]map[layout.Band][]esxRadio) []layout.Band {
	has2GHz := func(ap esxAP) bool {
		return ap.Location.FloorPlanID == r.floor.ID && radios[ap.ID][layout.Band2GHz] != nil
	}
	switch own := draft.BandsOf(r.Base.AllAPs()); {
	case r.Band != "":
		return []layout.Band{r.Band}
	case r.AllBands:
		return nil
	case own != nil:
		return own
	case r.OneBandOnly() || len(radios) == 0 || slices.ContainsFunc(r.project.aps, has2GHz):
		r.Notef("assumed the 2.4 GHz band; choose with --band")
		return []layout.Band{layout.Band2GHz}
	}
	return nil
}

func (r *reader) addAPs() {
	antennas := byID(r.project.antennas, func(a esxAntenna) string { return a.ID })
	radios := r.radiosByAP(antennas)
	wanted := r.wantedBands(radios)
	var foreign, unplaced, silent, otherBands int
	names, doubtful := namer{}, doubts{}
	for _, source := range r.project.aps {
		own, before := radios[source.ID], len(radios[source.ID])
		maps.DeleteFunc(own, func(band layout.Band, _ []esxRadio) bool { return wanted != nil && !slices.Contains(wanted, band) })
		if source.Location.FloorPlanID == r.floor.ID {
			otherBands += before - len(own)
		}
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
			doubtful.add(name != draft.CleanName(source.Name), "a new name, as theirs was missing or taken", name)
			for _, band := range slices.Sorted(maps.Keys(own)) {
				radio := own[band][0]
				doubtful.add(len(own[band]) > 1, "several radios in one band, of which the first was taken", name)
				r.APs = append(r.APs, draft.AP{
					Name: name, Band: band, At: new(draft.RoundPoint(r.floor.position(source.Location.Coord))),
					Set: r.radioSetter(radio, band, antennas[radio.AntennaTypeID], func(condition bool, what string) { doubtful.add(condition, what, name) }),
				})
			}
		}
	}
	slices.SortStableFunc(r.APs, func(a, b draft.AP) int { return draft.CompareNames(a.Name, b.Name) })

	r.LeftOut(otherBands, "radio", "in other bands; --all-bands takes every band")
	r.LeftOut(silent, "AP", "without an enabled Wi-Fi radio in the bands that were taken")
	r.LeftOut(foreign, "AP", "of other networks")
	r.LeftOut(unplaced, "AP", "without a place on a floor")
	for _, what := range slices.Sorted(maps.Keys(doubtful)) {
		r.NoteAPs(what, doubtful[what])
	}
	if len(r.APs) > 0 {
		r.Notef("took each radio's planned power, to the nearest dB, as its max_power_dbm")
	}
}

// radiosByAP returns each AP's enabled Wi-Fi radios by band. For an AP that a
// survey found, nothing but the channel is known.
func (r *reader) radiosByAP(antennas map[string]esxAntenna) map[string]map[layout.Band][]esxRadio {
	radios, simulated := map[string]map[layout.Band][]esxRadio{}, map[string]bool{}
	add := func(radio esxRadio, band layout.Band) {
		if band == "" {
			return
		}
		if radios[radio.AccessPointID] == nil {
			radios[radio.AccessPointID] = map[layout.Band][]esxRadio{}
		}
		radios[radio.AccessPointID][band] = append(radios[radio.AccessPointID][band], radio)
	}
	for _, radio := range r.project.radios {
		simulated[radio.AccessPointID] = true
		if isWiFi(radio.RadioTechnology) && (radio.Enabled == nil || *radio.Enabled) {
			add(radio, radio.channel(bandNamed(antennas[radio.AntennaTypeID].FrequencyBand)).Band)
		}
	}
	measurements := byID(r.project.measurements, func(m esxMeasurement) string { return m.ID })
	for _, measured := range r.project.measured {
		for _, id := range measured.AccessPointMeasurementIDs {
			radio := esxRadio{AccessPointID: measured.AccessPointID, esxChannels: measurements[id].esxChannels}
			if band := radio.channel("").Band; !simulated[radio.AccessPointID] && radios[radio.AccessPointID][band] == nil {
				add(radio, band)
			}
		}
	}
	return radios
}

func (r *reader) radioSetter(radio esxRadio, band layout.Band, antenna esxAntenna, doubt func(bool, string)) func(*layout.AP, layout.Radio) {
	pattern := r.addAntenna(antenna)
	channel := radio.channel(band)
	valid := channel.Number != 0 && slices.Contains([]int{20, 40, 80, 160}, channel.WidthMHz) && channel.Check() == nil
	doubt(channel.Number != 0 && !valid, "a channel that a layout cannot have, which was left out")
	doubt(antenna.Directional && pattern.Name == "",
		"directional antennas without a pattern, which count as omnidirectional with their peak gain, so the model expects too much behind them")
	doubt(pattern.Name != "" && radio.AntennaMounting != "" && antenna.DefaultMounting != "" && radio.AntennaMounting != antenna.DefaultMounting,
		"antennas mounted otherwise than their type is meant to be, whose pattern was not turned; check azimuth_deg and downtilt_deg")
	doubt(pattern.lopsided, "antennas that differ to the left and right, where the project does not say which is which; clockwise was assumed")
	return func(ap *layout.AP, _ layout.Radio) {
		if radio.AntennaHeight != nil {
			ap.Height = draft.Round(*radio.AntennaHeight)
		}
		draft.SetIf(pattern.hasGain, &ap.GainDB, pattern.gainDB)
		if radio.TransmitPower != nil {
			draft.SetFullPower(&ap.Radio, math.Round(*radio.TransmitPower)+0)
		}
		if pattern.Name != "" {
			ap.Antenna = pattern.Name
			ap.AzimuthDeg, ap.DowntiltDeg = draft.Round(math.Mod(radio.AntennaDirection, 360)), draft.Round(math.Remainder(-radio.AntennaTilt, 360))
		}
		if valid {
			ap.Channel = channel.Number
			draft.SetIf(channel.WidthMHz > 20 || ap.ChannelWidthMHz != 0, &ap.ChannelWidthMHz, channel.WidthMHz)
		}
	}
}
