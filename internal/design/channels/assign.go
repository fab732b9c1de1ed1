package channels

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"tpcd/internal/layout"
	"tpcd/internal/parallel"
	"tpcd/internal/radio"
)

// Options say which channels may be used.
type Options struct {
	// Channels are primary channels. Each band takes those that it has, and a
	// band without any stays as it is. Every AP keeps its width.
	Channels []int
	// Band, if set, is the only band to change.
	Band layout.Band

	Seed uint64
	// Effort multiplies the work of the search; 0 means 1.
	Effort float64
	// Progress, if set, is told what share of the work is done.
	Progress func(done float64)
}

// Check reports options that do not fit a layout.
func (o Options) Check(l *layout.Layout) error {
	bands := l.Bands()
	switch {
	case len(o.Channels) == 0:
		return errors.New("the list of channels is empty; give one such as 1,6,11")
	case !(o.Effort >= 0 && o.Effort <= 1e6):
		return fmt.Errorf("effort %g is not between 0 and 1000000", o.Effort)
	case o.Band != "" && !slices.Contains(bands, o.Band):
		return fmt.Errorf("the layout has no AP with band = %q", o.Band)
	case o.Band != "":
		bands = []layout.Band{o.Band}
	case bands == nil:
		bands = []layout.Band{layout.NewChannel("", cmp.Or(o.Channels[0], 1), 0).Band}
	}
	for _, number := range o.Channels {
		switch fitting := slices.DeleteFunc(slices.Clone(bands), func(b layout.Band) bool { return !exists(b, number, 0) }); {
		case len(fitting) > 1:
			return fmt.Errorf("channel %d is in both the %s and the %s band; choose one with --band", number, fitting[0].Label(), fitting[1].Label())
		case len(fitting) == 1:
		case len(bands) == 1:
			return layout.Channel{Band: bands[0], Number: number, WidthMHz: 20}.Check()
		default:
			return fmt.Errorf("channel %d is in none of the layout's bands", number)
		}
	}
	return nil
}

func exists(band layout.Band, number, widthMHz int) bool {
	return number != 0 && layout.NewChannel(band, number, widthMHz).Check() == nil
}

// Assign returns the tables of t's layout with channels for the settings.
func Assign(ctx context.Context, t *radio.Tables, settings []layout.Setting, options Options) (*radio.Tables, error) {
	if err := options.Check(t.Layout()); err != nil {
		return nil, err
	}
	assigned, bands := t.Layout().Clone(), t.Bands()
	for i, band := range bands {
		own := options
		own.Channels = slices.DeleteFunc(slices.Sorted(slices.Values(options.Channels)), func(number int) bool { return !exists(band.Name, number, 0) })
		own.Channels, own.Progress = slices.Compact(own.Channels), parallel.Part(options.Progress, i, len(bands))
		if len(own.Channels) == 0 || options.Band != "" && options.Band != band.Name {
			continue
		}
		aps, err := assignBand(ctx, band.Tables, radio.Pick(band, settings), own)
		if err != nil {
			return nil, err
		}
		radio.Put(band, assigned.APs, aps)
	}
	return t.Update(ctx, assigned)
}

// assignBand settles the APs that the plan has on. Those that healing may switch
// on then get what does best at full power, and last those that must stay off.
func assignBand(ctx context.Context, t *radio.Tables, settings []layout.Setting, options Options) ([]layout.AP, error) {
	aps := slices.Clone(t.Layout().APs)
	allOn := make([]layout.Setting, len(aps))
	for j, ap := range aps {
		allOn[j] = layout.Setting{On: true, PowerDBm: ap.MaxPowerDBm}
	}
	stages, settled := [][]layout.Setting{settings, t.Layout().FullPower(), allOn}, make([]bool, len(aps))
	for i, stage := range stages {
		var open []int
		for j, setting := range stage {
			if setting.On && !settled[j] {
				open, settled[j] = append(open, j), true
			}
		}
		if open == nil {
			continue
		}
		coupling, err := t.Coupling(ctx, stage)
		if err != nil {
			return nil, err
		}
		g, err := newGraph(aps, coupling, open, options.Channels)
		if err != nil {
			return nil, err
		}
		colours, err := g.search(ctx, options.Seed, cmp.Or(options.Effort, 1), parallel.Part(options.Progress, i, len(stages)))
		if err != nil {
			return nil, err
		}
		for _, j := range open {
			aps[j].Channel = g.channels[colours[j]].Number
		}
	}
	return aps, nil
}
