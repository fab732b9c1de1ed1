package radio

import (
	"context"
	"slices"

	"tpcd/internal/layout"
)

// Score is the exact verdict on some settings.
type Score struct {
	Coverage
	InterferenceMW          float64
	FullPowerInterferenceMW float64
	// CoChannelMW is known only if HasChannels.
	CoChannelMW float64
	HasChannels bool
	// Bands are the scores that the others are sums of, in the order of
	// Tables.Bands. There are none for a plain layout.
	Bands []Score
}

// InterferenceRatio is the objective of Eq. 12. It has no value on a floor
// without interference at full power.
func (s Score) InterferenceRatio() (ratio float64, ok bool) {
	if s.FullPowerInterferenceMW == 0 {
		return 0, false
	}
	return s.InterferenceMW / s.FullPowerInterferenceMW, true
}

// Score judges settings, which are as for Coverage.
func (t *Tables) Score(ctx context.Context, settings []layout.Setting) (Score, error) {
	if t.stack != nil {
		return t.stack.score(ctx, settings)
	}
	interference, err := t.InterferenceMW(ctx, settings)
	if err != nil {
		return Score{}, err
	}
	atFullPower := interference
	if full := t.Layout().FullPower(); !slices.Equal(settings, full) {
		if atFullPower, err = t.InterferenceMW(ctx, full); err != nil {
			return Score{}, err
		}
	}
	score := Score{Coverage: t.Coverage(settings), InterferenceMW: interference, FullPowerInterferenceMW: atFullPower}
	if score.HasChannels = HasChannels(t.Layout(), settings); score.HasChannels && onOneChannel(t.Layout(), settings) {
		score.CoChannelMW = interference
	} else if score.HasChannels {
		field, err := t.Field(ctx, settings)
		if err != nil {
			return Score{}, err
		}
		score.CoChannelMW = sum(field.CoChannelMW)
	}
	return score, nil
}

// InterferenceMW sums Eq. 9 over the floor: all that is received, less the
// strongest signal at each point.
func (t *Tables) InterferenceMW(ctx context.Context, settings []layout.Setting) (float64, error) {
	if t.stack != nil {
		return t.stack.interferenceMW(ctx, settings)
	}
	received := 0.0
	for j, setting := range settings {
		if setting.On {
			received += MW(setting.PowerDBm) * t.TotalGain(j)
		}
	}
	// A small difference of two large sums would be mostly rounding error.
	if strongest, ok := t.sumStrongestMW(settings); ok && received-strongest > received/500 && t.negligibleLeftOut(settings, received-strongest) {
		return received - strongest, nil
	}
	field, err := t.field(ctx, settings, nil)
	if err != nil {
		return 0, err
	}
	return sum(field.InterferenceMW), nil
}

// negligibleLeftOut reports whether the links that the tables leave out cannot
// move a sum by 0.007 dB.
func (t *Tables) negligibleLeftOut(settings []layout.Setting, sumMW float64) bool {
	mostMW := 0.0
	for j, setting := range settings {
		if setting.On {
			mostMW += MW(setting.PowerDBm) * t.reaches[j].leftOut
		}
	}
	return mostMW <= sumMW/700
}

// strongestInStrips returns the strongest signal that the strips have at each cell.
func (t *Tables) strongestInStrips(settings []layout.Setting) []float32 {
	strongest := make([]float32, t.grid.Cells())
	for j, setting := range settings {
		if !setting.On {
			continue
		}
		strips, _ := t.stripsFor(j, setting)
		powerMW := float32(MW(setting.PowerDBm))
		for _, strip := range strips {
			best := strongest[strip.FirstCell:][:len(strip.Gains)]
			for i, gain := range strip.Gains {
				if rx := powerMW * gain; rx > best[i] {
					best[i] = rx
				}
			}
		}
	}
	return strongest
}

// sumStrongestMW sums the strongest signal of every point from the strips. It
// gives up if so many points lie outside them that a Field is the shorter way.
func (t *Tables) sumStrongestMW(settings []layout.Setting) (sum float64, ok bool) {
	strongest := t.strongestInStrips(settings)
	var faint []int
	for cell, rx := range strongest {
		if float64(rx) >= t.floorMW {
			sum += float64(rx)
		} else if !t.grid.Rule(cell).Dropped {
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
	if 20*len(faint)*(len(settings)+len(t.model.prisms)) > lit {
		return 0, false
	}
	r := t.newReceiver(settings)
	for _, cell := range faint {
		sum += r.nthStrongestMW(cell, 1, 0)
	}
	return sum, true
}

// receiver finds the strongest signals at single points.
type receiver struct {
	tables       *Tables
	settings     []layout.Setting
	atOneMetreMW []float64 // for each AP; 0 if it is off
}

func (t *Tables) newReceiver(settings []layout.Setting) receiver {
	r := receiver{tables: t, settings: settings, atOneMetreMW: make([]float64, len(settings))}
	for j, setting := range settings {
		if setting.On {
			r.atOneMetreMW[j] = MW(setting.PowerDBm) * t.model.gainAtOneMetre(t.Layout().APs[j])
		}
	}
	return r
}

// nthStrongestMW returns the n-th strongest signal that some limits leave a cell, or
// 0 if there are fewer. It follows only the links that would count if their path
// were clear.
func (r receiver) nthStrongestMW(cell, n int, limits Limits) float64 {
	rule := r.tables.grid.Rule(cell)
	t, aps, client := r.tables, r.tables.Layout().APs, r.tables.grid.Point(cell)
	ifClear := make([]float64, len(aps))
	for j, ap := range aps {
		if limits&MaxDistance == 0 || !rule.tooFar(ap.Position().Distance(client)) {
			ifClear[j] = r.atOneMetreMW[j] * t.falloff.at(t.model.ray(ap, client).squaredLength())
		}
	}
	strongest := make([]float64, n) // weakest first
	for {
		next := -1
		for j, mW := range ifClear {
			if mW > strongest[0] && (next < 0 || mW > ifClear[next]) {
				next = j
			}
		}
		if next < 0 {
			return strongest[0]
		}
		ifClear[next] = 0
		strongest[0] = max(strongest[0], MW(rule.usableDBm(t.model.Link(aps[next], client), r.settings[next].PowerDBm, limits)))
		slices.Sort(strongest)
	}
}
