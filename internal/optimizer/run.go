package optimizer

import (
	"cmp"
	"context"
	"math/rand/v2"
	"time"
)

// run is what the steps of one search share.
type run struct {
	seed     uint64
	effort   float64
	progress func(done float64)
	// over reports that the search is cancelled or out of time.
	over func() bool
}

func newRun(ctx context.Context, options Options) *run {
	deadline := time.Now().Add(options.TimeLimit)
	r := &run{
		seed:     options.Seed,
		effort:   cmp.Or(options.Effort, 1),
		progress: options.Progress,
		over:     func() bool { return ctx.Err() != nil || options.TimeLimit > 0 && time.Now().After(deadline) },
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
