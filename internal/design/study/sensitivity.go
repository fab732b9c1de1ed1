package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"tpcd/internal/optimizer"
	"tpcd/internal/radio"
	"tpcd/internal/report/chart"
)

// Sensitivity plans a floor for each coverage target, with each number of racks
// added at random (section 5.6, Figures 9 and 10).
type Sensitivity struct {
	Rack    Rack
	Racks   []int
	Targets []float64
	Runs    int
	Search  optimizer.Options // Seed is that of the first run; the others count up
}

// Validate implements Study.
func (s *Sensitivity) Validate() error {
	const maxRacks = 1000
	if len(s.Racks) == 0 {
		return errors.New("no number of racks is given")
	}
	for _, racks := range s.Racks {
		if racks < 0 || racks > maxRacks {
			return fmt.Errorf("%d racks is not between 0 and %d", racks, maxRacks)
		}
	}
	return cmp.Or(s.Rack.validate(), checkTargets(s.Targets), checkRuns(s.Runs), s.Search.Validate())
}

// trial is what one run found.
type trial struct {
	interferenceMW, coverage float64
	apsOff                   int
	targetMet                bool
}

// Run implements Study.
func (s *Sensitivity) Run(ctx context.Context, tables *radio.Tables, progress func(float64)) (*Result, error) {
	racks, targets := ascending(s.Racks), ascending(s.Targets)
	if err := s.Rack.checkFit(tables.Layout().Area); err != nil && racks[len(racks)-1] > 0 {
		return nil, err
	}
	rows := len(racks) * len(targets)
	trials := make([]trial, rows*s.Runs)
	err := eachSearch(ctx, len(trials), progress, func(ctx context.Context, i int) (err error) {
		row, run := i%rows, i/rows // so that progress is even
		trials[row*s.Runs+run], err = s.try(ctx, tables, racks[row/len(targets)], targets[row%len(targets)], run)
		return err
	})
	if err != nil {
		return nil, err
	}
	return s.result(tables.Layout().Name, racks, targets, trials), nil
}

// try gives a run the same racks at every target, and the same first ones
// whatever their number, so that rows differ only in what they vary.
func (s *Sensitivity) try(ctx context.Context, tables *radio.Tables, racks int, target float64, run int) (trial, error) {
	l, options := tables.Layout().Clone(), s.Search
	options.Seed += uint64(run)
	rng := rand.New(rand.NewPCG(options.Seed, 0))
	for range racks {
		l.Obstacles = append(l.Obstacles, s.Rack.anywhere(l.Area, rng))
	}
	l.Coverage.Target = target
	tables, err := tables.Update(ctx, l)
	if err != nil {
		return trial{}, err
	}
	o, err := plan(ctx, tables, options)
	return trial{o.InterferenceMW, o.Ratio(), o.apsOff(), o.Covered >= o.Wanted}, err
}

// summary is the runs of one row.
type summary struct {
	meanMW, leastMW, mostMW float64
	apsOff, coverage        float64 // means
	met, silent             int     // runs that met the target, and without interference
}

func summarise(trials []trial) summary {
	s, n := summary{leastMW: math.Inf(1)}, float64(len(trials))
	for _, t := range trials {
		s.meanMW += t.interferenceMW / n
		s.leastMW, s.mostMW = min(s.leastMW, t.interferenceMW), max(s.mostMW, t.interferenceMW)
		s.apsOff += float64(t.apsOff) / n
		s.coverage += t.coverage / n
		if t.targetMet {
			s.met++
		}
		if t.interferenceMW == 0 {
			s.silent++
		}
	}
	return s
}

func (s *Sensitivity) result(name string, racks []int, targets []float64, trials []trial) *Result {
	result := &Result{Study: "sensitivity", Layout: name, Notes: []string{
		fmt.Sprintf("Each row is the mean of %s over %s; interference is averaged in mW.",
			cmp.Or(s.Search.Method, optimizer.GATPC), seeds(s.Search.Seed, s.Runs)),
		fmt.Sprintf("Each run adds racks of %v at random. A plan with one AP on has no interference.", s.Rack),
	}}
	x := chart.Axis{Label: "Coverage target (%)", Min: 100*targets[0] - 2, Max: 100*targets[len(targets)-1] + 2}
	interference := chart.Chart{Title: result.titled("Interference, where there is any"), X: x, Y: chart.Axis{Label: "Mean interference (dBm)"}}
	off := chart.Chart{Title: result.titled("APs switched off"), X: x, Y: chart.Axis{Label: "Mean number of APs off"}}
	for r, added := range racks {
		var interferences, offs []chart.Point
		for t, target := range targets {
			sum := summarise(trials[(r*len(targets)+t)*s.Runs:][:s.Runs])
			result.Rows = append(result.Rows, sum.row(added, target))
			interferences = append(interferences, chart.Point{X: 100 * target, Y: radio.DBm(sum.meanMW)})
			offs = append(offs, chart.Point{X: 100 * target, Y: sum.apsOff})
		}
		label := fmt.Sprintf("racks added: %d", added)
		interference.Series = append(interference.Series, chart.Series{Name: label, Style: chart.MarkedLine, Points: interferences})
		off.Series = append(off.Series, chart.Series{Name: label, Style: chart.MarkedLine, Points: offs})
	}
	result.Charts = []chart.Chart{interference, off}
	return result
}

func (s summary) row(racks int, target float64) Row {
	return Row{
		count("racks", "racks", racks),
		ratio("coverage_target", "target", target),
		dBm("interference_dbm", "interference", radio.DBm(s.meanMW)),
		dBm("least_interference_dbm", "least", radio.DBm(s.leastMW)),
		dBm("most_interference_dbm", "most", radio.DBm(s.mostMW)),
		count("runs_without_interference", "runs with none", s.silent),
		number("aps_off", "APs off", "%.2f", s.apsOff),
		ratio("coverage_ratio", "coverage", s.coverage),
		count("runs_target_met", "runs on target", s.met),
	}
}
