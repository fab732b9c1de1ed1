package radio

import (
	"math"

	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
)

// thresholdToleranceDB lets a link that is exactly at the threshold count as heard.
const thresholdToleranceDB = 1e-9

// Model is the link budget of a layout. It is safe for concurrent use.
type Model struct {
	layout   *layout.Layout
	prisms   prisms              // one for each obstacle
	patterns map[string]*pattern // by the antenna's name
}

// NewModel prepares the obstacles and antennas of a plain layout, which must not
// change afterwards.
func NewModel(l *layout.Layout) *Model {
	prisms := make([]prism, len(l.Obstacles))
	for k, obstacle := range l.Obstacles {
		prisms[k] = newPrism(obstacle)
	}
	patterns := make(map[string]*pattern, len(l.Antennas))
	for _, antenna := range l.Antennas {
		patterns[antenna.Name] = newPattern(antenna)
	}
	return &Model{layout: l, prisms: newPrisms(prisms), patterns: patterns}
}

// Layout returns the floor that m describes.
func (m *Model) Layout() *layout.Layout { return m.layout }

// Link is the path from an AP to a client.
type Link struct {
	Distance       float64 // between the antennas, in 3D
	FloorDistance  float64 // the same on the floor plan
	Obstacles      []int   // those in the way, as indices into the layout's
	ObstacleLossDB float64 // Eq. 6
	PatternLossDB  float64 // how far the antenna's gain this way is below its peak
	GainDB         float64 // antenna gains less margins and all losses
}

// RxDBm returns what the client receives when the AP sends powerDBm (Eq. 10).
func (l Link) RxDBm(powerDBm float64) float64 { return powerDBm + l.GainDB }

// Hears reports whether a client with the threshold can use rxDBm (Eq. 3).
func Hears(rxDBm, thresholdDBm float64) bool { return rxDBm >= thresholdDBm-thresholdToleranceDB }

// Link follows the ray from ap, which need not be one of the layout's, to a client.
func (m *Model) Link(ap layout.AP, client geometry.Point) Link {
	r := m.ray(ap, client)
	step, mount := client.Sub(r.from), m.mounting(ap)
	link := Link{
		Distance: r.length(), FloorDistance: math.Sqrt(step.Dot(step)),
		PatternLossDB: mount.lossTowards(step.X, step.Y, r.toHeight-r.fromHeight),
	}
	around := geometry.Box{Min: client, Max: client}.Include(r.from)
	for k := range m.prisms.all {
		if p := &m.prisms.all[k]; p.bounds.Overlaps(around) {
			if lossDB, blocked := p.lossDB(r); blocked {
				link.Obstacles = append(link.Obstacles, k)
				link.ObstacleLossDB += lossDB
			}
		}
	}
	link.GainDB = m.budgetDB(ap) - m.layout.Propagation.PathLossDB(link.Distance) - link.ObstacleLossDB - link.PatternLossDB
	return link
}

// Range returns the farthest that ap can deliver rxDBm at powerDBm (Eq. 8).
func (m *Model) Range(ap layout.AP, powerDBm, rxDBm float64) float64 {
	p := m.layout.Propagation
	return math.Pow(10, (powerDBm+m.budgetDB(ap)-p.PL0DB-rxDBm)/(10*p.Exponent))
}

// budgetDB is G − M of Eq. 10: the part of a link's gain that is the same in
// every direction.
func (m *Model) budgetDB(ap layout.AP) float64 {
	return ap.GainDB - ap.AttenuationDB + m.layout.Client.GainDB - m.layout.Propagation.MarginDB()
}

// gainAtOneMetre is the gain that a falloff scales.
func (m *Model) gainAtOneMetre(ap layout.AP) float64 {
	return linear(m.budgetDB(ap) - m.layout.Propagation.PL0DB)
}

func (m *Model) ray(ap layout.AP, client geometry.Point) ray {
	return ray{from: ap.Position(), to: client, fromHeight: ap.Height, toHeight: m.layout.Client.Height}
}
