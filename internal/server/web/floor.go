package web

import (
	"encoding/json"
	"errors"

	"tpcd/internal/file/picture"
	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
)

// floor is the part of a layout that a map shows. Its keys are the file's.
type floor struct {
	Checksum      string        `json:"checksum"`
	Name          string        `json:"name"`
	Area          area          `json:"area"`
	Client        client        `json:"client"`
	Coverage      coverage      `json:"coverage"`
	Bands         []layout.Band `json:"bands"`
	Antennas      []antenna     `json:"antennas"`
	APDefaults    []ap          `json:"ap_defaults"`
	APs           []ap          `json:"aps"`
	Unplaced      []ap          `json:"unplaced"`
	Obstacles     []obstacle    `json:"obstacles"`
	Zones         []zone        `json:"zones"`
	Background    *background   `json:"background"`
	PictureLimits pictureLimits `json:"picture_limits"`
}

type area struct {
	X     float64 `json:"x"`
	Y     float64 `json:"y"`
	Width float64 `json:"width"`
	Depth float64 `json:"depth"`
	Grid  float64 `json:"grid"`
}

type client struct {
	Height       float64       `json:"height"`
	GainDB       float64       `json:"gain_db"`
	ThresholdDBm float64       `json:"threshold_dbm"`
	ByBand       layout.ByBand `json:"by_band,omitempty"`
}

type coverage struct {
	Target     float64       `json:"target"`
	Redundancy int           `json:"redundancy"`
	ByBand     layout.ByBand `json:"by_band,omitempty"`
}

type shape struct {
	Name        string   `json:"name"`
	X           float64  `json:"x"`
	Y           float64  `json:"y"`
	Width       float64  `json:"width"`
	Depth       float64  `json:"depth"`
	RotationDeg float64  `json:"rotation_deg"`
	Polygon     []corner `json:"polygon"`
	Source      string   `json:"source"`
}

// corner is [x, y]. A plain array would take [x] for [x, 0].
type corner [2]float64

func (c *corner) UnmarshalJSON(data []byte) error {
	var numbers []float64
	if json.Unmarshal(data, &numbers) != nil || len(numbers) != len(c) {
		return errors.New("a corner must be two numbers, x and y")
	}
	*c = corner(numbers)
	return nil
}

// override is a zone's value in place of the site's. A layout holds 0 for none,
// and JSON has null.
type override[T int | float64] struct{ value T }

func (o override[T]) MarshalJSON() ([]byte, error) {
	if o.value == 0 {
		return []byte("null"), nil
	}
	return json.Marshal(o.value)
}

func (o *override[T]) UnmarshalJSON(data []byte) error {
	err := json.Unmarshal(data, &o.value)
	if err == nil && o.value == 0 && string(data) != "null" {
		return errors.New("a zone's threshold or redundancy cannot be 0; null means the site's value")
	}
	return err
}

type obstacle struct {
	shape
	Base       float64       `json:"base"`
	Height     float64       `json:"height"`
	LossDB     float64       `json:"loss_db"`
	LossDBPerM float64       `json:"loss_db_per_m"`
	Walkable   bool          `json:"walkable"`
	ByBand     layout.ByBand `json:"by_band,omitempty"`
}

type zone struct {
	shape
	Ignore       bool              `json:"ignore"`
	Critical     bool              `json:"critical"`
	ThresholdDBm override[float64] `json:"threshold_dbm"`
	Redundancy   override[int]     `json:"redundancy"`
	MaxDistanceM float64           `json:"max_distance_m,omitempty"`
	ByBand       layout.ByBand     `json:"by_band,omitempty"`
}

func (s *Server) layout(request) (any, error) {
	snapshot, err := s.ready()
	if err != nil {
		return nil, err
	}
	l := snapshot.Floor.Layout
	placed, unplaced := apsOf(l, snapshot.Config)
	return floor{
		Checksum: snapshot.Floor.Checksum, Name: l.Name, Area: area(l.Area),
		Client:   client{l.Client.Height, l.Client.GainDB, l.Client.ThresholdDBm, l.ByBand.Client},
		Coverage: coverage{l.Coverage.Target, l.Coverage.Redundancy, l.ByBand.Coverage},
		Bands:    bandsOf(l), Antennas: convert(l.Antennas, newAntenna), APDefaults: blankAPs(l), APs: placed, Unplaced: unplaced,
		Obstacles: convert(l.Obstacles, newObstacle), Zones: convert(l.Zones, newZone),
		Background: newBackground(l.Background), PictureLimits: pictureLimits{picture.MaxBytes, picture.MaxPixels},
	}, nil
}

// convert never returns nil, which JSON would write as null.
func convert[From, To any](list []From, one func(From) To) []To {
	converted := make([]To, len(list))
	for i, item := range list {
		converted[i] = one(item)
	}
	return converted
}

func newShape(name, source string, s layout.Shape) shape {
	converted := shape{Name: name, X: s.X, Y: s.Y, Width: s.Width, Depth: s.Depth, RotationDeg: s.RotationDeg, Source: source}
	if s.Polygon != nil {
		converted.Polygon = convert(s.Polygon, func(p geometry.Point) corner { return corner{p.X, p.Y} })
	}
	return converted
}

func (s shape) footprint() layout.Shape {
	converted := layout.Shape{X: s.X, Y: s.Y, Width: s.Width, Depth: s.Depth, RotationDeg: s.RotationDeg}
	if s.Polygon != nil {
		converted.Polygon = convert(s.Polygon, func(p corner) geometry.Point { return geometry.Point{X: p[0], Y: p[1]} })
	}
	return converted
}

func newObstacle(o layout.Obstacle) obstacle {
	return obstacle{newShape(o.Name, o.Source, o.Shape), o.Base, o.Height, o.LossDB, o.LossDBPerM, o.Walkable, o.ByBand}
}

func (o obstacle) item(*layout.Obstacle) layout.Obstacle {
	return layout.Obstacle{
		Name: o.Name, Shape: o.footprint(), Source: o.Source,
		Base: o.Base, Height: o.Height, LossDB: o.LossDB, LossDBPerM: o.LossDBPerM, Walkable: o.Walkable, ByBand: o.ByBand,
	}
}

func newZone(z layout.Zone) zone {
	return zone{newShape(z.Name, z.Source, z.Shape), z.Ignore, z.Critical, override[float64]{z.ThresholdDBm}, override[int]{z.Redundancy}, z.MaxDistanceM, z.ByBand}
}

func (z zone) item(*layout.Zone) layout.Zone {
	return layout.Zone{
		Name: z.Name, Shape: z.footprint(), Source: z.Source,
		Ignore: z.Ignore, Critical: z.Critical, ThresholdDBm: z.ThresholdDBm.value, Redundancy: z.Redundancy.value,
		MaxDistanceM: z.MaxDistanceM, ByBand: z.ByBand,
	}
}
