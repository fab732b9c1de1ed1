package radio_test

import (
	"math"
	"slices"

	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
	"tpcd/internal/radio"
)

// The oracle is docs/model.md, word for word and without a table. It shares no
// geometry with the product: rectangles are clipped as boxes in their own frame,
// and polygons by cutting the ray at every side and probing the pieces.

const epsilon = 1e-6

func inOwnFrame(s layout.Shape, p geometry.Point) (x, y float64) {
	sin, cos := math.Sincos(s.RotationDeg * math.Pi / 180)
	dx, dy := p.X-s.X, p.Y-s.Y
	return dx*cos + dy*sin, dy*cos - dx*sin
}

// depthIn is the distance from p to the outline, negative outside.
func depthIn(s layout.Shape, p geometry.Point) float64 {
	if s.Polygon == nil {
		x, y := inOwnFrame(s, p)
		return min(x, s.Width-x, y, s.Depth-y)
	}
	distance, angle := math.Inf(1), 0.0
	for i, a := range s.Polygon {
		b := s.Polygon[(i+1)%len(s.Polygon)]
		distance = min(distance, p.DistanceToSegment(a, b))
		angle += math.Atan2(a.Sub(p).Cross(b.Sub(p)), a.Sub(p).Dot(b.Sub(p)))
	}
	if math.Abs(angle) < math.Pi {
		return -distance
	}
	return distance
}

func clipSlab(from, to, low, high, enter, leave float64) (float64, float64) {
	low, high = low+epsilon, high-epsilon
	if from == to {
		if from < low || from > high {
			return 1, 0
		}
		return enter, leave
	}
	a, b := (low-from)/(to-from), (high-from)/(to-from)
	return max(enter, min(a, b)), min(leave, max(a, b))
}

func oracleShareInside(o *layout.Obstacle, ap *layout.AP, p geometry.Point, clientHeight float64) float64 {
	enter, leave := clipSlab(ap.Height, clientHeight, o.Base, o.Height, 0, 1)
	if o.Polygon == nil {
		fromX, fromY := inOwnFrame(o.Shape, ap.Position())
		toX, toY := inOwnFrame(o.Shape, p)
		enter, leave = clipSlab(fromX, toX, 0, o.Width, enter, leave)
		enter, leave = clipSlab(fromY, toY, 0, o.Depth, enter, leave)
		return max(leave-enter, 0)
	}
	if enter >= leave {
		return 0
	}
	direction := p.Sub(ap.Position())
	cuts := []float64{enter, leave}
	for i, a := range o.Polygon {
		side := o.Polygon[(i+1)%len(o.Polygon)].Sub(a)
		if t := a.Sub(ap.Position()).Cross(side) / direction.Cross(side); t > enter && t < leave {
			cuts = append(cuts, t)
		}
	}
	slices.Sort(cuts)
	share := 0.0
	for i := 1; i < len(cuts); i++ {
		if depthIn(o.Shape, ap.Position().Add(direction.Scale((cuts[i-1]+cuts[i])/2))) > epsilon {
			share += cuts[i] - cuts[i-1]
		}
	}
	return share
}

func oracleGainDB(l *layout.Layout, ap *layout.AP, p geometry.Point) float64 {
	d := math.Sqrt((p.X-ap.X)*(p.X-ap.X) + (p.Y-ap.Y)*(p.Y-ap.Y) + (ap.Height-l.Client.Height)*(ap.Height-l.Client.Height))
	m := l.Propagation
	loss := m.PL0DB + 10*m.Exponent*math.Log10(max(d, 1))
	for k := range l.Obstacles {
		o := &l.Obstacles[k]
		if share := oracleShareInside(o, ap, p, l.Client.Height); share > 0 {
			loss += o.LossDB + o.LossDBPerM*share*d
		}
	}
	return ap.GainDB - ap.AttenuationDB + l.Client.GainDB - m.ShadowingMarginDB - m.FadingMarginDB - m.InterferenceMarginDB - loss
}

type oraclePoint struct {
	geometry.Point
	thresholdDBm float64
	redundancy   int
	critical     bool
	zone         int
}

func oraclePoints(l *layout.Layout) []oraclePoint {
	var points []oraclePoint
	for b := 0.0; b*l.Area.Grid <= l.Area.Depth+epsilon; b++ {
		for a := 0.0; a*l.Area.Grid <= l.Area.Width+epsilon; a++ {
			if p, kept := oraclePointAt(l, geometry.Point{X: l.Area.X + a*l.Area.Grid, Y: l.Area.Y + b*l.Area.Grid}); kept {
				points = append(points, p)
			}
		}
	}
	return points
}

func oraclePointAt(l *layout.Layout, at geometry.Point) (p oraclePoint, kept bool) {
	p = oraclePoint{Point: at, thresholdDBm: l.Client.ThresholdDBm, redundancy: l.Coverage.Redundancy, zone: -1}
	for _, o := range l.Obstacles {
		if !o.Walkable && o.Base <= l.Client.Height && l.Client.Height <= o.Height && depthIn(o.Shape, at) >= -epsilon {
			return p, false
		}
	}
	for z, zone := range slices.Backward(l.Zones) {
		if depthIn(zone.Shape, at) < -epsilon {
			continue
		}
		p.zone, p.critical = z, zone.Critical
		if zone.ThresholdDBm != 0 {
			p.thresholdDBm = zone.ThresholdDBm
		}
		if zone.Redundancy != 0 {
			p.redundancy = zone.Redundancy
		}
		return p, !zone.Ignore
	}
	return p, true
}

type reception struct {
	heard                  int
	signalMW, interference float64
}

func (r *reception) add(rxDBm, thresholdDBm float64) {
	if rxDBm >= thresholdDBm-1e-9 {
		r.heard++
	}
	mW := math.Pow(10, rxDBm/10)
	r.interference += min(mW, r.signalMW)
	r.signalMW = max(mW, r.signalMW)
}

func oracleReceive(l *layout.Layout, settings []layout.Setting, p oraclePoint) (planned, full reception) {
	for j := range l.APs {
		gainDB := oracleGainDB(l, &l.APs[j], p.Point)
		if settings[j].On {
			planned.add(settings[j].PowerDBm+gainDB, p.thresholdDBm)
		}
		if l.APs[j].State != layout.StateOff {
			full.add(l.APs[j].MaxPowerDBm+gainDB, p.thresholdDBm)
		}
	}
	return planned, full
}

func oracleScore(l *layout.Layout, settings []layout.Setting) radio.Score {
	score := radio.Score{Coverage: radio.Coverage{Zones: make([]radio.Tally, len(l.Zones))}}
	for _, p := range oraclePoints(l) {
		planned, full := oracleReceive(l, settings, p)
		score.InterferenceMW += planned.interference
		score.FullPowerInterferenceMW += full.interference

		reachable := full.heard > 0
		covered := reachable && planned.heard >= min(p.redundancy, full.heard)
		tallies := []*radio.Tally{&score.Tally}
		if p.zone >= 0 {
			tallies = append(tallies, &score.Zones[p.zone])
		}
		for _, tally := range tallies {
			tally.Points++
			tally.Reachable += count(reachable)
			tally.Thin += count(reachable && full.heard < p.redundancy)
			tally.Covered += count(covered)
		}
		score.CriticalMissed += count(p.critical && reachable && !covered)
	}
	score.Wanted = int(math.Ceil(l.Coverage.Target*float64(score.Points) - 1e-9))
	score.Required = min(score.Reachable, score.Wanted)
	return score
}

func count(is bool) int {
	if is {
		return 1
	}
	return 0
}
