package optimizer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"tpcd/internal/layout"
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

// What commands and the daemon use unless told otherwise.
const (
	DefaultSeed     = 1
	DefaultMarginDB = 0.25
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

	// Progress, if set, is told what share of the search is done.
	Progress func(done float64)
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
}

// Search plans a floor. It returns ctx's error if that ends first.
func Search(ctx context.Context, t *radio.Tables, options Options) (Result, error) {
	if err := options.Validate(); err != nil {
		return Result{}, err
	}
	if len(t.Layout().APs) == 0 {
		return Result{}, errors.New("the layout has no APs; add [[ap]] entries, or let tpcd place suggest some")
	}
	s, run := newSite(t), newRun(options)
	var best plan
	var result Result
	var err error
	switch cmp.Or(options.Method, GATPC) {
	case GATPC:
		fine := newFineProblem(s)
		if s.solvable() {
			best, err = solve(ctx, fine)
		} else {
			best, err = evolve(ctx, fine, run, nil)
		}
	case Paper:
		best, result.Scored, err = evolveAsPublished(ctx, s, run)
	case RTPC:
		best = newBreeders(s)().randomPlan(run.rng(0, 0))
	case Full:
		best = s.fullPower()
	}
	if err != nil {
		return Result{}, err
	}
	result.Best = s.settings(best)
	result.Settings = result.Best
	if !t.Coverage(result.Settings).Feasible() {
		return Result{}, errors.New("the search ended on a plan that is not feasible; this is a fault in tpcd, please report it with the layout")
	}
	return result, nil
}

// run is what the steps of one search share.
type run struct {
	seed     uint64
	effort   float64
	deadline time.Time // zero without a time limit
	progress func(done float64)
}

func newRun(options Options) *run {
	r := &run{seed: options.Seed, effort: cmp.Or(options.Effort, 1), progress: options.Progress}
	if options.TimeLimit > 0 {
		r.deadline = time.Now().Add(options.TimeLimit)
	}
	if r.progress == nil {
		r.progress = func(float64) {}
	}
	return r
}

// rng gives each task of each step numbers of its own, so it does not matter
// which core runs it, or when.
func (r *run) rng(step, task int) *rand.Rand {
	const golden = 0x9e3779b97f4a7c15 // spreads neighbouring seeds apart
	return rand.New(rand.NewPCG((r.seed+1)*golden, uint64(step<<24+task+1)*golden))
}

func (r *run) late() bool { return !r.deadline.IsZero() && time.Now().After(r.deadline) }
