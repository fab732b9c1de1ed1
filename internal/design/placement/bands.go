package placement

import (
	"errors"
	"fmt"
	"slices"

	"tpcd/internal/layout"
)

// bandsOf checks the options against a layout, and returns the bands to cover.
// The highest comes first, since it needs the most APs.
func (o Options) bandsOf(l *layout.Layout) ([]layout.Band, error) {
	bands := l.Bands()
	switch {
	case o.Antenna != "" && l.Antenna(o.Antenna) == nil:
		return nil, fmt.Errorf("there is no [[antenna]] with the name %q", o.Antenna)
	case o.Azimuths != nil && o.Antenna == "" && l.APDefaults.Antenna == "":
		return nil, errors.New("azimuths need an antenna; name one with --antenna or in [ap_defaults]")
	case o.Band != "" && bands == nil && len(l.APs)+len(l.Unplaced) > 0:
		return nil, fmt.Errorf(`cannot add APs at %s, since the layout's own have no "band"`, o.Band.Label())
	case o.Band != "":
		return []layout.Band{o.Band}, l.CheckBand(o.Band)
	case bands == nil && !l.Plain():
		return nil, errors.New("the layout has values by band; say with --band which one to cover")
	case bands == nil:
		return []layout.Band{""}, nil
	}
	slices.Reverse(bands)
	return bands, nil
}

// inOtherDevices returns options whose mounts are the APs of the other bands.
func (o Options) inOtherDevices(l *layout.Layout) Options {
	o.Mounts = nil
	for _, ap := range l.APs {
		if ap.Band != o.Band {
			name := layout.RadioName(layout.DeviceName(ap.Name), o.Band)
			o.Mounts = append(o.Mounts, Mount{Name: name, At: ap.Position(), Height: ap.Height})
		}
	}
	return o
}
