package placement

import (
	"cmp"
	"context"
	"math"
	"slices"

	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
	"tpcd/internal/radio"
)

// The lattice of candidates is as fine as these bounds on time and memory allow.
const (
	maxCandidates      = 120_000
	maxCandidateLinks  = 700_000_000
	candidatesPerReach = 40
)

// candidate is a place where an AP could be added.
type candidate struct {
	layout.AP
	heard footprint // the points in demand that would hear it at full power
}

// floor is a layout that lacks APs.
type floor struct {
	layout     *layout.Layout
	demand     demand
	radio      layout.Radio // of a new AP
	band       layout.Band
	azimuths   []float64 // that it may have
	reach      float64   // how far it can be heard at best
	separation float64
	obstacles  []outline
	zones      []outline
}

type outline struct {
	corners geometry.Polygon
	bounds  geometry.Box
}

func newOutline(s layout.Shape) outline {
	corners := s.Outline()
	return outline{corners, corners.Bounds().Grow(geometry.Tolerance)}
}

func (o outline) contains(p geometry.Point) bool {
	return o.bounds.Contains(p) && o.corners.Contains(p)
}

func newFloor(tables *radio.Tables, options Options) *floor {
	l := tables.Layout()
	f := &floor{layout: l, demand: newDemand(tables), radio: l.APDefaults, band: options.Band, separation: options.MinSeparation}
	f.radio.Antenna = cmp.Or(options.Antenna, f.radio.Antenna)
	if f.azimuths = options.Azimuths; len(f.azimuths) == 0 {
		f.azimuths = []float64{f.radio.AzimuthDeg}
	}
	if f.radio.State == layout.StateOff {
		f.radio.State = layout.StateAuto
	}
	thresholdDBm, powerDBm := l.Client.ThresholdDBm, f.radio.MaxPowerDBm
	farthest := cmp.Or(l.Coverage.MaxDistanceM, math.Inf(1))
	if l.Client.HasPower {
		powerDBm = min(powerDBm, l.Client.PowerDBm)
	}
	for _, zone := range l.Zones {
		f.zones = append(f.zones, newOutline(zone.Shape))
		if !zone.Ignore {
			thresholdDBm, farthest = min(thresholdDBm, zone.ThresholdDBm), max(farthest, zone.MaxDistanceM)
		}
	}
	for _, o := range l.Obstacles {
		f.obstacles = append(f.obstacles, newOutline(o.Shape))
	}
	f.reach = min(tables.Model().Range(layout.AP{Radio: f.radio}, powerDBm, thresholdDBm), farthest) + l.Area.Grid
	return f
}

func (f *floor) linksPerCandidate() float64 {
	area, side := f.layout.Area, 2*f.reach/f.layout.Area.Grid
	return min(side, float64(area.Columns())) * min(side, float64(area.Rows()))
}

func (f *floor) mostCandidates() float64 {
	return min(maxCandidates, maxCandidateLinks/f.linksPerCandidate()) / float64(len(f.azimuths))
}

// openCandidates returns traced candidates all over the floor: a lattice and, where that
// leaves little choice, as in a small room or a strict zone, the grid points.
func (f *floor) openCandidates(ctx context.Context, progress func(done float64)) ([]candidate, error) {
	const choice = 8 // candidates for each AP that a point lacks
	candidates, err := f.trace(ctx, f.allowed(f.lattice()), progress)
	if err != nil {
		return nil, err
	}
	taken := make(map[geometry.Point]bool, len(candidates))
	for _, s := range candidates {
		taken[s.Position()] = true
	}
	scarce := f.demand.after(candidates, choice).points
	every := 1 + int(4*float64(scarce.count(&scarce))/f.mostCandidates())
	var more []geometry.Point
	n := 0
	for point := range scarce.common(&scarce, &footprint{}) {
		if p := toMillimetres(f.layout.Area.Point(scarce.place(point))); n%every == 0 && !taken[p] {
			more, taken[p] = append(more, p), true
		}
		n++
	}
	extra, err := f.trace(ctx, f.allowed(more), func(float64) {})
	return append(candidates, extra...), err
}

// lattice spreads positions with round coordinates over the area.
func (f *floor) lattice() (positions []geometry.Point) {
	area := f.layout.Area
	across := func(length, step float64) float64 { return math.Floor((length+geometry.Tolerance)/step) + 1 }
	step := 0.25 * max(1, math.Round(4*min(f.reach, max(area.Width, area.Depth))/candidatesPerReach))
	for across(area.Width, step)*across(area.Depth, step) > f.mostCandidates() {
		step += 0.25 * math.Ceil(step/10)
	}
	for row := range int(across(area.Depth, step)) {
		for column := range int(across(area.Width, step)) {
			positions = append(positions, toMillimetres(geometry.Point{X: area.X + float64(column)*step, Y: area.Y + float64(row)*step}))
		}
	}
	return positions
}

func toMillimetres(p geometry.Point) geometry.Point {
	return geometry.Point{X: math.Round(p.X*1000)/1000 + 0, Y: math.Round(p.Y*1000)/1000 + 0}
}

// allowed returns candidates at those positions where an AP may hang.
func (f *floor) allowed(positions []geometry.Point) (candidates []candidate) {
	for _, p := range positions {
		ap := layout.AP{Band: f.band, X: p.X, Y: p.Y, Radio: f.radio}
		if !f.ignored(p) && f.obstacleAround(ap, 0) < 0 && !f.crowded(p) {
			candidates = f.appendTurned(candidates, ap)
		}
	}
	return candidates
}

// appendTurned adds a candidate for each direction that ap may point in.
func (f *floor) appendTurned(candidates []candidate, ap layout.AP) []candidate {
	for _, ap.AzimuthDeg = range f.azimuths {
		candidates = append(candidates, candidate{AP: ap})
	}
	return candidates
}

// ignored reports whether p lies in an ignored zone, which may well be outdoors.
func (f *floor) ignored(p geometry.Point) bool {
	for z, zone := range slices.Backward(f.zones) {
		if zone.contains(p) {
			return f.layout.Zones[z].Ignore
		}
	}
	return false
}

// obstacleAround returns the index of an obstacle that ap is in, or −1. With a
// margin of 0 its faces count as inside, and with one above the tolerance not.
func (f *floor) obstacleAround(ap layout.AP, margin float64) int {
	for k, outline := range f.obstacles {
		if !outline.contains(ap.Position()) {
			continue
		}
		o, inner := &f.layout.Obstacles[k], outline.corners.Shrink(margin)
		if o.Base+margin <= ap.Height && ap.Height <= o.Height-margin && inner != nil && inner.Contains(ap.Position()) {
			return k
		}
	}
	return -1
}

// crowded reports whether p is too near one of the layout's APs, on or off.
func (f *floor) crowded(p geometry.Point) bool {
	for j := range f.layout.APs {
		if tooNear(p, f.layout.APs[j].Position(), f.separation) {
			return true
		}
	}
	return false
}

// tooNear never lets two APs share a position, whatever the separation.
func tooNear(p, q geometry.Point, separation float64) bool {
	step := p.Sub(q)
	return step.Dot(step) < separation*separation || p == q
}

func bounds(candidates []candidate) geometry.Box {
	box := geometry.Box{Min: candidates[0].Position(), Max: candidates[0].Position()}
	for i := range candidates {
		box = box.Include(candidates[i].Position())
	}
	return box
}
