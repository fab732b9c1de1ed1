package main

import (
	"fmt"
	"math"

	"github.com/spf13/cobra"

	"tpcd/internal/config"
	"tpcd/internal/design/importer"
	"tpcd/internal/layout"
)

// tableFlags say how to read a list. init and import share them.
type tableFlags struct {
	importer.Options
	size string
}

func (f *tableFlags) addTo(cmd *cobra.Command) {
	flags := cmd.Flags()
	addBandFlag(cmd, &f.Band, "take only this `band` (2.4, 5 or 6), and assume it where the file names none")
	flags.StringVar(&f.Floor, "floor", "", "the `name` or number of the floor, if the file has several")
	flags.StringVar(&f.Sheet, "sheet", "", "workbooks: the `name` of the sheet (default: the first with numbers)")
	flags.StringVar(&f.size, "size", "", "tables: a new floor's `WIDTHxDEPTH` in metres, such as 120x60")
	flags.Var(&f.Mirror, "mirror", "tables: the axes that count from the right or from the top")
	flags.Float64Var(&f.Height, "height", 0, "the height in `metres` of racks or APs for which the file gives none")
}

func (f *tableFlags) resolve(cmd *cobra.Command) (err error) {
	if f.size != "" {
		if f.Width, f.Depth, err = importer.ParseSize(f.size); err != nil {
			return usagef("--size %w", err)
		}
	}
	return requirePositive(cmd, "height")
}

// requirePositive checks those of the number flags that were given.
func requirePositive(cmd *cobra.Command, names ...string) error {
	for _, name := range names {
		if value, _ := cmd.Flags().GetFloat64(name); cmd.Flags().Changed(name) && (!(value > 0) || math.IsInf(value, 0)) {
			return usagef("--%s must be more than 0", name)
		}
	}
	return nil
}

func runImport(cmd *cobra.Command, path string, into *layout.Layout, options importer.Options) (importer.Result, error) {
	result, err := importer.Import(path, into, options)
	if err != nil {
		return result, err
	}
	fmt.Fprintln(cmd.ErrOrStderr(), result.Summary)
	for _, note := range result.Notes {
		fmt.Fprintln(cmd.ErrOrStderr(), "note:", note)
	}
	warnBriefly(cmd, result.Layout)
	return result, nil
}

func devicesOf(result importer.Result) []config.Device {
	var devices []config.Device
	for _, d := range result.Devices {
		devices = append(devices, config.Device{Name: d.Name, Address: d.Address, Radio: d.Radio})
	}
	return devices
}
