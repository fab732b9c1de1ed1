package survey

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
	"tpcd/internal/radio"
	"tpcd/internal/report"
)

// Verification compares a survey with a plan. It is the JSON document of the
// verify command.
type Verification struct {
	Passed bool        `json:"passed"`
	Band   layout.Band `json:"band,omitempty"`
	Power  Power       `json:"power"`
	// Points are the grid points with a measurement, of FloorPoints in all.
	Points        int     `json:"points"`
	FloorPoints   int     `json:"floor_points"`
	Covered       int     `json:"covered_points"`
	CoverageRatio float64 `json:"coverage_ratio"`
	// PredictedRatio is the plan's own verdict on the same points, margins included.
	PredictedRatio float64 `json:"predicted_coverage_ratio"`
	Target         float64 `json:"target"`
	CriticalMissed int     `json:"critical_points_missed"`
	// Error is that of the prediction without margins. It is nil if nothing was heard.
	*Error
	// Misses are the points that are not covered, the worst first.
	Misses   []Point   `json:"below_threshold"`
	APs      []APError `json:"aps"`
	Warnings []string  `json:"warnings"`

	model    *radio.Model
	grid     *radio.Grid
	settings []layout.Setting
	points   []Point
}

// Point is the measurements nearest to one grid point.
type Point struct {
	geometry.Point // the mean of their positions
	// The strongest AP as measured, and its signal; nil if none was heard.
	AP          string   `json:"ap,omitempty"`
	MeasuredDBm *float64 `json:"measured_dbm"`
	// PredictedDBm is the strongest signal without margins; nil with every AP off.
	PredictedDBm *float64 `json:"predicted_dbm"`
	ThresholdDBm float64  `json:"threshold_dbm"`
	Heard        int      `json:"aps_heard"`
	Needed       int      `json:"aps_needed"`
	Critical     bool     `json:"critical"`
	Zone         string   `json:"zone,omitempty"`

	cell int
}

// pool is what was measured around one grid point.
type pool struct {
	positions       []geometry.Point
	signals, powers map[int][]float64 // by AP
}

// Verify checks a survey that was taken with the settings in force (section 4.2).
func Verify(l *layout.Layout, settings []layout.Setting, s *Survey) (*Verification, error) {
	l, settings = s.floorOf(l, settings)
	v := &Verification{
		Band: s.Band, Power: s.Power,
		Target: l.Coverage.Target, Misses: []Point{}, Warnings: append([]string{}, s.Warnings...),
		model: radio.NewModel(l), grid: radio.NewGrid(l), settings: settings,
	}
	predicted := 0
	for cell, p := range v.pools(s) {
		point, planned := v.judge(cell, p)
		v.points = append(v.points, point)
		if planned {
			predicted++
		}
	}
	if len(v.points) == 0 {
		return nil, errors.New("no position of the survey lies where the layout asks for coverage; check the origin of the coordinates, and their unit (--scale)")
	}
	slices.SortFunc(v.points, func(a, b Point) int { return a.cell - b.cell })
	v.tally()
	v.PredictedRatio = float64(predicted) / float64(v.Points)

	paths, own := trace(v.model, s), coefficientsOf(l)
	v.Error, v.APs = errorOf(excesses(paths, own)), apErrors(l, paths, own)
	v.Warnings = append(v.Warnings, suspicions(v.APs)...)
	if mirrored := betterMirrored(v.model, s, paths); mirrored != "" {
		v.Warnings = append(v.Warnings, mirrored)
	}
	if v.Error != nil && v.BiasDB < -max(l.Propagation.ShadowingMarginDB, 1) {
		v.Warnings = append(v.Warnings, fmt.Sprintf("signals are %.1f dB stronger than predicted on average; "+
			"if the APs' power was higher than assumed (%v), the survey says nothing about these settings", -v.BiasDB, s.Power))
	}
	if v.Error != nil && v.BiasDB > max(l.Propagation.ShadowingMarginDB/2, 1) {
		v.Warnings = append(v.Warnings, fmt.Sprintf("signals are %.1f dB weaker than predicted on average, so places that were not measured may have holes; "+
			"check the power, then fit the layout with: tpcd calibrate", v.BiasDB))
	}
	return v, nil
}

// pools groups the readings by grid point, as the paper does. A moving vehicle
// hears each AP at a slightly different position.
func (v *Verification) pools(s *Survey) map[int]*pool {
	pools, poolAt := map[int]*pool{}, make([]*pool, len(s.Positions))
	skipped := 0
	for i, position := range s.Positions {
		cell, onFloor := v.cellOf(position)
		if !onFloor {
			skipped++
			continue
		}
		if pools[cell] == nil {
			pools[cell] = &pool{signals: map[int][]float64{}, powers: map[int][]float64{}}
		}
		poolAt[i] = pools[cell]
		poolAt[i].positions = append(poolAt[i].positions, position)
	}
	for _, link := range s.Links {
		if p := poolAt[link.Position]; p != nil {
			p.signals[link.AP] = append(p.signals[link.AP], link.RxDBm)
			p.powers[link.AP] = append(p.powers[link.AP], link.PowerDBm)
		}
	}
	if skipped > 0 {
		v.Warnings = append(v.Warnings, fmt.Sprintf("%d of %d positions do not count for coverage, being off the floor or in an ignored zone", skipped, len(s.Positions)))
	}
	return pools
}

// cellOf also takes a position next to an obstacle, whose nearest grid point may
// be under it.
func (v *Verification) cellOf(position geometry.Point) (cell int, counts bool) {
	cell, near := v.grid.Nearest(position)
	if !near && !v.grid.Area.Bounds().Contains(position) {
		return 0, false
	}
	return cell, !v.grid.RuleAt(v.model.Layout(), position).Dropped
}

// judge also reports whether the plan expects the point to be covered.
func (v *Verification) judge(cell int, p *pool) (point Point, planned bool) {
	l := v.model.Layout()
	point = Point{cell: cell}
	for _, position := range p.positions {
		point.Point = point.Add(position.Scale(1 / float64(len(p.positions))))
	}
	point.X, point.Y = rounded(point.X), rounded(point.Y)
	rule := v.grid.RuleAt(l, point.Point)
	point.ThresholdDBm, point.Needed, point.Critical = rule.ThresholdDBm, rule.Redundancy, rule.Critical
	if rule.Zone >= 0 {
		point.Zone = l.Zones[rule.Zone].Name
	}
	inPlan, atFullPower := 0, 0
	for i, ap := range l.APs {
		link := v.model.Link(ap, point.Point)
		if ap.State != layout.StateOff && rule.Hears(link, ap.MaxPowerDBm) {
			atFullPower++
		}
		if setting := v.settings[i]; setting.On {
			keepStronger(&point.PredictedDBm, link.RxDBm(setting.PowerDBm)+l.Propagation.MarginDB())
			if rule.Hears(link, setting.PowerDBm) {
				inPlan++
			}
		}
		if signals := p.signals[i]; len(signals) > 0 {
			if keepStronger(&point.MeasuredDBm, mean(signals)) {
				point.AP = ap.Name
			}
			// The measured gain holds both ways, and so tells whether the AP hears the client.
			powerDBm := mean(p.powers[i])
			if link.GainDB = mean(signals) - powerDBm; rule.Hears(link, powerDBm) {
				point.Heard++
			}
		}
	}
	// As in a plan, no more APs are asked than could be heard, but always one.
	point.Needed = max(min(point.Needed, atFullPower), 1)
	return point, inPlan >= point.Needed
}

func keepStronger(strongest **float64, dBm float64) bool {
	stronger := *strongest == nil || dBm > **strongest
	if stronger {
		*strongest = new(rounded(dBm))
	}
	return stronger
}

func (p Point) covered() bool { return p.Heard >= p.Needed }

func (p Point) shortfallDB() float64 {
	if p.MeasuredDBm == nil {
		return math.Inf(1)
	}
	return p.ThresholdDBm - *p.MeasuredDBm
}

func (v *Verification) tally() {
	for _, point := range v.points {
		if point.covered() {
			continue
		}
		v.Misses = append(v.Misses, point)
		if point.Critical {
			v.CriticalMissed++
		}
	}
	slices.SortStableFunc(v.Misses, func(a, b Point) int { return cmp.Compare(b.shortfallDB(), a.shortfallDB()) })
	for cell := range v.grid.Cells() {
		if !v.grid.Rule(cell).Dropped {
			v.FloorPoints++
		}
	}
	v.Points, v.Covered = len(v.points), len(v.points)-len(v.Misses)
	v.CoverageRatio = float64(v.Covered) / float64(v.Points)
	v.Passed = v.CoverageRatio >= v.Target-1e-9 && v.CriticalMissed == 0
}

// Err says why the measured coverage is not enough, or is nil.
func (v *Verification) Err() error {
	switch {
	case v.Passed:
		return nil
	case v.CriticalMissed > 0:
		return fmt.Errorf("measured points in critical zones are not covered (%d)", v.CriticalMissed)
	}
	return fmt.Errorf("measured coverage is %s, below the target of %s", report.Percent(v.CoverageRatio), report.Percent(v.Target))
}
