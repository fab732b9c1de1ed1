package placement

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"tpcd/internal/layout"
	"tpcd/internal/parallel"
	"tpcd/internal/radio"
)

const maxAzimuths = 12

// DefaultSeparation is the MinSeparation to use unless somebody asks for another.
const DefaultSeparation = 5

// Options say what to cover, and where APs may go.
type Options struct {
	// Redundancy is how many APs each point must hear, unless its zone asks for
	// more. 0 leaves it to the layout.
	Redundancy int
	// MinSeparation is the least distance on the floor plan between a new AP and any other.
	MinSeparation float64
	// Mounts, unless nil, are the only places for new APs.
	Mounts []Mount
	// Band, if set, is the only band to cover.
	Band layout.Band
	// Antenna, if set, stands in for that of the layout's defaults. Azimuths,
	// if any, are the directions to choose from in place of theirs.
	Antenna  string
	Azimuths []float64

	Seed uint64
	// Effort multiplies the work of the search; 0 means 1.
	Effort float64
	// Progress, if set, is told what share of the work is done.
	Progress func(done float64)
}

// Validate reports an option that makes no sense.
func (o Options) Validate() error {
	switch {
	case o.Redundancy < 0 || o.Redundancy > 100:
		return fmt.Errorf("redundancy %d is not between 1 and 100", o.Redundancy)
	case !(o.MinSeparation >= 0 && o.MinSeparation <= 1e6):
		return fmt.Errorf("a separation of %g is not between 0 and 1000000 m", o.MinSeparation)
	case len(o.Azimuths) > maxAzimuths || slices.ContainsFunc(o.Azimuths, func(deg float64) bool { return !(math.Abs(deg) <= 360) }):
		return fmt.Errorf("give at most %d azimuths, each between -360 and 360 degrees", maxAzimuths)
	case !(o.Effort >= 0 && o.Effort <= 1e6):
		return fmt.Errorf("effort %g is not between 0 and 1000000", o.Effort)
	}
	return nil
}

// Place adds APs to a copy of l, so that every point hears enough of them at
// full power in each band, whatever the coverage target. A point that cannot be
// covered is no error: the result says where it is.
func Place(ctx context.Context, l *layout.Layout, options Options) (*Result, error) {
	if err := options.Validate(); err != nil {
		return nil, err
	}
	bands, err := options.bandsOf(l)
	if err != nil {
		return nil, err
	}
	result := &Result{Layout: l.Clone(), options: options}
	for i, band := range bands {
		if err := result.cover(ctx, band, parallel.Part(options.Progress, i, len(bands))); err != nil {
			return nil, err
		}
	}
	return result, nil
}

// cover adds the APs of one band. A second radio in a device costs less than
// another device, so it first takes what it can from the places of other bands.
func (r *Result) cover(ctx context.Context, band layout.Band, progress func(done float64)) error {
	options := r.options
	options.Band = band
	tables, err := radio.Build(ctx, options.floorOf(r.Layout))
	if err != nil {
		return err
	}
	rounds := []Options{options}
	if shared := options.inOtherDevices(r.Layout); shared.Mounts != nil {
		rounds = []Options{shared, options}
	}
	for i, round := range rounds {
		unusable, err := r.add(ctx, tables, round, parallel.Part(progress, i, len(rounds)))
		if err != nil {
			return err
		}
		r.unusable = unusable
		// The verdict comes from the tables of the whole floor, not from the search's own count.
		if tables, err = tables.Update(ctx, options.floorOf(r.Layout)); err != nil {
			return err
		}
	}
	r.judge(tables)
	return nil
}

// add searches once, and says which mounting points it could not use.
func (r *Result) add(ctx context.Context, tables *radio.Tables, options Options, progress func(done float64)) (unusable []string, err error) {
	const tracing = 0.25 // its share of the progress
	s := search{floor: newFloor(tables, options), seed: options.Seed, effort: cmp.Or(options.Effort, 1)}
	traced := func(done float64) { progress(tracing * done) }
	if options.Mounts == nil {
		s.candidates, err = s.openCandidates(ctx, traced)
	} else {
		var usable []candidate
		usable, unusable = s.mountCandidates(options.Mounts)
		s.candidates, err = s.trace(ctx, usable, traced)
	}
	if err != nil {
		return nil, err
	}
	chosen, err := s.choose(ctx, func(done float64) { progress(tracing + (1-tracing)*done) })
	if err != nil {
		return nil, err
	}
	r.Added += len(chosen)
	r.Layout.APs = appendAPs(r.Layout, s.pick(chosen))
	return unusable, nil
}

// floorOf returns the plain layout that the options ask to cover.
func (o Options) floorOf(l *layout.Layout) *layout.Layout {
	return withRedundancy(l.OnBand(o.Band), o.Redundancy)
}

func withRedundancy(l *layout.Layout, redundancy int) *layout.Layout {
	l = l.Clone()
	l.Coverage.Redundancy = cmp.Or(redundancy, l.Coverage.Redundancy)
	for z := range l.Zones {
		l.Zones[z].Redundancy = max(l.Zones[z].Redundancy, redundancy)
	}
	return l
}

// appendAPs adds an AP for each candidate, in the order of Eq. 1. One whose candidate has
// no name, or one that is taken, is numbered.
func appendAPs(l *layout.Layout, candidates []candidate) []layout.AP {
	aps := l.APs
	slices.SortFunc(candidates, func(a, b candidate) int { return cmp.Or(cmp.Compare(a.X, b.X), cmp.Compare(a.Y, b.Y)) })
	taken := map[string]bool{"": true}
	digits := len(fmt.Sprint(len(aps) + len(candidates)))
	for _, ap := range slices.Concat(aps, l.Unplaced) {
		taken[ap.Name] = true
	}
	number := len(aps)
	for _, s := range candidates {
		for taken[s.Name] {
			number++
			s.Name = fmt.Sprintf("ap-%0*d", digits, number)
		}
		taken[s.Name] = true
		aps = append(aps, s.AP)
	}
	return aps
}
