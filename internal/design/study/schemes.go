package study

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"tpcd/internal/optimizer"
	"tpcd/internal/radio"
	"tpcd/internal/report/chart"
)

// Schemes sets the paper's three schemes and tpcd's default side by side (Table 4).
type Schemes struct {
	Runs   int    // of each scheme
	Seed   uint64 // of the first run; the others count up
	Effort float64
}

// Validate implements Study.
func (s *Schemes) Validate() error {
	return cmp.Or(checkRuns(s.Runs), optimizer.Options{Effort: s.Effort}.Validate())
}

// Run implements Study.
func (s *Schemes) Run(ctx context.Context, tables *radio.Tables, progress func(float64)) (*Result, error) {
	methods := []optimizer.Method{optimizer.Full, optimizer.RTPC, optimizer.Paper, optimizer.GATPC}
	outcomes := make([]outcome, len(methods)*s.Runs)
	err := eachSearch(ctx, len(outcomes), progress, func(ctx context.Context, i int) (err error) {
		// Quick and slow methods take turns, so that progress is even.
		method, run := i%len(methods), i/len(methods)
		options := optimizer.Options{Method: methods[method], Seed: s.Seed + uint64(run), Effort: s.Effort}
		outcomes[method*s.Runs+run], err = plan(ctx, tables, options)
		return err
	})
	if err != nil {
		return nil, err
	}

	result := &Result{Study: "schemes", Layout: tables.Layout().Name, Notes: []string{
		fmt.Sprintf("Each row is the run with the median interference over %s.", seeds(s.Seed, s.Runs)),
		"paper is GATPC as published; gatpc is tpcd's default, which adds a local search.",
	}}
	var names []string
	var bars []chart.Point
	for i, method := range methods {
		runs := outcomes[i*s.Runs:][:s.Runs]
		slices.SortStableFunc(runs, func(a, b outcome) int { return cmp.Compare(a.InterferenceMW, b.InterferenceMW) })
		best, median, worst := runs[0], runs[len(runs)/2], runs[len(runs)-1]
		interference := dBm("interference_dbm", "interference", radio.DBm(median.InterferenceMW))
		result.Rows = append(result.Rows, Row{
			text("method", "method", string(method)),
			interference,
			dBm("least_interference_dbm", "least", radio.DBm(best.InterferenceMW)),
			dBm("most_interference_dbm", "most", radio.DBm(worst.InterferenceMW)),
			ratio("interference_ratio", "of full power", median.shareOfFullPower()),
			ratio("coverage_ratio", "coverage", median.Ratio()),
			count("aps_off", "APs off", median.apsOff()),
		})
		names = append(names, fmt.Sprintf("%s: %s", method, interference.Shown))
		bars = append(bars, chart.Point{
			X: float64(i), Y: 100 * median.shareOfFullPower(), Low: 100 * best.shareOfFullPower(), High: 100 * worst.shareOfFullPower(),
		})
	}
	result.Charts = []chart.Chart{{
		Title:  result.titled("Interference of each scheme"),
		X:      chart.Axis{Names: names},
		Y:      chart.Axis{Label: "Interference (% of that at full power)"},
		Series: []chart.Series{{Name: "median and range over " + seeds(s.Seed, s.Runs), Style: chart.Bars, Points: bars}},
	}}
	return result, nil
}

func (o outcome) shareOfFullPower() float64 {
	if share, ok := o.InterferenceRatio(); ok {
		return share
	}
	return math.NaN()
}
