package optimizer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
	"tpcd/internal/radio"
)

// Method is a way to choose settings.
type Method string

// The methods, best first.
const (
	GATPC Method = "gatpc" // the paper's algorithm with local search
	Paper Method = "paper" // the paper's algorithm as published
	RTPC  Method = "rtpc"  // one random feasible plan
	Full  Method = "full"  // every AP at full power
)

// Options steer a search. The zero value is a default search with seed 0.
type Options struct {
	Method Method
	Seed   uint64
	// Effort multiplies the work of a search; 0 means 1.
	Effort float64
	// TimeLimit, if set, ends a search early with the best plan so far. That
	// plan then depends on the machine.
	TimeLimit time.Duration

	// From are the settings in force. With them, GATPC changes as few APs as it
	// takes to be feasible and within MarginDB of the best plan that it finds.
	From     []layout.Setting
	MarginDB float64
	// Warm is the best plan of a similar floor. With it, GATPC searches briefly.
	Warm []layout.Setting
	// WarmLayout, if set, is that floor. Where only APs and obstacles differ from
	// it, GATPC searches only around them.
	WarmLayout *layout.Layout

	// Progress, if set, is told what share of the search is done.
	Progress func(done float64)

	edits []geometry.Box // since WarmLayout
}

// Validate reports an option that makes no sense.
func (o Options) Validate() error {
	switch {
	case !slices.Contains([]Method{"", GATPC, Paper, RTPC, Full}, o.Method):
		return fmt.Errorf("unknown method %q; choose gatpc, paper, rtpc or full", o.Method)
	case !(o.Effort >= 0 && o.Effort <= 1e6):
		return fmt.Errorf("effort %g is not between 0 and 1000000", o.Effort)
	case !(o.MarginDB >= 0 && o.MarginDB <= 100):
		return fmt.Errorf("margin %g is not between 0 and 100 dB", o.MarginDB)
	case o.TimeLimit < 0:
		return fmt.Errorf("time limit %s is negative", o.TimeLimit)
	}
	return nil
}

// Result is what a search found. Settings are in the order of the layout's APs.
type Result struct {
	Settings []layout.Setting // feasible, and the ones to apply
	Best     []layout.Setting // the least interference found, however many changes it takes
	Scored   int              // how many plans the Paper method scored

	network *network
	problem *problem // of the whole network; nil unless the method needed it
	bands   []Result // in place of both, if the layout is not plain
}

// Search plans a floor. It returns ctx's error if that ends first.
func Search(ctx context.Context, t *radio.Tables, options Options) (Result, error) {
	if err := options.Validate(); err != nil {
		return Result{}, err
	}
	if len(t.Layout().APs) == 0 {
		return Result{}, errors.New("the layout has no APs on its floor; place them with tpcd edit, add [[ap]] entries, or let tpcd place suggest some")
	}
	for _, given := range [][]layout.Setting{options.From, options.Warm} {
		if given != nil && len(given) != len(t.Layout().APs) {
			return Result{}, fmt.Errorf("%d settings were given for %d APs", len(given), len(t.Layout().APs))
		}
	}
	if options.WarmLayout != nil {
		options.edits, options.WarmLayout = edits(options.WarmLayout, t.Layout()), nil
	}
	if !t.Layout().Plain() {
		return searchBands(ctx, t, options)
	}
	result, err := search(ctx, newNetwork(t), options)
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return Result{}, err
	}
	if !t.Coverage(result.Settings).Feasible() {
		return Result{}, errors.New("the search ended on a plan that is not feasible; this is a bug in tpcd, please report it with the layout")
	}
	return result, nil
}

func search(ctx context.Context, s *network, options Options) (result Result, err error) {
	run := newRun(ctx, options)
	best := s.fullPower()
	switch options.Method {
	case GATPC, "":
		return searchFrom(ctx, s, run, options)
	case Paper:
		best, result.Scored, err = evolveAsPublished(ctx, s, run)
	case RTPC:
		var newBreeder func() *breeder
		if newBreeder, err = newBreeders(ctx, s); err == nil {
			best = newBreeder().randomPlan(run.rng(0, 0))
		}
	case Full:
	}
	if err == nil {
		result.Settings, result.Best, result.network = s.settings(best), s.settings(best), s
	}
	return result, err
}

// searchFrom finds the best plan, and then the way to it with the fewest changes.
func searchFrom(ctx context.Context, s *network, run *run, options Options) (Result, error) {
	part := s
	if options.Warm != nil {
		part = s.around(options.edits, s.nearestPlan(options.Warm))
	}
	p, err := newProblem(ctx, part)
	if err != nil {
		return Result{}, err
	}
	best, priceMW, err := bestPlan(ctx, p, run, options.Warm)
	if err != nil {
		return Result{}, err
	}
	result := Result{Best: p.settings(p.lowered(best)), network: s}
	if part == s {
		result.problem = p
	}
	if result.Settings = slices.Clone(result.Best); options.From != nil {
		result.Settings, err = changeFew(ctx, result, run, priceMW, options)
	}
	return result, err
}

// bestPlan evolves one only where no quicker way is certain. warm may be nil.
func bestPlan(ctx context.Context, p *problem, run *run, warm []layout.Setting) (best plan, priceMW float64, err error) {
	if p.solvable() {
		best, err = solve(ctx, p)
		return best, 0, err
	}
	if best = p.loneAP(); best != nil {
		return best, 0, nil
	}
	if warm == nil {
		return evolve(ctx, p, run, nil)
	}
	return evolve(ctx, p, run, p.nearestPlan(warm))
}
