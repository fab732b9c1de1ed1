package main

import (
	"bytes"
	"fmt"
	"image"
	"os"

	"github.com/spf13/cobra"

	"tpcd/internal/layout"
	"tpcd/internal/radio"
	"tpcd/internal/report"
	"tpcd/internal/report/heatmap"
	"tpcd/internal/terminal"
)

// planOutput is how plan, evaluate and channels show their result.
type planOutput struct {
	asJSON  bool
	pngPath string
	layer   string
}

func (o *planOutput) addFlags(cmd *cobra.Command) {
	addJSONFlag(cmd, &o.asJSON)
	cmd.Flags().StringVar(&o.pngPath, "png", "", "also draw a map into this `file`")
	cmd.Flags().StringVar(&o.layer, "layer", string(heatmap.Signal), "what the map shows: signal, interference, serving, heard, holes or sir")
	cmd.PreRunE = func(*cobra.Command, []string) error {
		if _, err := heatmap.ParseKind(o.layer); err != nil {
			return usagef("--layer: %w", err)
		}
		return nil
	}
}

func (o *planOutput) write(cmd *cobra.Command, tables *radio.Tables, settings []layout.Setting, plan *report.Plan) error {
	var err error
	if o.asJSON {
		err = printJSON(cmd.OutOrStdout(), plan)
	} else {
		err = terminal.WritePlan(cmd.OutOrStdout(), plan)
	}
	for _, warning := range plan.Warnings() {
		warn(cmd, warning)
	}
	if err != nil || o.pngPath == "" {
		return err
	}
	maps, err := heatmap.OfBands(cmd.Context(), tables, settings, plan.Figures, heatmap.Kind(o.layer))
	if err != nil {
		return err
	}
	return saveMaps(cmd, o.pngPath, maps...)
}

// saveMaps draws maps of one floor into a file, with its background picture.
func saveMaps(cmd *cobra.Command, path string, maps ...heatmap.Map) error {
	background := loadBackground(cmd, maps[0].Layout)
	for i := range maps {
		maps[i].Background = background
	}
	var picture bytes.Buffer
	if err := heatmap.WritePNG(&picture, maps...); err != nil {
		return err
	}
	return savePicture(path, picture.Bytes())
}

func loadBackground(cmd *cobra.Command, l *layout.Layout) image.Image {
	background, err := heatmap.LoadBackground(l)
	if err != nil {
		warn(cmd, fmt.Sprintf("%v; the map is drawn without it", err))
	}
	return background
}

// savePicture writes in place, so that path may be a link, a pipe or a device.
func savePicture(path string, png []byte) error {
	if err := os.WriteFile(path, png, 0o666); err != nil {
		return fmt.Errorf("cannot write the picture: %w", err)
	}
	return nil
}
