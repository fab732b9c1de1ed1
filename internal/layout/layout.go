package layout

import (
	"cmp"
	"math"

	"tpcd/internal/file/tomlfile"
	"tpcd/internal/layout/geometry"
)

// Layout is a floor with every default filled in. It is shared between
// goroutines, so change a copy: see Clone. Unless it is Plain, its radio figures
// are those of OnBand.
type Layout struct {
	Name        string
	Area        Area
	Propagation Propagation
	Client      Client
	Coverage    Coverage
	APDefaults  Radio
	ByBand      SectionsByBand
	Antennas    []Antenna
	APs         []AP
	Unplaced    []AP // have no position yet, and so no part in any plan
	Obstacles   []Obstacle
	Zones       []Zone
	Background  Background

	origin origin
}

// Clone returns a copy whose lists can be changed. Polygons, cuts and tables
// by band stay shared. The copy is from no file, so its warnings have no lines.
func (l *Layout) Clone() *Layout {
	clone := *l
	clone.origin = origin{}
	clone.Antennas = append([]Antenna(nil), l.Antennas...)
	clone.APs = append([]AP(nil), l.APs...)
	clone.Unplaced = append([]AP(nil), l.Unplaced...)
	clone.Obstacles = append([]Obstacle(nil), l.Obstacles...)
	clone.Zones = append([]Zone(nil), l.Zones...)
	return &clone
}

// ObstacleName returns an obstacle's name or, if it has none, its number.
func (l *Layout) ObstacleName(k int) string {
	return cmp.Or(l.Obstacles[k].Name, tomlfile.ItemName("obstacle", "", k+1))
}

// ZoneName returns a zone's name or, if it has none, its number.
func (l *Layout) ZoneName(z int) string {
	return cmp.Or(l.Zones[z].Name, tomlfile.ItemName("zone", "", z+1))
}

// Area is the rectangle to cover and the spacing of its grid of points.
type Area struct {
	X, Y         float64
	Width, Depth float64
	Grid         float64
}

// Columns returns the number of grid points along x, both edges included.
func (a Area) Columns() int { return int(math.Floor((a.Width+geometry.Tolerance)/a.Grid)) + 1 }

// Rows returns the number of grid points along y, both edges included.
func (a Area) Rows() int { return int(math.Floor((a.Depth+geometry.Tolerance)/a.Grid)) + 1 }

// Point returns the position of a grid point.
func (a Area) Point(column, row int) geometry.Point {
	return geometry.Point{X: a.X + float64(column)*a.Grid, Y: a.Y + float64(row)*a.Grid}
}

// Bounds returns the area's outline.
func (a Area) Bounds() geometry.Box {
	return geometry.Box{Min: geometry.Point{X: a.X, Y: a.Y}, Max: geometry.Point{X: a.X + a.Width, Y: a.Y + a.Depth}}
}

// Propagation is the one-slope path loss of Eq. 5 and the margins of Eq. 10.
type Propagation struct {
	PL0DB                float64
	Exponent             float64
	ShadowingMarginDB    float64
	FadingMarginDB       float64
	InterferenceMarginDB float64
}

// MarginDB returns the sum of the three margins.
func (p Propagation) MarginDB() float64 {
	return p.ShadowingMarginDB + p.FadingMarginDB + p.InterferenceMarginDB
}

// PathLossDB returns the loss over a clear path. Nearer than 1 m counts as 1 m.
func (p Propagation) PathLossDB(distance float64) float64 {
	return p.PL0DB + 10*p.Exponent*math.Log10(max(distance, 1))
}

// Client is the receiver that stands on every grid point.
type Client struct {
	Height       float64
	GainDB       float64
	ThresholdDBm float64
	// If HasPower is set, an AP counts only where it hears a client that sends PowerDBm.
	PowerDBm float64
	HasPower bool
}

// Coverage is what the site asks for.
type Coverage struct {
	Target       float64 // the share of points to cover, in (0, 1]
	Redundancy   int     // how many APs a point must hear
	MaxDistanceM float64 // how far an AP may be, on the floor; 0 for no limit
}

// Shape is a footprint: a rectangle turned about its X, Y corner, or a polygon
// in its place.
type Shape struct {
	X, Y         float64
	Width, Depth float64
	RotationDeg  float64
	Polygon      geometry.Polygon
}

// Outline returns the corners of the footprint.
func (s Shape) Outline() geometry.Polygon {
	if s.Polygon != nil {
		return s.Polygon
	}
	outline := geometry.Polygon{{}, {X: s.Width}, {X: s.Width, Y: s.Depth}, {Y: s.Depth}}
	for i, corner := range outline {
		outline[i] = corner.Rotate(s.RotationDeg).Add(geometry.Point{X: s.X, Y: s.Y})
	}
	return outline
}

// Obstacle is an upright prism that weakens the links through it.
type Obstacle struct {
	Name string
	Shape
	Base       float64 // height of the underside
	Height     float64 // height of the top
	LossDB     float64
	LossDBPerM float64
	Walkable   bool   // clients go inside, so its points are kept
	Source     string // the import that made it, if any
	ByBand     ByBand
}

// Excludes reports whether the obstacle keeps the client out of its footprint,
// so that the grid has no points there.
func (o Obstacle) Excludes(c Client) bool {
	return !o.Walkable && o.Base-geometry.Tolerance <= c.Height && c.Height <= o.Height+geometry.Tolerance
}

// Zone is a part of the floor with its own rules. Where zones overlap, the
// last one alone applies.
type Zone struct {
	Name string
	Shape
	Ignore       bool
	Critical     bool
	ThresholdDBm float64 // 0 leaves the site's
	Redundancy   int     // 0 leaves the site's
	MaxDistanceM float64 // 0 leaves the site's
	Source       string  // the import that made it, if any
	ByBand       ByBand
}
