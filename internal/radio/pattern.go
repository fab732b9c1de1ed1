package radio

import (
	"math"

	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
)

const degree = math.Pi / 180

// pattern is an antenna's loss in each direction. Its angles are in radians.
type pattern struct {
	// From a data sheet: the square root of the loss, for each radian off the axis.
	horizontalRate, verticalRate float64
	frontToBackDB                float64
	// From a file; nil for a data sheet.
	horizontal, vertical circle
	aheadDB, behindDB    float64

	// steepestDB bounds how fast the loss changes, for each radian.
	steepestDB float64
	// lobeWidth is an angle too small for a strong lobe to hide in.
	lobeWidth float64
}

func newPattern(a layout.Antenna) *pattern {
	if !a.HasCuts() {
		// 12(φ/H)² is the element of 3GPP TR 38.901, Table 7.3-1.
		rate := func(beamwidthDeg float64) float64 { return math.Sqrt(12) / (max(beamwidthDeg, 1e-9) * degree) }
		p := &pattern{verticalRate: rate(a.VerticalBeamwidthDeg), frontToBackDB: a.FrontToBackDB}
		if a.HorizontalBeamwidthDeg < 360 {
			p.horizontalRate = rate(a.HorizontalBeamwidthDeg)
		}
		p.steepestDB = 2 * math.Sqrt(p.frontToBackDB) * (p.horizontalRate + p.verticalRate)
		p.lobeWidth = 1.4 / max(p.horizontalRate, p.verticalRate)
		return p
	}
	p := &pattern{horizontal: newCircle(a.HorizontalLossDB), vertical: newCircle(a.VerticalLossDB)}
	p.aheadDB, p.behindDB = p.horizontal.at(0), p.horizontal.at(math.Pi)
	inDB := func(lossDB float64) float64 { return lossDB }
	asGain := func(lossDB float64) float64 { return linear(-lossDB) }
	// A cut's slope times π also bounds the difference between ahead and behind.
	p.steepestDB = 2 * (p.horizontal.steepest(inDB) + p.vertical.steepest(inDB))
	p.lobeWidth = 0.8 / max(p.horizontal.steepest(asGain), p.vertical.steepest(asGain))
	return p
}

// lossDB returns the loss at an azimuth φ to the right of the axis, and an
// elevation e below it.
func (p *pattern) lossDB(phi, e float64) float64 {
	if p.horizontal == nil {
		h, v := phi*p.horizontalRate, e*p.verticalRate
		if loss := h*h + v*v; loss < p.frontToBackDB {
			return loss
		}
		return p.frontToBackDB
	}
	k := math.Abs(phi) * (1 / math.Pi)
	if loss := p.horizontal.at(phi) + (1-k)*(p.vertical.at(e)-p.aheadDB) + k*(p.vertical.at(math.Pi-e)-p.behindDB); loss > 0 {
		return loss
	}
	return 0
}

// circle is a cut as straight pieces, each over one step of the angle.
type circle []piece

func newCircle(cut layout.Cut) circle {
	c := make(circle, len(cut))
	for i, lossDB := range cut {
		c[i] = piece{offset: lossDB, slope: cut[(i+1)%len(cut)] - lossDB}
	}
	return c
}

// at takes an angle between −2π and 2π.
func (c circle) at(angle float64) float64 {
	if angle < 0 {
		angle += 2 * math.Pi
	}
	steps := angle * (float64(len(c)) * (1 / (2 * math.Pi)))
	i := min(int(steps), len(c)-1)
	return c[i].offset + c[i].slope*(steps-float64(i))
}

// steepest returns the most that a measure of the loss changes for each radian.
func (c circle) steepest(measure func(lossDB float64) float64) (most float64) {
	for _, p := range c {
		most = max(most, math.Abs(measure(p.offset+p.slope)-measure(p.offset)))
	}
	return most * float64(len(c)) / (2 * math.Pi)
}

// mounting is a pattern as one AP points it.
type mounting struct {
	*pattern               // nil if the AP sends the same in every direction
	sinAzimuth, cosAzimuth float64
	sinTilt, cosTilt       float64
}

func (m *Model) mounting(ap layout.AP) (mount mounting) {
	if ap.Antenna != "" {
		mount.pattern = m.patterns[ap.Antenna]
		mount.sinAzimuth, mount.cosAzimuth = math.Sincos(ap.AzimuthDeg * degree)
		mount.sinTilt, mount.cosTilt = math.Sincos(ap.DowntiltDeg * degree)
	}
	return mount
}

// frame turns the way from the AP to a client into the antenna's own axes. flat
// is its length without the part that is below.
func (m *mounting) frame(dx, dy, dz float64) (ahead, right, below, flat float64) {
	level := dx*m.sinAzimuth + dy*m.cosAzimuth
	ahead, right = level*m.cosTilt-dz*m.sinTilt, dx*m.cosAzimuth-dy*m.sinAzimuth
	return ahead, right, -level*m.sinTilt - dz*m.cosTilt, math.Sqrt(ahead*ahead + right*right)
}

// lossTowards returns the pattern's loss in dB for a client at dx, dy, dz.
func (m *mounting) lossTowards(dx, dy, dz float64) float64 {
	if m.pattern == nil {
		return 0
	}
	ahead, right, below, flat := m.frame(dx, dy, dz)
	phi := 0.0
	if flat > geometry.Tolerance {
		phi = math.Atan2(right, ahead)
	}
	return m.lossDB(phi, math.Atan2(below, flat))
}
