package study

import (
	"context"
	"runtime"

	"golang.org/x/sync/errgroup"

	"tpcd/internal/layout"
	"tpcd/internal/optimizer"
	"tpcd/internal/parallel"
	"tpcd/internal/radio"
)

// Study is an experiment with its parameters.
type Study interface {
	// Validate reports a parameter that makes no sense on any floor.
	Validate() error
	// Run tells progress what share of the work is done, and stops when ctx ends.
	Run(ctx context.Context, tables *radio.Tables, progress func(done float64)) (*Result, error)
}

// outcome is a plan with its exact score.
type outcome struct {
	radio.Score
	settings []layout.Setting
}

func plan(ctx context.Context, tables *radio.Tables, options optimizer.Options) (outcome, error) {
	result, err := optimizer.Search(ctx, tables, options)
	if err != nil {
		return outcome{}, err
	}
	score, err := tables.Score(ctx, result.Settings)
	return outcome{score, result.Settings}, err
}

func (o outcome) apsOff() (off int) {
	for _, setting := range o.settings {
		if !setting.On {
			off++
		}
	}
	return off
}

// eachSearch runs n searches, a few at a time: a small one uses a single core,
// and a large one much memory.
func eachSearch(ctx context.Context, n int, progress func(float64), search func(ctx context.Context, i int) error) error {
	finished := parallel.Counter(n, progress)
	group, groupCtx := errgroup.WithContext(ctx)
	group.SetLimit(min(runtime.GOMAXPROCS(0), 4))
	for i := 0; i < n && groupCtx.Err() == nil; i++ {
		group.Go(func() error {
			defer finished()
			return search(groupCtx, i)
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return ctx.Err()
}
