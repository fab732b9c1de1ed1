package study

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"tpcd/internal/layout"
	"tpcd/internal/optimizer"
	"tpcd/internal/radio"
	"tpcd/internal/report"
	"tpcd/internal/report/chart"
)

// Failures finds what is lost when each single AP fails, at once and after the
// others have been planned anew, as the daemon does it.
type Failures struct {
	// Search.From are the settings in force; without them the floor is planned first.
	Search optimizer.Options
}

// Validate implements Study.
func (f *Failures) Validate() error { return f.Search.Validate() }

// failure is the loss of one AP. Coverage is judged by the tables of the whole
// floor, so a point that is left with too few APs counts as lost.
type failure struct {
	name           string
	setting        layout.Setting
	failed, healed radio.Coverage
	changes        int
	interferenceMW float64 // once healed
}

// Run implements Study.
func (f *Failures) Run(ctx context.Context, tables *radio.Tables, progress func(float64)) (*Result, error) {
	options := f.Search
	planned, err := optimizer.Search(ctx, tables, options)
	if err != nil {
		return nil, err
	}
	if options.Warm = planned.Best; options.From == nil {
		options.From = planned.Settings
	}
	before, err := tables.Score(ctx, options.From)
	if err != nil {
		return nil, err
	}
	failures := make([]failure, len(options.From))
	err = eachSearch(ctx, len(failures), progress, func(ctx context.Context, j int) (err error) {
		failures[j], err = fail(ctx, tables, options, j)
		return err
	})
	if err != nil {
		return nil, err
	}
	return failuresResult(tables.Layout(), before, failures), nil
}

func fail(ctx context.Context, tables *radio.Tables, options optimizer.Options, j int) (failure, error) {
	l := tables.Layout().Clone()
	f := failure{name: l.APs[j].Name, setting: options.From[j]}
	l.APs[j].State = layout.StateOff
	options.From, options.Warm = slices.Clone(options.From), slices.Clone(options.Warm)
	options.From[j], options.Warm[j], options.WarmLayout = layout.Setting{}, layout.Setting{}, tables.Layout()

	healed := options.From
	if f.setting.On {
		without, err := tables.Update(ctx, l)
		if err != nil {
			return f, err
		}
		result, err := optimizer.Search(ctx, without, options)
		if err != nil {
			return f, err
		}
		healed = result.Settings
	}
	f.failed, f.healed, f.changes = tables.Coverage(options.From), tables.Coverage(healed), len(report.Changes(l, options.From, healed))
	var err error
	f.interferenceMW, err = tables.InterferenceMW(ctx, healed)
	return f, err
}

func failuresResult(l *layout.Layout, before radio.Score, failures []failure) *Result {
	result := &Result{Study: "failures", Layout: l.Name}
	// Points that the target lets go are no loss, and none makes up for a critical one.
	lostM2 := func(c radio.Coverage) float64 {
		points := max(min(before.Covered, before.Required)-c.Covered, c.CriticalMissed-before.CriticalMissed, 0)
		return float64(points) * l.Area.Grid * l.Area.Grid
	}
	mended := 0
	for _, f := range failures {
		power := number("power_dbm", "power", "%g dBm", f.setting.PowerDBm)
		if !f.setting.On {
			power.Value, power.Shown = nil, "off"
		}
		if f.healed.Feasible() {
			mended++
		}
		result.Rows = append(result.Rows, Row{
			text("ap", "AP", f.name),
			power,
			number("lost_m2", "lost", "%.7g m²", lostM2(f.failed)),
			ratio("coverage_ratio", "coverage", f.failed.Ratio()),
			count("critical_points_missed", "critical", f.failed.CriticalMissed),
			number("healed_lost_m2", "healed: lost", "%.7g m²", lostM2(f.healed)),
			ratio("healed_coverage_ratio", "coverage", f.healed.Ratio()),
			count("healed_critical_points_missed", "critical", f.healed.CriticalMissed),
			dBm("healed_interference_dbm", "interference", radio.DBm(f.interferenceMW)),
			count("aps_changed", "APs changed", f.changes),
		})
	}
	result.Notes = []string{
		fmt.Sprintf("With every AP working, coverage is %s and interference %s.",
			report.Percent(before.Ratio()), report.Interference(report.DBm(before.InterferenceMW))),
		fmt.Sprintf("Healing restores the required coverage after %d of %d failures.", mended, len(failures)),
		"Lost is the area that must be covered, for the target or a critical zone, and hears too few APs.",
		"Critical counts the points of critical zones that are not covered.",
	}
	result.Charts = []chart.Chart{failuresChart(result, failures, lostM2)}
	return result
}

// failuresChart shows the failures that healing helps least, since only so many fit.
func failuresChart(result *Result, failures []failure, lostM2 func(radio.Coverage) float64) chart.Chart {
	const shown = 25
	worstFirst := slices.SortedStableFunc(slices.Values(failures), func(a, b failure) int {
		return cmp.Or(cmp.Compare(lostM2(b.healed), lostM2(a.healed)), cmp.Compare(lostM2(b.failed), lostM2(a.failed)))
	})
	plot := chart.Chart{
		Title:  result.titled("Floor lost when one AP fails"),
		Y:      chart.Axis{Label: "Required floor lost (m²)"},
		Series: []chart.Series{{Name: "at once", Style: chart.Bars}, {Name: "after healing", Style: chart.Bars}},
	}
	if len(failures) > shown {
		plot.X.Label = fmt.Sprintf("The %d of %d APs whose failure is hardest to cover", shown, len(failures))
	}
	for i, f := range worstFirst[:min(shown, len(failures))] {
		plot.X.Names = append(plot.X.Names, f.name)
		for k, coverage := range []radio.Coverage{f.failed, f.healed} {
			plot.Series[k].Points = append(plot.Series[k].Points, chart.Point{X: float64(i), Y: lostM2(coverage)})
		}
	}
	return plot
}
