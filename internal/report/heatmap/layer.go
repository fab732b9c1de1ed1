package heatmap

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"tpcd/internal/layout"
	"tpcd/internal/radio"
)

// Kind names what a layer shows.
type Kind string

// The layers of a field.
const (
	Signal       Kind = "signal"
	Interference Kind = "interference"
	Serving      Kind = "serving"
	Heard        Kind = "heard"
	Holes        Kind = "holes"
	SIR          Kind = "sir"
)

// ParseKind returns the layer with a name.
func ParseKind(name string) (Kind, error) {
	names := []string{string(Signal), string(Interference), string(Serving), string(Heard), string(Holes), string(SIR)}
	if !slices.Contains(names, name) {
		return "", fmt.Errorf("there is no layer %q; choose one of %s", name, strings.Join(names, ", "))
	}
	return Kind(name), nil
}

// Traced reports whether the layer needs the interference at each point, which
// takes much longer than the signal.
func (k Kind) Traced() bool { return k == Interference || k == SIR }

// Field returns as much of a field as the layer needs.
func (k Kind) Field(ctx context.Context, t *radio.Tables, settings []layout.Setting) (*radio.Field, error) {
	if k.Traced() {
		return t.Field(ctx, settings)
	}
	return t.Signals(ctx, settings)
}

// Check says why a field has no layer of this kind, or returns nil.
func (k Kind) Check(f *radio.Field) error {
	if k == SIR && f.CoChannelMW == nil {
		return errors.New(`the layer "sir" needs a channel for every AP that is on; "tpcd channels" assigns them`)
	}
	return nil
}

// Layer is a value for each cell of a floor's grid, row by row from the least y.
// A cell that is NaN stays blank.
type Layer struct {
	Scale  Scale
	Values []float32
}

// NewLayer picks one layer out of a field of the floor l.
func NewLayer(l *layout.Layout, f *radio.Field, kind Kind) Layer {
	scale, value := reading(l, f, kind)
	layer := Layer{Scale: scale, Values: make([]float32, len(f.Status))}
	for cell, status := range f.Status {
		if status == radio.Dropped {
			layer.Values[cell] = float32(math.NaN())
		} else {
			layer.Values[cell] = float32(value(cell))
		}
	}
	return layer
}

func reading(l *layout.Layout, f *radio.Field, kind Kind) (Scale, func(cell int) float64) {
	switch kind {
	case Interference:
		return interferenceScale(l), func(cell int) float64 { return radio.DBm(float64(f.InterferenceMW[cell])) }
	case SIR:
		scale := sirScale()
		if f.CoChannelMW == nil {
			scale.Title = "No SIR: it needs a channel for every AP that is on"
		}
		return scale, func(cell int) float64 {
			if f.CoChannelMW == nil || f.Serving[cell] < 0 {
				return math.NaN()
			}
			return min(radio.DBm(float64(f.SignalMW[cell])/float64(f.CoChannelMW[cell])), bestSIRDB)
		}
	case Serving:
		colors := servingColors()
		tints := tintAPs(f, len(l.APs), len(colors))
		return classScale("Each patch is served by one AP", colors, make([]string, len(colors))...), func(cell int) float64 {
			if f.Serving[cell] < 0 {
				return math.NaN()
			}
			return float64(tints[f.Serving[cell]])
		}
	case Heard:
		return classScale("APs heard", heardColors(), "0", "1", "2", "3", "4", "5 or more"),
			func(cell int) float64 { return float64(f.Heard[cell]) }
	case Holes:
		// The two kinds of hole are in the key of every layer already.
		return classScale("Coverage", holeColors(), "Covered", "Covered, by fewer APs than required", "", ""),
			func(cell int) float64 { return holeClass(f, cell) }
	default:
		return SignalScale(l), func(cell int) float64 { return radio.DBm(float64(f.SignalMW[cell])) }
	}
}

// holeClass returns an index into holeColors.
func holeClass(f *radio.Field, cell int) float64 {
	switch {
	case f.Status[cell] == radio.Unreachable:
		return 3
	case f.Status[cell] == radio.Uncovered:
		return 2
	case int(f.Heard[cell]) < f.Grid.Rule(cell).Redundancy:
		return 1
	}
	return 0
}

// tintAPs gives each AP the tint with which it shares the least border. An AP
// tries the same tint first in every field, so that few change with the plan.
func tintAPs(f *radio.Field, aps, tints int) []int {
	borders := servingBorders(f, aps)
	chosen := make([]int, aps)
	for ap := range chosen {
		shared := make([]int, tints)
		for earlier, length := range borders[ap] {
			shared[chosen[earlier]] += length
		}
		chosen[ap] = ap % tints
		for i := range tints {
			if tint := (ap + i) % tints; shared[tint] < shared[chosen[ap]] {
				chosen[ap] = tint
			}
		}
	}
	return chosen
}

// servingBorders returns for each AP the length, in cells, of its border with
// each earlier one.
func servingBorders(f *radio.Field, aps int) []map[int16]int {
	borders := make([]map[int16]int, aps)
	for ap := range borders {
		borders[ap] = map[int16]int{}
	}
	touch := func(a, b int16) {
		if a != b && a >= 0 && b >= 0 {
			borders[max(a, b)][min(a, b)]++
		}
	}
	for cell, ap := range f.Serving {
		if cell%f.Grid.Columns > 0 {
			touch(ap, f.Serving[cell-1])
		}
		if cell >= f.Grid.Columns {
			touch(ap, f.Serving[cell-f.Grid.Columns])
		}
	}
	return borders
}
