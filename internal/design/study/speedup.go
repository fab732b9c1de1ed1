package study

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"syscall"
	"time"

	"tpcd/internal/layout"
	"tpcd/internal/optimizer"
	"tpcd/internal/parallel"
	"tpcd/internal/radio"
	"tpcd/internal/report/chart"
)

// Speedup times the paper's search with and without the tables, on one core
// and on all (Table 5). Like section 5.4, it estimates the slow side from a
// sample. It changes GOMAXPROCS while it runs, so nothing else should.
type Speedup struct {
	Seed   uint64
	Effort float64 // also multiplies the size of the sample
}

// Validate implements Study.
func (s *Speedup) Validate() error { return optimizer.Options{Effort: s.Effort}.Validate() }

// timing is how long one variant of the search takes.
type timing struct {
	tables              bool // or else it is an estimate
	cores               int
	seconds, cpuSeconds float64
}

// Run implements Study.
func (s *Speedup) Run(ctx context.Context, tables *radio.Tables, progress func(float64)) (*Result, error) {
	cores := ascending([]int{1, runtime.GOMAXPROCS(0)})
	var slow, fast []timing
	var found optimizer.Result
	var sample sample
	for i, n := range cores {
		options := optimizer.Options{Method: optimizer.Paper, Seed: s.Seed, Effort: s.Effort}
		options.Progress = func(done float64) { progress((float64(i) + done) / float64(len(cores))) }
		measured, err := measure(n, func() error {
			fresh, err := radio.Build(ctx, tables.Layout())
			if err == nil {
				found, err = optimizer.Search(ctx, fresh, options)
			}
			return err
		})
		if err != nil {
			return nil, err
		}
		sample = newSample(tables, found.Settings, s.Effort)
		estimate, err := measure(n, func() error { _, err := sample.score(ctx); return err })
		if err != nil {
			return nil, err
		}
		scale := float64(found.Scored) / sample.plans()
		estimate.seconds, estimate.cpuSeconds, measured.tables = estimate.seconds*scale, estimate.cpuSeconds*scale, true
		slow, fast = append(slow, estimate), append(fast, measured)
	}
	result := speedupResult(tables.Layout().Name, slow, fast)
	result.Notes = []string{
		fmt.Sprintf("The search is GATPC as published; it scored %d plans. Times with tables include building them.", found.Scored),
		fmt.Sprintf("Times without tables are estimates: scoring %.3g plans link by link was timed, and scaled to %d.", sample.plans(), found.Scored),
		"They leave out the repair of plans, so a real search without tables would take longer.",
	}
	return result, nil
}

func measure(cores int, work func() error) (timing, error) {
	runtime.GC()
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
	start, cpuAtStart := time.Now(), cpuTime()
	err := work()
	return timing{cores: cores, seconds: time.Since(start).Seconds(), cpuSeconds: (cpuTime() - cpuAtStart).Seconds()}, err
}

func cpuTime() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // fails only for wrong arguments
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// sample is a part of the work of scoring a plan without tables, or on a small
// floor the whole of it several times.
type sample struct {
	tables   *radio.Tables // for its grid and model only
	settings []layout.Setting
	cells    int // to visit, evenly spread
}

func newSample(tables *radio.Tables, settings []layout.Setting, effort float64) sample {
	const links = 4_000_000
	return sample{tables, settings, max(int(links*min(cmp.Or(effort, 1), 100))/len(settings), 1)}
}

func (s sample) plans() float64 { return float64(s.cells) / float64(s.tables.Grid().Cells()) }

// score sums Eq. 9 over the sample, following each link past each obstacle.
func (s sample) score(ctx context.Context) (interferenceMW float64, err error) {
	grid, model, aps := s.tables.Grid(), s.tables.Model(), s.tables.Layout().APs
	sums := make([]float64, 256)
	err = parallel.For(ctx, len(sums), func(part int) {
		sum := 0.0
		for i := part * s.cells / len(sums); i < (part+1)*s.cells/len(sums); i++ {
			cell := i * grid.Cells() / s.cells
			if grid.Rule(cell).Dropped {
				continue
			}
			strongestMW := 0.0
			for j, setting := range s.settings {
				if setting.On {
					rxMW := radio.MW(model.Link(aps[j], grid.Point(cell)).RxDBm(setting.PowerDBm))
					sum, strongestMW = sum+min(rxMW, strongestMW), max(rxMW, strongestMW)
				}
			}
		}
		sums[part] = sum
	})
	for _, sum := range sums {
		interferenceMW += sum
	}
	return interferenceMW, err
}

func speedupResult(name string, slow, fast []timing) *Result {
	result := &Result{Study: "speedup", Layout: name}
	plot := chart.Chart{Title: result.titled("Time of the paper's search"), Y: chart.Axis{Label: "Seconds", Log: true}}
	for _, t := range fast {
		plot.X.Names = append(plot.X.Names, fmt.Sprintf("cores: %d", t.cores))
	}
	for _, timings := range [][]timing{slow, fast} {
		series := chart.Series{Name: "without tables (estimated from a sample)", Style: chart.Bars}
		if timings[0].tables {
			series.Name = "with tables (measured)"
		}
		for i, t := range timings {
			result.Rows = append(result.Rows, Row{
				yesNo("tables", "tables", t.tables),
				count("cores", "cores", t.cores),
				number("seconds", "time", "%.2f s", t.seconds),
				number("cpu_seconds", "CPU time", "%.2f s", t.cpuSeconds),
				yesNo("estimate", "estimate", !t.tables),
				number("estimated_speedup", "estimated speed-up", "%.1f×", slow[0].seconds/t.seconds),
			})
			series.Points = append(series.Points, chart.Point{X: float64(i), Y: t.seconds})
		}
		plot.Series = append(plot.Series, series)
	}
	result.Charts = []chart.Chart{plot}
	return result
}
