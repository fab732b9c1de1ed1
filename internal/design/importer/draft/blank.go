package draft

import (
	"errors"

	"tpcd/internal/file/tomlfile"
	"tpcd/internal/layout"
)

// BlankLayout has the radio figures of the paper's Table 3, which are for 2.4 GHz.
func BlankLayout() *layout.Layout {
	return &layout.Layout{
		Area:        layout.Area{Width: 1, Depth: 1, Grid: 1},
		Propagation: layout.Propagation{PL0DB: 39.87, Exponent: 1.78, ShadowingMarginDB: 7, FadingMarginDB: 5},
		Client:      layout.Client{Height: 1.4, GainDB: 2.15, ThresholdDBm: -68},
		Coverage:    layout.Coverage{Target: 1, Redundancy: 1},
		APDefaults:  layout.Radio{Height: 2, GainDB: 3, MinPowerDBm: -5, MaxPowerDBm: 7, PowerStepDB: 1, State: layout.StateAuto},
	}
}

// MistakesOf checks a layout by the same rules as a file.
func MistakesOf(l *layout.Layout) []tomlfile.Problem {
	_, err := layout.Parse("", layout.Format(l))
	if invalid, ok := errors.AsType[*tomlfile.Error](err); ok {
		return invalid.Mistakes
	}
	return nil
}
