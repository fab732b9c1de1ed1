package ekahau

import (
	"cmp"
	"math"
	"slices"

	"tpcd/internal/design/importer/draft"
	"tpcd/internal/layout"
)

type esxAntenna struct {
	ID, Name, FrequencyBand, DefaultMounting string
	Directional                              bool
	MaxGain                                  *float64 // older projects lack it
	HPlane, EPlane                           esxPlane
}

// esxPlane has gains in dBi. In the vertical plane, an angle less the alignment
// is the elevation.
type esxPlane struct {
	AlignmentAngle float64
	Gains          []struct{ Angle, Gain float64 }
}

// cut takes sense 1 if the plane's angles run as a layout's do, and -1 if not.
func (p esxPlane) cut(peakDBi, sense float64) layout.Cut {
	var samples []draft.Sample
	for _, g := range p.Gains {
		deg := math.Mod(g.Angle, 360) - math.Mod(p.AlignmentAngle, 360)
		samples = append(samples, draft.Sample{Deg: sense * deg, LossDB: min(peakDBi-g.Gain, 1000)})
	}
	return draft.CutOf(samples)
}

// pattern is a type of antenna as the layout has it. It has no name if the
// project lacks one of its planes.
type pattern struct {
	layout.Antenna
	gainDB            float64
	hasGain, lopsided bool
}

// addAntenna lists a type of antenna when it is first used.
func (r *reader) addAntenna(a esxAntenna) pattern {
	if p, known := r.patterns[a.ID]; known {
		return p
	}
	var gains []float64
	for _, g := range slices.Concat(a.HPlane.Gains, a.EPlane.Gains) {
		gains = append(gains, g.Gain)
	}
	if a.MaxGain != nil {
		gains = append(gains, *a.MaxGain)
	}
	p := pattern{hasGain: gains != nil}
	if p.hasGain {
		p.gainDB = draft.Round(slices.Max(gains))
	}
	if len(a.HPlane.Gains) > 0 && len(a.EPlane.Gains) > 0 {
		p.Name = r.antennaNames.unique(cmp.Or(draft.CleanName(a.Name), "antenna"))
		p.HorizontalLossDB, p.VerticalLossDB = a.HPlane.cut(p.gainDB, 1), a.EPlane.cut(p.gainDB, -1)
		p.lopsided = a.Directional && lopsided(p.HorizontalLossDB)
		r.Antennas = append(r.Antennas, p.Antenna)
	}
	r.patterns[a.ID] = p
	return p
}

// lopsided reports whether the two sides of a beam differ enough to matter.
func lopsided(cut layout.Cut) bool {
	const beamDB, differenceDB = 10, 3
	for i := 1; i < len(cut); i++ {
		if cut[i] < beamDB && cut[len(cut)-i]-cut[i] > differenceDB {
			return true
		}
	}
	return false
}
