package importer

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"tpcd/internal/design/importer/draft"
	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
)

// create makes a new layout, and fills in what that needs beyond the things on its floor.
func (j *job) create() (*layout.Layout, error) {
	area := j.floorArea()
	j.mirror(area)
	l := j.merge()
	l.Name, l.Area = cmp.Or(draft.CleanName(j.Title), j.Source), area
	const smallFloorM2 = 2000
	if l.Area.Grid = 1; l.Area.Width*l.Area.Depth < smallFloorM2 {
		l.Area.Grid = 0.5
	}
	bands := j.Bands()
	if len(bands) == 0 {
		bands = []layout.Band{cmp.Or(j.Band, layout.Band2GHz)}
	}
	j.extendPathLoss(l, bands)
	j.Notef("assumed the paper's factory hall at %s; measure yours with: tpcd calibrate", draft.Labels(bands))
	j.setRequirement(l)
	j.setDefaults(l)
	if err := j.check(l); err != nil {
		return nil, err
	}
	l.Coverage.MaxDistanceM = max(l.Coverage.MaxDistanceM, neededDistance(l))
	j.Notef("assumed clients that send with %g dBm, and that no AP should serve beyond %g m; check [client] and [coverage]",
		l.Client.PowerDBm, l.Coverage.MaxDistanceM)
	return l, nil
}

// ParseSize reads a floor's size, such as "120x60".
func ParseSize(text string) (width, depth float64, err error) {
	first, second, _ := strings.Cut(strings.NewReplacer("×", "x", ",", ".", " ", "").Replace(strings.ToLower(text)), "x")
	width, _ = strconv.ParseFloat(first, 64)
	depth, _ = strconv.ParseFloat(second, 64)
	if !(width > 0 && depth > 0) || math.IsInf(width+depth, 0) {
		return 0, 0, errors.New("must be the width and the depth in metres, such as 120x60")
	}
	return width, depth, nil
}

// floorArea returns the file's own extent, or else what is given or can be guessed.
func (j *job) floorArea() layout.Area {
	var corners geometry.Polygon
	for _, ap := range j.APs {
		if ap.At != nil {
			corners = append(corners, *ap.At)
		}
	}
	for _, o := range j.Obstacles {
		corners = append(corners, o.Outline()...)
	}
	const advice = "give the real size with --size, or correct it in the layout"
	switch {
	case j.Area.Width != 0:
		return j.Area
	case j.options.Width != 0:
		return layout.Area{Width: j.options.Width, Depth: j.options.Depth}
	case corners == nil:
		j.Notef("assumed a floor of %g × %g m; %s", j.Base.Area.Width, j.Base.Area.Depth, advice)
		return j.Base.Area
	}
	area := areaAround(corners.Bounds())
	j.Notef("assumed a floor of %g × %g m from (%g, %g), around what the table lists, and what lies beyond gets no coverage; %s",
		area.Width, area.Depth, area.X, area.Y, advice)
	return area
}

func (j *job) setDefaults(l *layout.Layout) {
	aps := l.AllAPs()
	if len(aps) == 0 {
		l.APDefaults.Height = mountingHeight(l)
		j.Notef("assumed that APs will hang %g m high; check [ap_defaults] before you add or place them", l.APDefaults.Height)
		return
	}
	l.APDefaults = commonestRadio(aps)
	j.Notef("check the APs' height (%g m), gain (%g dB), cable loss (%g dB) and power range (%g to %g dBm) in [ap_defaults]; what the file does not give is assumed",
		l.APDefaults.Height, l.APDefaults.GainDB, l.APDefaults.AttenuationDB, l.APDefaults.MinPowerDBm, l.APDefaults.MaxPowerDBm)
}

// neededDistance returns a max_distance_m within which each point has one AP
// more than it must hear, to cover for one that fails. A point beyond the limit
// would count as out of reach, and no plan would look after it.
func neededDistance(l *layout.Layout) float64 {
	const samples, reserve, roundM = 32, 1.25, 10
	farthest := 0.0
	for _, band := range append(l.Bands(), "") {
		floor := l.OnBand(band)
		aps := slices.DeleteFunc(floor.APs, func(ap layout.AP) bool { return ap.State == layout.StateOff })
		distances := make([]float64, len(aps))
		for i := 0; i < samples*samples && len(aps) > 0; i++ {
			at := geometry.Point{X: l.Area.X + l.Area.Width*float64(i%samples)/(samples-1), Y: l.Area.Y + l.Area.Depth*float64(i/samples)/(samples-1)}
			for k, ap := range aps {
				distances[k] = ap.Position().Distance(at)
			}
			slices.Sort(distances)
			farthest = max(farthest, distances[min(floor.Coverage.Redundancy, len(aps)-1)])
		}
	}
	return min(math.Ceil(farthest*reserve/roundM)*roundM, 1e6)
}

// mountingHeight clears block storage, which must be covered inside and could
// otherwise be reached only from its aisles.
func mountingHeight(l *layout.Layout) float64 {
	const clearance = 2
	height := l.APDefaults.Height
	for _, o := range l.Obstacles {
		if o.Walkable {
			height = max(height, math.Ceil(o.Height+clearance))
		}
	}
	return height
}

// commonestRadio leaves to each AP what a new one should not inherit.
func commonestRadio(aps []layout.AP) (commonest layout.Radio) {
	counts := map[layout.Radio]int{}
	for _, ap := range aps {
		r := ap.Radio
		r.State, r.Antenna, r.AzimuthDeg, r.DowntiltDeg, r.ChannelWidthMHz = layout.StateAuto, "", 0, 0, 0
		if counts[r]++; counts[r] > counts[commonest] {
			commonest = r
		}
	}
	return commonest
}

// areaAround returns a floor in whole metres with room around the APs and
// obstacles. It starts at 0 on an axis where that looks like the hall's corner.
func areaAround(box geometry.Box) layout.Area {
	const margin = 5
	axis := func(least, most float64) (start, length float64) {
		if least < 0 || least > max(most-least, margin) {
			start = math.Floor(least - margin)
		}
		return start, math.Ceil(most+margin) - start
	}
	var area layout.Area
	area.X, area.Width = axis(box.Min.X, box.Max.X)
	area.Y, area.Depth = axis(box.Min.Y, box.Max.Y)
	return area
}

// noteOverhang tells when the file's floor is larger than the layout's, whose
// area an import never changes.
func (j *job) noteOverhang(area layout.Area) {
	own, found := area.Bounds().Grow(max(area.Grid, 1)), j.Area.Bounds()
	if j.Area.Width > 0 && (!own.Contains(found.Min) || !own.Contains(found.Max)) {
		j.Notef("kept the layout's [area], though the file reaches beyond it: %g × %g m from (%g, %g)",
			j.Area.Width, j.Area.Depth, j.Area.X, j.Area.Y)
	}
}
