package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"tpcd/internal/design/placement"
	"tpcd/internal/layout"
)

type placeFlags struct {
	options    placement.Options
	mountsPath string
	floor      string
	write      bool
}

func newPlaceCommand() *cobra.Command {
	var f placeFlags
	cmd := &cobra.Command{
		Use:   "place LAYOUT",
		Short: "Add the fewest APs needed to cover a floor at full power",
		Long: `Place prints the layout with APs added, so that every point hears enough of them
at full power, whatever the coverage target. The layout may be without APs. Existing
APs and comments are kept. New APs use [ap_defaults], and are placed outside
obstacles and ignored zones. What cannot be covered is reported as a warning.

The same layout, seed and effort always give the same APs.`,
		Example: "  tpcd place floor.toml --redundancy 2 > layout.toml\n  tpcd place layout.toml --mounts columns.csv --write",
		Args:    cobra.ExactArgs(1),
		RunE:    func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	flags := cmd.Flags()
	flags.IntVar(&f.options.Redundancy, "redundancy", 0, "how many APs every point must hear (default: as the layout asks)")
	flags.Float64Var(&f.options.MinSeparation, "min-separation", placement.DefaultSeparation, "the minimum distance in `metres` between a new AP and any other")
	flags.StringVar(&f.mountsPath, "mounts", "", "choose only from this `table` of mounting points: x, y and perhaps name, height")
	addBandFlag(cmd, &f.options.Band, "cover only this `band`: 2.4, 5 or 6 (default: each that the layout has)")
	flags.StringVar(&f.options.Antenna, "antenna", "", "the `name` of the new APs' [[antenna]] (default: as in [ap_defaults])")
	flags.Float64SliceVar(&f.options.Azimuths, "azimuths", nil, "the directions in `degrees` that a new antenna may point in, such as 90,270")
	flags.BoolVar(&f.write, "write", false, "add the APs to the layout file, and do not print it")
	flags.StringVar(&f.floor, "floor", "", "with --mounts, the `name` of the floor if the table has several")
	addSearchFlags(cmd, &f.options.Seed, &f.options.Effort)
	return cmd
}

func (f *placeFlags) run(cmd *cobra.Command, path string) error {
	if cmd.Flags().Changed("redundancy") && f.options.Redundancy == 0 {
		return usagef("--redundancy must be at least 1")
	}
	if err := f.options.Validate(); err != nil {
		return usageError{err}
	}
	file, err := openLayoutFile(path)
	if err != nil {
		return err
	}
	if err := f.readMounts(cmd); err != nil {
		return err
	}
	progress, finish := showProgress("Placing")
	f.options.Progress = progress
	result, err := placement.Place(cmd.Context(), file.layout, f.options)
	finish()
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}

	warnBriefly(cmd, result.Layout)
	if err := f.output(cmd, file, result.Layout); err != nil {
		return err
	}
	fmt.Fprintln(cmd.ErrOrStderr(), result.Summary())
	for _, warning := range result.Warnings() {
		warn(cmd, warning)
	}
	return nil
}

func (f *placeFlags) readMounts(cmd *cobra.Command) error {
	if !cmd.Flags().Changed("mounts") {
		return nil
	}
	mounts, notes, err := placement.ReadMounts(f.mountsPath, f.floor)
	for _, note := range notes {
		fmt.Fprintf(cmd.ErrOrStderr(), "%s: %s\n", f.mountsPath, note)
	}
	f.options.Mounts = mounts
	return err
}

func (f *placeFlags) output(cmd *cobra.Command, file layoutFile, placed *layout.Layout) error {
	if f.write {
		return file.save(cmd.ErrOrStderr(), placed)
	}
	content, err := layout.Rewrite(file.content, placed)
	if err == nil {
		_, err = cmd.OutOrStdout().Write(content)
	}
	return err
}
