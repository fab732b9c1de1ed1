package importer

import (
	"cmp"
	"fmt"
	"path"
	"slices"

	"tpcd/internal/design/columns"
	"tpcd/internal/design/importer/draft"
	"tpcd/internal/design/importer/msi"
	"tpcd/internal/layout"
)

// readPattern lists the antenna of an MSI file, and gives it to the APs that
// the options name.
func (j *job) readPattern(content []byte) error {
	pattern, err := msi.Parse(j.Path, content)
	if err != nil {
		return err
	}
	antenna := pattern.Antenna
	antenna.Name = cmp.Or(antenna.Name, j.Source)
	j.Antennas, j.Notes = []layout.Antenna{antenna}, pattern.Notes
	band := columns.ChannelAt(pattern.MHz).Band
	if pattern.MHz != 0 && band == "" {
		j.Notef("the pattern is for %g MHz, which is not a Wi-Fi band", pattern.MHz)
	}
	gain := "the peak gain from the data sheet, since the file has none"
	if pattern.GainDBi != nil {
		gain = fmt.Sprint(*pattern.GainDBi)
	}
	if len(j.options.APs) == 0 {
		j.Notef("to use it, name the APs with --ap; or give them antenna = %q, and as gain_db %s", antenna.Name, gain)
		return nil
	}
	chosen, err := j.chooseAPs()
	if err != nil {
		return err
	}
	var offBand []string
	for _, ap := range chosen {
		j.APs = append(j.APs, draft.AP{Name: ap.Name, Band: ap.Band, Set: func(ap *layout.AP, _ layout.Radio) {
			if ap.Antenna = antenna.Name; pattern.GainDBi != nil {
				ap.GainDB = *pattern.GainDBi
			}
		}})
		draft.SetIf(band != "" && ap.Band != "" && ap.Band != band, &offBand, append(offBand, ap.Name))
	}
	j.NoteAPs("another band than the pattern's "+band.Label(), offBand)
	j.Notef("the APs' gain_db is to be %s; check their azimuth_deg and downtilt_deg", gain)
	return nil
}

// chooseAPs returns the layout's APs that --ap and --band name.
func (j *job) chooseAPs() ([]layout.AP, error) {
	all := slices.DeleteFunc(j.Base.AllAPs(), func(ap layout.AP) bool { return j.Band != "" && ap.Band != "" && ap.Band != j.Band })
	chosen := map[string]bool{}
	for _, wanted := range j.options.APs {
		found := false
		for _, ap := range all {
			if matches, _ := path.Match(wanted, ap.Name); matches || wanted == ap.Name || wanted == layout.DeviceName(ap.Name) {
				chosen[ap.Name], found = true, true
			}
		}
		if !found {
			return nil, fmt.Errorf("--ap %q names none of the APs in the layout that --into gives", wanted)
		}
	}
	return slices.DeleteFunc(all, func(ap layout.AP) bool { return !chosen[ap.Name] }), nil
}
