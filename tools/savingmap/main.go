// Command savingmap draws the interference on a floor at full power and as
// planned, side by side. The README's picture is the demo's hall:
//
//	go run ./tools/savingmap internal/sim/demo/hall.toml > docs/images/saving.png
package main

import (
	"context"
	"fmt"
	"io"
	"os"

	"tpcd/internal/config"
	"tpcd/internal/layout"
	"tpcd/internal/optimizer"
	"tpcd/internal/radio"
	"tpcd/internal/report"
	"tpcd/internal/report/heatmap"
)

func main() {
	if len(os.Args) != 2 {
		fmt.Fprintln(os.Stderr, "usage: go run ./tools/savingmap LAYOUT > PICTURE.png")
		os.Exit(2)
	}
	if err := draw(context.Background(), os.Stdout, os.Args[1]); err != nil {
		fmt.Fprintln(os.Stderr, "savingmap:", err)
		os.Exit(1)
	}
}

func draw(ctx context.Context, w io.Writer, path string) error {
	l, err := layout.Load(path)
	if err != nil {
		return err
	}
	tables, err := radio.Build(ctx, l)
	if err != nil {
		return err
	}
	full, err := mapOf(ctx, tables, optimizer.Full, "At full power")
	if err != nil {
		return err
	}
	planned, err := mapOf(ctx, tables, optimizer.GATPC, "As planned")
	if err != nil {
		return err
	}
	return heatmap.WritePNG(w, full, planned)
}

// mapOf draws the first band of what "tpcd plan --method" finds.
func mapOf(ctx context.Context, tables *radio.Tables, method optimizer.Method, title string) (heatmap.Map, error) {
	result, err := optimizer.Search(ctx, tables, optimizer.Options{Method: method, Seed: config.DefaultSeed})
	if err != nil {
		return heatmap.Map{}, err
	}
	plan, err := report.New(ctx, tables, result.Settings)
	if err != nil {
		return heatmap.Map{}, err
	}
	maps, err := heatmap.OfBands(ctx, tables, result.Settings, plan.Figures, heatmap.Interference)
	if err != nil {
		return heatmap.Map{}, err
	}
	figures := plan.On(tables.Bands()[0].Name)
	maps[0].Title = fmt.Sprintf("%s: %s covered", title, report.Percent(figures.CoverageRatio))
	maps[0].Subtitle = "Predicted by the model."
	if method != optimizer.Full {
		maps[0].Subtitle = "Interference is " + report.Saving(figures.InterferenceRatio) + ". " + maps[0].Subtitle
	}
	return maps[0], nil
}
