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

func oraclePatternLossDB(antenna *layout.Antenna, ap *layout.AP, dx, dy, dz float64) float64 {
	a, t := ap.AzimuthDeg*math.Pi/180, ap.DowntiltDeg*math.Pi/180
	level, right := dx*math.Sin(a)+dy*math.Cos(a), dx*math.Cos(a)-dy*math.Sin(a)
	ahead, below := level*math.Cos(t)-dz*math.Sin(t), -level*math.Sin(t)-dz*math.Cos(t)
	flat := math.Hypot(ahead, right)
	phi, e := math.Atan2(right, ahead)*180/math.Pi, math.Atan2(below, flat)*180/math.Pi
	if flat <= epsilon {
		phi = 0
	}
	if antenna.HorizontalLossDB == nil {
		loss := 12 * (e / antenna.VerticalBeamwidthDeg) * (e / antenna.VerticalBeamwidthDeg)
		if antenna.HorizontalBeamwidthDeg != 360 {
			loss += 12 * (phi / antenna.HorizontalBeamwidthDeg) * (phi / antenna.HorizontalBeamwidthDeg)
		}
		return min(loss, antenna.FrontToBackDB)
	}
	at := func(cut []float64, degrees float64) float64 {
		whole, part := math.Modf(math.Mod(degrees+360, 360) / 360 * float64(len(cut)))
		return (1-part)*cut[int(whole)%len(cut)] + part*cut[(int(whole)+1)%len(cut)]
	}
	h, v, k := antenna.HorizontalLossDB, antenna.VerticalLossDB, math.Abs(phi)/180
	return max(0, at(h, phi)+(1-k)*(at(v, e)-at(h, 0))+k*(at(v, 180-e)-at(h, 180)))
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
	if ap.Antenna != "" {
		loss += oraclePatternLossDB(l.Antenna(ap.Antenna), ap, p.X-ap.X, p.Y-ap.Y, l.Client.Height-ap.Height)
	}
	return ap.GainDB - ap.AttenuationDB + l.Client.GainDB - m.ShadowingMarginDB - m.FadingMarginDB - m.InterferenceMarginDB - loss
}

type oraclePoint struct {
	geometry.Point
	thresholdDBm float64
	redundancy   int
	critical     bool
	zone         int
	maxDistance  float64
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
	p = oraclePoint{Point: at, thresholdDBm: l.Client.ThresholdDBm, redundancy: l.Coverage.Redundancy, zone: -1, maxDistance: l.Coverage.MaxDistanceM}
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
		if zone.MaxDistanceM != 0 {
			p.maxDistance = zone.MaxDistanceM
		}
		return p, !zone.Ignore
	}
	return p, true
}

type reception struct {
	heard                  int
	signalMW, interference float64
	coChannel              float64
}

func (r *reception) add(rxDBm, thresholdDBm float64, allowed bool) {
	if rxDBm >= thresholdDBm-1e-9 && allowed {
		r.heard++
	}
	mW := math.Pow(10, rxDBm/10)
	r.interference += min(mW, r.signalMW)
	r.signalMW = max(mW, r.signalMW)
}

func oracleReceive(l *layout.Layout, settings []layout.Setting, p oraclePoint) (planned, full reception) {
	rxDBm := slices.Repeat([]float64{math.Inf(-1)}, len(l.APs))
	for j := range l.APs {
		gainDB := oracleGainDB(l, &l.APs[j], p.Point)
		allowed := (!l.Client.HasPower || l.Client.PowerDBm+gainDB >= p.thresholdDBm-1e-9) &&
			(p.maxDistance == 0 || math.Hypot(p.X-l.APs[j].X, p.Y-l.APs[j].Y) <= p.maxDistance+epsilon)
		if settings[j].On {
			rxDBm[j] = settings[j].PowerDBm + gainDB
			planned.add(rxDBm[j], p.thresholdDBm, allowed)
		}
		if l.APs[j].State != layout.StateOff {
			full.add(l.APs[j].MaxPowerDBm+gainDB, p.thresholdDBm, allowed)
		}
	}
	planned.coChannel = oracleCoChannel(l, rxDBm)
	return planned, full
}

// oracleSpan knows 2.4 and 5 GHz.
func oracleSpan(ap *layout.AP) (low, high float64) {
	if ap.Channel <= 13 {
		return float64(2397 + 5*ap.Channel), float64(2417 + 5*ap.Channel)
	}
	width, first := max(ap.ChannelWidthMHz, 20), 36
	for _, start := range []int{100, 149} {
		if ap.Channel >= start {
			first = start
		}
	}
	low = float64(4990 + 5*first + 5*(ap.Channel-first)/width*width)
	return low, low + float64(width)
}

func oracleCoChannel(l *layout.Layout, rxDBm []float64) (mW float64) {
	strongest := slices.Max(rxDBm)
	serving := slices.IndexFunc(rxDBm, func(rx float64) bool { return rx >= strongest-1e-6 })
	if l.APs[serving].Channel == 0 {
		return 0
	}
	servingLow, servingHigh := oracleSpan(&l.APs[serving])
	for j, rx := range rxDBm {
		if low, high := oracleSpan(&l.APs[j]); j != serving {
			mW += math.Pow(10, rx/10) * max((min(high, servingHigh)-max(low, servingLow))/(high-low), 0.001)
		}
	}
	return mW
}

func oracleScore(l *layout.Layout, settings []layout.Setting) radio.Score {
	score := radio.Score{Coverage: radio.Coverage{Zones: make([]radio.Tally, len(l.Zones))}}
	for _, p := range oraclePoints(l) {
		planned, full := oracleReceive(l, settings, p)
		score.InterferenceMW += planned.interference
		score.CoChannelMW += planned.coChannel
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
