package importer

import (
	"cmp"
	"maps"
	"slices"

	"tpcd/internal/design/importer/draft"
	"tpcd/internal/layout"
)

// settleBands gives each AP of the draft the band and the name that it will
// have in the layout, where either all APs have a band or none has.
func (j *job) settleBands() error {
	if listed := len(j.APs); j.Band != "" {
		j.APs = slices.DeleteFunc(j.APs, func(ap draft.AP) bool { return ap.Band != "" && ap.Band != j.Band })
		if listed > 0 && len(j.APs) == 0 {
			return j.Errorf("no AP in it is at %s", j.Band.Label())
		}
		j.LeftOut(listed-len(j.APs), "radio", "of other bands")
	}
	existing := map[string]layout.Band{}
	for _, ap := range j.Base.AllAPs() {
		existing[ap.Name] = ap.Band
	}
	if err := j.fillBands(existing); err != nil {
		return err
	}
	j.nameRadios(existing)
	bands := j.Bands()
	if !j.OneBandOnly() || len(bands) == 0 {
		return nil
	}
	if len(bands) > 1 {
		// The layout can take on bands only if all its APs get one.
		for _, ap := range j.APs {
			delete(existing, ap.Name)
		}
		if len(existing) > 0 {
			return j.Errorf("it has APs at %s, and the layout's APs have no band; choose the layout's with --band, or give each of its APs a band",
				draft.Labels(bands))
		}
		return nil
	}
	for i := range j.APs {
		j.APs[i].Band = ""
	}
	if bands[0] != layout.Band2GHz && likelyBand(j.Base.Propagation.PL0DB) == layout.Band2GHz {
		j.Notef("the APs are at %s, but the layout's pl0_db = %g looks like one for 2.4 GHz; check it", bands[0].Label(), j.Base.Propagation.PL0DB)
	}
	return nil
}

// fillBands finds a band for the APs of which the file names none. One that
// stands for a device with several radios in the layout becomes all of them.
func (j *job) fillBands(existing map[string]layout.Band) error {
	inLayout := draft.BandsOf(j.Base.AllAPs())
	inUse := slices.Compact(slices.Sorted(slices.Values(slices.Concat(inLayout, j.Bands()))))
	var filled []draft.AP
	var assumed []string
	for _, ap := range j.APs {
		radios := slices.DeleteFunc(slices.Clone(inLayout), func(band layout.Band) bool { return existing[layout.RadioName(ap.Name, band)] == "" })
		switch {
		case ap.Band != "":
			radios = []layout.Band{ap.Band}
		case existing[ap.Name] != "" || j.Band != "":
			radios = []layout.Band{cmp.Or(j.Band, existing[ap.Name])}
		case len(radios) > 0:
		case len(inUse) == 0:
			radios = []layout.Band{""}
		case len(inUse) == 1:
			radios, assumed = inUse, append(assumed, ap.Name)
		default:
			return j.Errorf(`AP %q has no band, and others are at %s; give it one in a column "band", or use --band`, ap.Name, draft.Labels(inUse))
		}
		for _, ap.Band = range radios {
			filled = append(filled, ap)
		}
	}
	j.APs = filled
	j.NoteAPs("no band, which were taken to be at "+draft.Labels(inUse)+" like the others", assumed)
	return nil
}

// nameRadios keeps apart the radios that share their device's name.
func (j *job) nameRadios(existing map[string]layout.Band) {
	radios := map[string]int{}
	for _, ap := range j.APs {
		radios[ap.Name]++
	}
	taken := map[string]bool{}
	for i, ap := range j.APs {
		long := layout.RadioName(ap.Name, ap.Band)
		band, known := existing[ap.Name]
		switch {
		case existing[long] != "":
			j.APs[i].Name = long
		case known && band == ap.Band && !taken[ap.Name]:
		case radios[ap.Name] > 1, band != "" && j.Band != "":
			j.APs[i].Name = long
		}
		taken[j.APs[i].Name] = true
	}
}

// riseDB is the free-space loss of a band above that of 2.4 GHz, taken at 2.44,
// 5.5 and 6.5 GHz.
func riseDB(band layout.Band) float64 {
	return map[layout.Band]float64{layout.Band5GHz: 7.06, layout.Band6GHz: 8.51}[band]
}

// likelyBand guesses what the pl0_db of a layout without bands is meant for.
func likelyBand(pl0DB float64) layout.Band {
	if pl0DB < draft.BlankLayout().Propagation.PL0DB+riseDB(layout.Band5GHz)/2 {
		return layout.Band2GHz
	}
	return layout.Band5GHz
}

// extendPathLoss gives pl0_db a value for each of the bands, and returns those
// for which it is new. With the value of 2.4 GHz, a plan for 5 GHz would have holes.
func (j *job) extendPathLoss(l *layout.Layout, bands []layout.Band) (added []layout.Band) {
	known := maps.Clone(l.ByBand.Propagation["pl0_db"])
	if known == nil {
		known = map[layout.Band]float64{}
		for _, band := range draft.BandsOf(j.Base.AllAPs()) {
			known[band] = l.Propagation.PL0DB
		}
	}
	values := maps.Clone(known)
	if len(known) == 0 {
		// A guess never lowers the loss.
		known[layout.Band2GHz], known[likelyBand(l.Propagation.PL0DB)] = l.Propagation.PL0DB, l.Propagation.PL0DB
	}
	from := slices.Max(slices.Collect(maps.Keys(known)))
	for _, band := range bands {
		value, has := known[band]
		if !has {
			value, added = draft.Round(known[from]-riseDB(from)+riseDB(band)), append(added, band)
		}
		values[band] = value
	}
	if added != nil {
		draft.SetByBand(&l.Propagation.PL0DB, &l.ByBand.Propagation, "pl0_db", values)
	}
	return added
}
