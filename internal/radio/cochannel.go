package radio

import (
	"context"
	"slices"

	"tpcd/internal/layout"
	"tpcd/internal/parallel"
)

// Leakage is what a receiver takes in of a channel that it does not share: −30 dB.
const Leakage = 0.001

// Disturbance returns the share of a signal on one channel that disturbs a
// client which is served on another.
func Disturbance(from, serving layout.Channel) float64 { return max(from.ShareIn(serving), Leakage) }

// HasChannels reports whether co-channel interference is known: the layout has
// channels, and every AP that is on has one.
func HasChannels(l *layout.Layout, settings []layout.Setting) bool {
	for j, setting := range settings {
		if setting.On && l.APs[j].Channel == 0 {
			return false
		}
	}
	return slices.ContainsFunc(l.APs, func(ap layout.AP) bool { return ap.Channel != 0 })
}

func onOneChannel(l *layout.Layout, settings []layout.Setting) bool {
	used := map[layout.Channel]bool{}
	for j, setting := range settings {
		if setting.On {
			used[l.APs[j].Occupies()] = true
		}
	}
	return len(used) <= 1
}

// spectrum numbers the channels that a floor's APs use.
type spectrum struct {
	ofAP     []int
	disturbs [][]float32 // by the serving channel, and then the other
}

// newSpectrum puts all APs on one channel, unless their channels count.
func newSpectrum(aps []layout.AP, coChannel bool) *spectrum {
	if !coChannel {
		return &spectrum{ofAP: make([]int, len(aps)), disturbs: [][]float32{{1}}}
	}
	s := &spectrum{}
	var channels []layout.Channel
	for _, ap := range aps {
		if !slices.Contains(channels, ap.Occupies()) {
			channels = append(channels, ap.Occupies())
		}
		s.ofAP = append(s.ofAP, slices.Index(channels, ap.Occupies()))
	}
	for _, serving := range channels {
		shares := make([]float32, len(channels))
		for k, other := range channels {
			shares[k] = float32(Disturbance(other, serving))
		}
		s.disturbs = append(s.disturbs, shares)
	}
	return s
}

// Coupling returns, for each AP and then each other one, the mW that the first
// puts on the points which the second serves. Weighted with their Disturbance,
// these add up to the co-channel interference. It is for the tables of one band.
func (t *Tables) Coupling(ctx context.Context, settings []layout.Setting) ([][]float32, error) {
	field, err := t.freshField(ctx, settings)
	if err != nil {
		return nil, err
	}
	coupling := make([][]float32, len(settings))
	err = parallel.ForWith(ctx, len(settings), t.newTracer, func(tr *tracer, j int) {
		coupling[j] = make([]float32, len(settings))
		if !settings[j].On {
			return
		}
		sums := make([]float64, 1+len(settings)) // the first is for cells that nobody serves
		add := func(firstCell int, gains []float64) {
			for i, serving := range field.Serving[firstCell:][:len(gains)] {
				sums[1+serving] += gains[i]
			}
		}
		for tier, lit := range t.reaches[j].lit {
			if lit.empty() {
				continue
			}
			rows := t.grid.rowsOf(tier)
			tr.aim(t.Layout().APs[j], lit, rows)
			for row := rows.first; row < rows.end; row++ {
				near := tr.trace(row)
				add(row*t.grid.Columns+tr.near.first, near)
				for s, r := range tr.far() {
					add(row*t.grid.Columns+r.first, s.fill(r, tr.gains))
				}
			}
		}
		for serving, sum := range sums[1:] {
			coupling[j][serving] = float32(MW(settings[j].PowerDBm) * sum)
		}
		coupling[j][j] = 0
	})
	return coupling, err
}
