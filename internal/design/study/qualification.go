package study

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"tpcd/internal/layout"
	"tpcd/internal/parallel"
	"tpcd/internal/radio"
	"tpcd/internal/report"
	"tpcd/internal/report/chart"
)

// Qualification moves one more rack over the whole floor, in both directions,
// and finds how often full power still meets each target (section 5.5, Figure 8).
type Qualification struct {
	Rack    Rack
	Step    float64 // between positions; 0 means the grid's spacing
	Targets []float64
}

// Validate implements Study.
func (q *Qualification) Validate() error {
	if !(q.Step >= 0) || math.IsInf(q.Step, 0) {
		return fmt.Errorf("a step of %g m is impossible", q.Step)
	}
	return cmp.Or(q.Rack.validate(), checkTargets(q.Targets))
}

// sweep is a row of positions of the rack, and what was found at them.
type sweep struct {
	first     layout.Obstacle
	direction int // 0 along x, 1 along y
	positions int

	qualified []int // for each target
	worst     layout.Obstacle
	least     float64 // the coverage there
}

// Run implements Study.
func (q *Qualification) Run(ctx context.Context, tables *radio.Tables, progress func(float64)) (*Result, error) {
	area := tables.Layout().Area
	if err := q.Rack.checkFit(area); err != nil {
		return nil, err
	}
	step, targets := max(q.Step, area.Grid), ascending(q.Targets)
	exposure, err := newExposure(ctx, tables, q.Rack.LossDB)
	if err != nil {
		return nil, err
	}
	sweeps := q.sweeps(area, step)
	finished := parallel.Counter(len(sweeps), progress)
	err = parallel.For(ctx, len(sweeps), func(i int) {
		sweeps[i].run(ctx, exposure, step, targets)
		finished()
	})
	if err != nil {
		return nil, err
	}
	return q.result(tables.Layout(), sweeps, step, targets), nil
}

func (q *Qualification) sweeps(area layout.Area, step float64) (sweeps []sweep) {
	alongX, alongY := q.Rack.directions(area)
	for direction, rack := range []layout.Obstacle{alongX, alongY} {
		room, fits := leeway(rack, area)
		corners := layout.Area{X: area.X, Y: area.Y, Width: room.X, Depth: room.Y, Grid: step}
		for row := 0; fits && row < corners.Rows(); row++ {
			rack.Y = corners.Point(0, row).Y
			sweeps = append(sweeps, sweep{first: rack, direction: direction, positions: corners.Columns()})
		}
	}
	return sweeps
}

func (s *sweep) run(ctx context.Context, e *exposure, step float64, targets []float64) {
	s.qualified, s.least = make([]int, len(targets)), math.Inf(1)
	for i := 0; i < s.positions && ctx.Err() == nil; i++ {
		rack := s.first
		rack.X += float64(i) * step
		points, reachable := e.with(rack)
		for k, target := range targets {
			if meets(target, points, reachable) {
				s.qualified[k]++
			}
		}
		if coverage := (radio.Tally{Points: points, Covered: reachable}).Ratio(); coverage < s.least {
			s.worst, s.least = rack, coverage
		}
	}
}

func (q *Qualification) result(l *layout.Layout, sweeps []sweep, step float64, targets []float64) *Result {
	result := &Result{Study: "qualification", Layout: l.Name}
	series := []chart.Series{{Name: "rack along x", Style: chart.MarkedLine}, {Name: "rack along y", Style: chart.MarkedLine}}
	var positions [2]float64
	for _, s := range sweeps {
		positions[s.direction] += float64(s.positions)
	}
	for k, target := range targets {
		var qualified [2]float64
		for _, s := range sweeps {
			qualified[s.direction] += float64(s.qualified[k])
		}
		result.Rows = append(result.Rows, Row{
			ratio("coverage_target", "target", target),
			ratio("qualification_ratio", "qualified", (qualified[0]+qualified[1])/(positions[0]+positions[1])),
			ratio("along_x_ratio", "rack along x", qualified[0]/positions[0]),
			ratio("along_y_ratio", "rack along y", qualified[1]/positions[1]),
		})
		for d := range series {
			series[d].Points = append(series[d].Points, chart.Point{X: 100 * target, Y: 100 * qualified[d] / positions[d]})
		}
	}
	worst := slices.MinFunc(sweeps, func(a, b sweep) int { return cmp.Compare(a.least, b.least) })
	result.Notes = []string{
		fmt.Sprintf("One more rack of %v took %.0f positions along x and %.0f along y, %g m apart.", q.Rack, positions[0], positions[1], step),
		"A position qualifies if the APs still meet the target at full power.",
		fmt.Sprintf("The worst leaves %s covered: x = %.10g, y = %.10g, %s.",
			report.Percent(worst.least), worst.worst.X, worst.worst.Y, series[worst.direction].Name),
	}
	result.Charts = []chart.Chart{{
		Title:  result.titled("Qualification rate"),
		X:      chart.Axis{Label: "Coverage target (%)"},
		Y:      chart.Axis{Label: "Rack positions that meet it (%)", Min: -3, Max: 103},
		Series: series,
	}}
	return result
}
