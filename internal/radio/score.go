package radio

import (
	"context"
	"slices"

	"tpcd/internal/layout"
)

// Score is the exact verdict on some settings.
type Score struct {
	Coverage
	InterferenceMW          float64
	FullPowerInterferenceMW float64
	// CoChannelMW is known only if HasChannels.
	CoChannelMW float64
	HasChannels bool
	// Bands are the scores that the others are sums of, in the order of
	// Tables.Bands. There are none for a plain layout.
	Bands []Score
}

// InterferenceRatio is the objective of Eq. 12. It has no value on a floor
// without interference at full power.
func (s Score) InterferenceRatio() (ratio float64, ok bool) {
	if s.FullPowerInterferenceMW == 0 {
		return 0, false
	}
	return s.InterferenceMW / s.FullPowerInterferenceMW, true
}

// Score judges settings, which are as for Coverage.
func (t *Tables) Score(ctx context.Context, settings []layout.Setting) (Score, error) {
	if t.stack != nil {
		return t.stack.score(ctx, settings)
	}
	interference, err := t.InterferenceMW(ctx, settings)
	if err != nil {
		return Score{}, err
	}
	atFullPower := interference
	if full := t.Layout().FullPower(); !slices.Equal(settings, full) {
		if atFullPower, err = t.InterferenceMW(ctx, full); err != nil {
			return Score{}, err
		}
	}
	score := Score{Coverage: t.Coverage(settings), InterferenceMW: interference, FullPowerInterferenceMW: atFullPower}
	if score.HasChannels = HasChannels(t.Layout(), settings); score.HasChannels && onOneChannel(t.Layout(), settings) {
		score.CoChannelMW = interference
	} else if score.HasChannels {
		field, err := t.Field(ctx, settings)
		if err != nil {
			return Score{}, err
		}
		score.CoChannelMW = sum(field.CoChannelMW)
	}
	return score, nil
}

// InterferenceMW sums Eq. 9 over the floor: all that is received, less the
// strongest signal at each point.
func (t *Tables) InterferenceMW(ctx context.Context, settings []layout.Setting) (float64, error) {
	if t.stack != nil {
		return t.stack.interferenceMW(ctx, settings)
	}
	received := 0.0
	for j, setting := range settings {
		if setting.On {
			received += MW(setting.PowerDBm) * t.TotalGain(j)
		}
	}
	// A small difference of two large sums would be mostly rounding error.
	if signalMW, _, ok := t.strongest(settings); ok {
		if mW := received - sum(signalMW); mW > received/500 && t.negligibleLeftOut(settings, mW) {
			return mW, nil
		}
	}
	field, err := t.freshField(ctx, settings)
	if err != nil {
		return 0, err
	}
	return sum(field.InterferenceMW), nil
}

// negligibleLeftOut reports whether the links that the tables leave out cannot
// move a sum by 0.008 dB.
func (t *Tables) negligibleLeftOut(settings []layout.Setting, sumMW float64) bool {
	mostMW := 0.0
	for j, setting := range settings {
		if setting.On {
			mostMW += MW(setting.PowerDBm) * t.reaches[j].leftOut
		}
	}
	return mostMW <= sumMW/550
}
