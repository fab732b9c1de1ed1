package placement

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"tpcd/internal/layout"
	"tpcd/internal/radio"
)

// Options say what to cover, and where APs may go.
type Options struct {
	// Redundancy is how many APs each point must hear, unless its zone asks for
	// more. 0 leaves it to the layout.
	Redundancy int
	// MinSeparation is the least distance on the floor plan between a new AP and any other.
	MinSeparation float64
	// Mounts, unless nil, are the only places for new APs.
	Mounts []Mount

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
	case !(o.Effort >= 0 && o.Effort <= 1e6):
		return fmt.Errorf("effort %g is not between 0 and 1000000", o.Effort)
	}
	return nil
}

// Place adds APs to a copy of l, so that every point hears enough of them at
// full power, whatever the coverage target. A point that cannot be covered is
// no error: the result says where it is.
func Place(ctx context.Context, l *layout.Layout, options Options) (*Result, error) {
	if err := options.Validate(); err != nil {
		return nil, err
	}
	progress := options.Progress
	if progress == nil {
		progress = func(float64) {}
	}
	const tracing = 0.25 // its share of the progress
	tables, err := radio.Build(ctx, withRedundancy(l, options.Redundancy))
	if err != nil {
		return nil, err
	}
	result := &Result{Layout: l.Clone(), options: options}
	s := search{floor: newFloor(tables, options.MinSeparation), seed: options.Seed, effort: cmp.Or(options.Effort, 1)}
	traced := func(done float64) { progress(tracing * done) }
	if options.Mounts == nil {
		s.candidates, err = s.openCandidates(ctx, traced)
	} else {
		var usable []candidate
		usable, result.unusable = s.mountCandidates(options.Mounts)
		s.candidates, err = s.trace(ctx, usable, traced)
	}
	if err != nil {
		return nil, err
	}
	chosen, err := s.choose(ctx, func(done float64) { progress(tracing + (1-tracing)*done) })
	if err != nil {
		return nil, err
	}
	result.Added = len(chosen)
	result.Layout.APs = appendAPs(result.Layout.APs, s.pick(chosen))

	// The verdict comes from the tables of the whole floor, not from the search's own count.
	if tables, err = tables.Update(ctx, withRedundancy(result.Layout, options.Redundancy)); err != nil {
		return nil, err
	}
	result.judge(tables)
	return result, nil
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
func appendAPs(aps []layout.AP, candidates []candidate) []layout.AP {
	slices.SortFunc(candidates, func(a, b candidate) int { return cmp.Or(cmp.Compare(a.X, b.X), cmp.Compare(a.Y, b.Y)) })
	taken := map[string]bool{"": true}
	digits := len(fmt.Sprint(len(aps) + len(candidates)))
	for _, ap := range aps {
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
