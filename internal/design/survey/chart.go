package survey

import (
	"fmt"
	"math"

	"tpcd/internal/report/chart"
)

// Chart draws the measured loss against distance, with the fit and the layout's
// own line. The fitted loss of the obstacles is taken off the links behind them.
func (c *Calibration) Chart() chart.Chart {
	open := chart.Series{Name: "clear links"}
	blocked := chart.Series{Name: "behind obstacles, minus their loss"}
	nearest, farthest := math.Inf(1), 0.0
	clearOnly := func(model coefficients) coefficients {
		return coefficients{termPL0: model[termPL0], termExponent: model[termExponent]}
	}
	for _, p := range c.paths {
		distance := max(p.distance, 1)
		nearest, farthest = min(nearest, distance), max(farthest, distance)
		point := chart.Point{X: distance, Y: p.excessDB(c.fitted.values) + p.amounts.dot(clearOnly(c.fitted.values))}
		if p.amounts == clearOnly(p.amounts) {
			open.Points = append(open.Points, point)
		} else {
			blocked.Points = append(blocked.Points, point)
		}
	}
	line := func(name string, style chart.Style, model coefficients, marginDB float64) chart.Series {
		series := chart.Series{Name: name, Style: style}
		for _, distance := range []float64{nearest, farthest} {
			lossDB := model[termPL0] + 10*model[termExponent]*math.Log10(distance) + marginDB
			series.Points = append(series.Points, chart.Point{X: distance, Y: lossDB})
		}
		return series
	}
	plot := chart.Chart{
		Title: fmt.Sprintf("pl0_db = %.2f, exponent = %.3f, RMSE %.2f dB", c.PL0DB, c.Exponent, c.RMSEDB),
		X:     chart.Axis{Label: "Distance (m)", Log: true},
		Y:     chart.Axis{Label: "Path loss (dB)"},
	}
	for _, series := range []chart.Series{blocked, open} {
		if len(series.Points) > 0 {
			plot.Series = append(plot.Series, series)
		}
	}
	plot.Series = append(plot.Series,
		line("fit", chart.Line, c.fitted.values, 0),
		line("fit + margin", chart.Dashed, c.fitted.values, c.ShadowingMarginDB),
		line("layout", chart.Dashed, c.own, 0))
	return plot
}
