package optimizer

import (
	"context"
	"time"

	"tpcd/internal/layout"
	"tpcd/internal/parallel"
	"tpcd/internal/radio"
)

// searchBands plans each band by itself, since no signal crosses between them.
// They share the time limit.
func searchBands(ctx context.Context, t *radio.Tables, options Options) (Result, error) {
	aps, bands := len(t.Layout().APs), t.Bands()
	whole := Result{Settings: make([]layout.Setting, aps), Best: make([]layout.Setting, aps)}
	for i, band := range bands {
		own := options
		own.From, own.Warm = radio.Pick(band, options.From), radio.Pick(band, options.Warm)
		own.TimeLimit = (options.TimeLimit + time.Duration(len(bands)-1)) / time.Duration(len(bands))
		own.Progress = parallel.Part(options.Progress, i, len(bands))
		result, err := Search(ctx, band.Tables, own)
		if err != nil {
			return Result{}, err
		}
		radio.Put(band, whole.Settings, result.Settings)
		radio.Put(band, whole.Best, result.Best)
		whole.Scored += result.Scored
		whole.bands = append(whole.bands, result)
	}
	return whole, nil
}

func (r Result) boundOfBands(ctx context.Context, progress func(done float64)) (sumMW float64, err error) {
	for i, band := range r.bands {
		boundMW, err := band.LowerBoundMW(ctx, parallel.Part(progress, i, len(r.bands)))
		if err != nil {
			return 0, err
		}
		sumMW += boundMW
	}
	return sumMW, nil
}
