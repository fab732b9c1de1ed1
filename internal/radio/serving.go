package radio

import (
	"context"
	"slices"

	"tpcd/internal/layout"
)

// sameSignal is 10⁻⁶ dB. Between two APs that near, a point stays with the earlier.
const sameSignal = 1 + 2.3e-7

// Signals is Field for those who need no interference, which it may leave out. It
// then takes only the links near each AP, and not all APs to all points.
func (t *Tables) Signals(ctx context.Context, settings []layout.Setting) (*Field, error) {
	if t.stack == nil {
		if signalMW, serving, ok := t.strongest(settings); ok {
			heard := t.Heard(settings)
			return &Field{Grid: t.grid, Status: t.statuses(heard), Heard: heard, Serving: serving, SignalMW: signalMW}, nil
		}
	}
	return t.Field(ctx, settings)
}

// ServedPoints returns for each AP the number of points at which it is the
// strongest of those that are heard. It is for the tables of one band.
func (t *Tables) ServedPoints(settings []layout.Setting) []int {
	points := make([]int, len(settings))
	_, serving := t.strongestInStrips(settings, true)
	for _, ap := range serving {
		if ap >= 0 {
			points[ap]++
		}
	}
	return points
}

// strongest returns the strongest signal at each cell and its AP. It gives up if so
// many points lie outside the strips that a Field is the shorter way.
func (t *Tables) strongest(settings []layout.Setting) (signalMW []float32, serving []int16, ok bool) {
	signalMW, serving = t.strongestInStrips(settings, false)
	var faint []int
	for cell, mW := range signalMW {
		if float64(mW) < t.floorMW && !t.grid.Rule(cell).Dropped {
			faint = append(faint, cell)
		}
	}
	lit := 0
	for j, setting := range settings {
		for _, columns := range t.reaches[j].lit {
			if setting.On {
				lit += tierRows * columns.size()
			}
		}
	}
	// A single point takes a look at every AP and obstacle for each of some links.
	if 20*len(faint)*(len(settings)+len(t.model.prisms.all)) > lit {
		return nil, nil, false
	}
	r := t.newReceiver(settings)
	for _, cell := range faint {
		s := r.nthStrongest(cell, 1, 0)
		signalMW[cell], serving[cell] = float32(s.mW), int16(s.ap)
	}
	return signalMW, serving, true
}

// strongestInStrips is strongest for just the links in the strips.
func (t *Tables) strongestInStrips(settings []layout.Setting, onlyHeard bool) (signalMW []float32, serving []int16) {
	signalMW, serving = make([]float32, t.grid.Cells()), slices.Repeat([]int16{-1}, t.grid.Cells())
	for j, setting := range settings {
		if !setting.On {
			continue
		}
		strips, level := t.stripsFor(j, setting)
		if !onlyHeard {
			level = Unheard
		}
		powerMW := float32(MW(setting.PowerDBm))
		for _, strip := range strips {
			n := len(strip.Gains)
			best, by, least := signalMW[strip.FirstCell:][:n], serving[strip.FirstCell:][:n], strip.LeastLevels[:n]
			for i, gain := range strip.Gains {
				if rx := powerMW * gain; rx > best[i]*sameSignal && least[i] <= level {
					best[i], by[i] = rx, int16(j)
				}
			}
		}
	}
	return signalMW, serving
}
