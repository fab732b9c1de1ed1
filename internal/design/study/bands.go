package study

import (
	"context"

	"tpcd/internal/parallel"
	"tpcd/internal/radio"
)

// RunOnBands runs a study on each band of a layout, and joins the results. With
// bands, each row starts with its own.
func RunOnBands(ctx context.Context, s Study, tables *radio.Tables, progress func(done float64)) (*Result, error) {
	bands := tables.Bands()
	if bands[0].Name == "" {
		return s.Run(ctx, tables, progress)
	}
	var whole Result
	for i, band := range bands {
		own := s
		if f, ok := s.(*Failures); ok {
			options := f.Search
			options.From = radio.Pick(band, options.From)
			own = &Failures{options}
		}
		result, err := own.Run(ctx, band.Tables, parallel.Part(progress, i, len(bands)))
		if err != nil {
			return nil, err
		}
		whole.Study, whole.Layout = result.Study, result.Layout
		for _, row := range result.Rows {
			whole.Rows = append(whole.Rows, append(Row{{"band", string(band.Name), "band", band.Name.Label()}}, row...))
		}
		for _, note := range result.Notes {
			whole.Notes = append(whole.Notes, band.Name.Label()+": "+note)
		}
		for _, plot := range result.Charts {
			plot.Title = band.Name.Label() + ": " + plot.Title
			whole.Charts = append(whole.Charts, plot)
		}
	}
	return &whole, nil
}
