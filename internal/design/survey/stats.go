package survey

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// Error says how far predictions are from measurements.
type Error struct {
	Links  int     `json:"links"`
	RMSEDB float64 `json:"rmse_db"`
	// BiasDB is the mean of predicted less measured signal. Above 0 the
	// prediction promises too much.
	BiasDB float64 `json:"bias_db"`
}

// errorOf returns nil for no links.
func errorOf(excessesDB []float64) *Error {
	if len(excessesDB) == 0 {
		return nil
	}
	return &Error{Links: len(excessesDB), RMSEDB: rounded(rms(excessesDB)), BiasDB: rounded(mean(excessesDB))}
}

// mean returns 0 for no values.
func mean(values []float64) float64 { return floats.Sum(values) / float64(max(len(values), 1)) }

func rms(values []float64) float64 {
	return math.Sqrt(floats.Dot(values, values) / float64(len(values)))
}

func quantile(p float64, values []float64) float64 {
	return stat.Quantile(p, stat.Empirical, slices.Sorted(slices.Values(values)), nil)
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

// rounded keeps the digits that a report gives; + 0 turns −0 into 0.
func rounded(value float64) float64 { return roundTo(value, 1e4) }

func roundTo(value, parts float64) float64 { return math.Round(value*parts)/parts + 0 }
