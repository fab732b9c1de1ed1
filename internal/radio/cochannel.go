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

func newSpectrum(l *layout.Layout) *spectrum {
	s := &spectrum{}
	var channels []layout.Channel
	for _, ap := range l.APs {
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

// channelSums has, for some cells, what each receives on each channel from the
// APs that do not serve it.
type channelSums struct {
	*spectrum
	firstCell int
	mW        [][]float32 // by channel, and then cell
}

func (s *spectrum) newSums(firstCell, cells int) channelSums {
	sums := channelSums{s, firstCell, make([][]float32, len(s.disturbs))}
	for k := range sums.mW {
		sums.mW[k] = make([]float32, cells)
	}
	return sums
}

// receive must see a row of gains before the field does.
func (c channelSums) receive(f *Field, firstCell, ap int, powerMW float64, gains []float64) {
	signal, offset := f.SignalMW[firstCell:][:len(gains)], firstCell-c.firstCell
	own := c.mW[c.ofAP[ap]][offset:][:len(gains)]
	for i, gain := range gains {
		if rx := float32(powerMW * gain); !outshines(rx, signal[i]) {
			own[i] += rx
		} else if former := f.Serving[firstCell+i]; former >= 0 {
			c.mW[c.ofAP[former]][offset+i] += signal[i]
		}
	}
}

func (c channelSums) addTo(f *Field) {
	for k, sums := range c.mW {
		for i, mW := range sums {
			if serving := f.Serving[c.firstCell+i]; serving >= 0 {
				f.CoChannelMW[c.firstCell+i] += mW * c.disturbs[c.ofAP[serving]][k]
			}
		}
	}
}

// Coupling returns, for each AP and then each other one, the mW that the first
// puts on the points which the second serves. Weighted with their Disturbance,
// these add up to the co-channel interference. It is for the tables of one band.
func (t *Tables) Coupling(ctx context.Context, settings []layout.Setting) ([][]float32, error) {
	field, err := t.field(ctx, settings, nil)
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
		tr.aim(t.Layout().APs[j], span{0, t.grid.Rows})
		for row := range t.grid.Rows {
			gains, _ := tr.trace(row)
			for i, serving := range field.Serving[row*t.grid.Columns:][:len(gains)] {
				sums[1+serving] += gains[i]
			}
		}
		for serving, sum := range sums[1:] {
			coupling[j][serving] = float32(MW(settings[j].PowerDBm) * sum)
		}
		coupling[j][j] = 0
	})
	return coupling, err
}
