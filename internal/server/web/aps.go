package web

import (
	"fmt"
	"slices"

	"tpcd/internal/config"
	"tpcd/internal/file/tomlfile"
	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
)

// ap is what the page may change of an AP. The rest, such as its range of
// powers, is for the file, and an edit carries it over from the AP named Like.
type ap struct {
	Name string `json:"name"`
	geometry.Point
	Band layout.Band `json:"band"`
	// In an edit, one that is left out keeps its value.
	Height      *float64 `json:"height"`
	GainDB      *float64 `json:"gain_db"`
	Antenna     *string  `json:"antenna"`
	AzimuthDeg  *float64 `json:"azimuth_deg"`
	DowntiltDeg *float64 `json:"downtilt_deg"`

	Like   string `json:"like"`
	Device string `json:"device"` // the same for the radios of one device; an edit's is not read
}

type antenna struct {
	Name                   string  `json:"name"`
	HorizontalBeamwidthDeg float64 `json:"horizontal_beamwidth_deg"` // 0 for one that is given as cuts
	VerticalBeamwidthDeg   float64 `json:"vertical_beamwidth_deg"`
}

func newAntenna(a layout.Antenna) antenna {
	return antenna{a.Name, a.HorizontalBeamwidthDeg, a.VerticalBeamwidthDeg}
}

func (a antenna) item() layout.Antenna {
	return layout.Antenna{
		Name: a.Name, HorizontalBeamwidthDeg: a.HorizontalBeamwidthDeg, VerticalBeamwidthDeg: a.VerticalBeamwidthDeg,
		FrontToBackDB: layout.DefaultFrontToBackDB,
	}
}

func newAP(a layout.AP) ap {
	return ap{
		Name: a.Name, Point: a.Position(), Band: a.Band, Like: a.Name,
		Height: &a.Height, GainDB: &a.GainDB, Antenna: &a.Antenna, AzimuthDeg: &a.AzimuthDeg, DowntiltDeg: &a.DowntiltDeg,
	}
}

// bandsOf counts the APs without a position too. It is never nil.
func bandsOf(l *layout.Layout) []layout.Band {
	all := l.Clone()
	all.APs = l.AllAPs()
	return append([]layout.Band{}, all.Bands()...)
}

// blankAPs returns a new AP for each band, or one if there are no bands.
func blankAPs(l *layout.Layout) []ap {
	bands := bandsOf(l)
	if len(bands) == 0 {
		bands = []layout.Band{""}
	}
	return convert(bands, func(band layout.Band) ap { return newAP(layout.AP{Band: band, Radio: l.DefaultsOn(band)}) })
}

// apsOf lists the APs that have a position, and those that wait for one: in the
// layout, or as devices of the configuration that the layout does not name.
func apsOf(l *layout.Layout, cfg *config.Config) (placed, unplaced []ap) {
	all, named := convert(l.AllAPs(), newAP), map[string]bool{}
	for _, a := range all {
		named[a.Name] = true
	}
	blanks, hosts := blankAPs(l), map[string]string{}
	for _, d := range cfg.Devices {
		if hosts[d.Name] = d.Host(); !named[d.Name] {
			// Its name may tell its band. If not, the page lets a person correct the guess.
			i := slices.IndexFunc(blanks, func(b ap) bool { return d.Name == layout.RadioName(layout.DeviceName(d.Name), b.Band) })
			waiting := blanks[max(i, 0)]
			waiting.Name = d.Name
			all = append(all, waiting)
		}
	}
	groupByDevice(all, len(l.APs), hosts)
	return all[:len(l.APs)], all[len(l.APs):]
}

// groupByDevice goes by the address where there is one, and else by the name's
// stem and the position. Readers see a device as the name of its first radio.
func groupByDevice(aps []ap, placed int, hosts map[string]string) {
	first := map[any]string{}
	for i := range aps {
		a := &aps[i]
		signs := []any{"name " + layout.DeviceName(a.Name)}
		if host, known := hosts[a.Name]; known {
			signs = []any{"host " + host}
		} else if i < placed {
			signs = append(signs, a.Point)
		}
		a.Device = a.Name
		for _, sign := range signs {
			if name, seen := first[sign]; seen {
				a.Device = name
			}
		}
		for _, sign := range signs {
			first[sign] = a.Device
		}
	}
}

// applyAPs changes the APs of l, which is a clone.
func applyAPs(l *layout.Layout, changes []change[ap]) (err error) {
	known := map[string]layout.AP{}
	for _, a := range l.AllAPs() {
		known[a.Name] = a
	}
	for i, c := range changes {
		if c.To != nil && c.Index == nil && c.To.Like != "" && known[c.To.Like].Name == "" {
			return badRequest("aps[%d]: %q is a copy of %q, which is not in the layout", i, c.To.Name, c.To.Like)
		}
	}
	l.APs, err = apply("aps", l.APs, changes, func(to ap, old *layout.AP) layout.AP {
		if old != nil {
			return to.onto(*old, l)
		}
		if i := slices.IndexFunc(l.Unplaced, func(a layout.AP) bool { return a.Name == to.Like || a.Name == to.Name }); i >= 0 {
			waiting := l.Unplaced[i]
			l.Unplaced = slices.Delete(l.Unplaced, i, i+1)
			return to.onto(waiting, l)
		}
		// A copy is another device, with no channel and no BSSID yet.
		if model, ok := known[to.Like]; ok {
			return to.onto(layout.AP{Band: model.Band, Radio: model.Radio}, l)
		}
		return to.onto(layout.AP{Radio: l.DefaultsOn("")}, l)
	})
	return err
}

func (a ap) onto(old layout.AP, l *layout.Layout) layout.AP {
	if a.Band != "" && a.Band != old.Band {
		old.Band, old.Radio, old.Channel = a.Band, l.DefaultsOn(a.Band), 0
	}
	old.Name, old.X, old.Y = a.Name, a.X, a.Y
	set(&old.Height, a.Height)
	set(&old.GainDB, a.GainDB)
	set(&old.Antenna, a.Antenna)
	set(&old.AzimuthDeg, a.AzimuthDeg)
	set(&old.DowntiltDeg, a.DowntiltDeg)
	return old
}

func set[T any](value, to *T) {
	if to != nil {
		*value = *to
	}
}

// deviceWarnings tells where an edit parts the layout's APs from the configuration's devices.
func deviceWarnings(before, after *layout.Layout, cfg *config.Config) (warnings []tomlfile.Problem) {
	devices := map[string]bool{}
	for _, d := range cfg.Devices {
		devices[d.Name] = true
	}
	onlyIn := func(l, other *layout.Layout, hasDevice bool, message string) {
		for _, a := range l.APs {
			if devices[a.Name] == hasDevice && !slices.ContainsFunc(other.APs, func(b layout.AP) bool { return b.Name == a.Name }) {
				warnings = append(warnings, tomlfile.Problem{Item: fmt.Sprintf("ap %q", a.Name), Message: message})
			}
		}
	}
	onlyIn(after, before, false, "has no device in tpcd's configuration, so it counts as off until IT adds one")
	onlyIn(before, after, true, "leaves the layout, but its device goes on sending as it does now")
	return warnings
}
