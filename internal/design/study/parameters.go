package study

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
)

const maxRuns = 10_000

func checkRuns(runs int) error {
	if runs < 1 || runs > maxRuns {
		return fmt.Errorf("%d runs is not between 1 and %d", runs, maxRuns)
	}
	return nil
}

func checkTargets(targets []float64) error {
	if len(targets) == 0 {
		return errors.New("no target is given")
	}
	for _, target := range targets {
		if !(target > 0 && target <= 1) {
			return fmt.Errorf("target %g is not above 0 and at most 1; write 95%% as 0.95", target)
		}
	}
	return nil
}

// ascending sorts a copy of a list and drops its repeats.
func ascending[T cmp.Ordered](list []T) []T {
	return slices.Compact(slices.Sorted(slices.Values(list)))
}

// seeds words the seeds of some runs.
func seeds(first uint64, runs int) string {
	if runs == 1 {
		return fmt.Sprint("seed ", first)
	}
	return fmt.Sprintf("seeds %d to %d", first, first+uint64(runs-1))
}
