package survey

import (
	"context"
	"fmt"
	"math"

	"tpcd/internal/layout/geometry"
	"tpcd/internal/radio"
	"tpcd/internal/report/heatmap"
)

// Maps returns the strongest signal as predicted and as measured, on one scale,
// as in the paper's Figure 2.
func (v *Verification) Maps(ctx context.Context) ([]heatmap.Map, error) {
	// A measurement has no margins, so the prediction beside it has none either.
	l := v.model.Layout().Clone()
	l.Propagation.ShadowingMarginDB, l.Propagation.FadingMarginDB, l.Propagation.InterferenceMarginDB = 0, 0, 0
	tables, err := radio.Build(ctx, l)
	if err != nil {
		return nil, err
	}
	field, err := tables.Field(ctx, v.settings)
	if err != nil {
		return nil, err
	}
	predicted := heatmap.New(l, v.settings, field, heatmap.Signal)
	predicted.Title, predicted.Subtitle = "Predicted", "without margins"

	predicted.Layer.Scale = v.widen(predicted.Layer.Scale)

	measured := heatmap.Map{
		Title: "Measured", Subtitle: fmt.Sprintf("%d of %d points covered; gaps interpolated", v.Covered, v.Points),
		Layout: l, Settings: v.settings, Layer: heatmap.Layer{Scale: predicted.Layer.Scale, Values: v.interpolate()},
	}
	for _, p := range v.points {
		measured.Dots = append(measured.Dots, heatmap.Dot{At: p.Point, Failed: !p.covered()})
	}
	return []heatmap.Map{predicted, measured}, nil
}

// widen makes room for readings above all that the layout predicts, which would
// otherwise share one colour. The band below the threshold stays the first.
func (v *Verification) widen(scale heatmap.Scale) heatmap.Scale {
	threshold := scale.Min + scale.Step
	for _, p := range v.points {
		if p.MeasuredDBm != nil {
			scale.Step = max(scale.Step, math.Ceil((*p.MeasuredDBm-threshold)/float64(len(scale.Colors)-1)))
		}
	}
	scale.Min = threshold - scale.Step
	return scale
}

// interpolate returns the measured signal in each cell by Shepard's method, with
// weights that fade to 0 at some reach. Cells beyond that stay NaN.
func (v *Verification) interpolate() []float32 {
	const leastReach = 5
	area := v.grid.Area
	surveyed := geometry.Box{Min: v.points[0].Point, Max: v.points[0].Point}
	for _, p := range v.points {
		surveyed = surveyed.Include(p.Point)
	}
	size := surveyed.Max.Sub(surveyed.Min)
	spacing := max(math.Sqrt(size.X*size.Y/float64(len(v.points))), max(size.X, size.Y)/float64(len(v.points)))
	reach := max(leastReach, 2*spacing, 2*area.Grid)

	sums, weights := make([]float64, v.grid.Cells()), make([]float64, v.grid.Cells())
	for _, p := range v.points {
		signal := p.ThresholdDBm - 10 // where nothing was heard
		if p.MeasuredDBm != nil {
			signal = *p.MeasuredDBm
		}
		around := geometry.Box{Min: p.Point, Max: p.Point}.Grow(reach)
		first, _ := v.grid.Nearest(around.Min)
		last, _ := v.grid.Nearest(around.Max)
		for row := first / v.grid.Columns; row <= last/v.grid.Columns; row++ {
			for column := first % v.grid.Columns; column <= last%v.grid.Columns; column++ {
				cell, distance := row*v.grid.Columns+column, area.Point(column, row).Distance(p.Point)
				if cell == p.cell {
					distance = geometry.Tolerance // a measured cell shows its measurement
				}
				nearness := max(reach/distance-1, 0)
				sums[cell] += nearness * nearness * signal
				weights[cell] += nearness * nearness
			}
		}
	}
	values := make([]float32, len(sums))
	for cell := range values {
		if values[cell] = float32(math.NaN()); weights[cell] > 0 && !v.grid.Rule(cell).Dropped {
			values[cell] = float32(sums[cell] / weights[cell])
		}
	}
	return values
}
