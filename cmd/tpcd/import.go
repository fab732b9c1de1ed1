package main

import (
	"fmt"
	"math"

	"github.com/spf13/cobra"

	"tpcd/internal/design/importer"
	"tpcd/internal/layout"
)

func newImportCommand() *cobra.Command {
	var (
		options importer.Options
		into    string
		dryRun  bool
		lossDB  float64
	)
	cmd := &cobra.Command{
		Use:   "import FILE",
		Short: "Make or update a layout from a table, an Ekahau project or a map",
		Long: `Import reads a table of obstacles or APs (CSV, TSV, xlsx), an Ekahau project,
the YAML file of a ROS occupancy map, or a warehouse's cell grid. It prints a
complete layout, or with --into updates one and keeps its comments. What it
assumed or left out goes to standard error.

Importing a file again replaces what came from it before, and nothing else.`,
		Example: `  tpcd import racks.xlsx > layout.toml
  tpcd import aps.csv --into layout.toml
  tpcd import site.esx --band 5 --floor "Hall 2" > layout.toml
  tpcd import map.yaml --height 6 --into layout.toml
  tpcd import floor.csv --cell-size 1.4 --code '0=storage,-1=wall,*=free'`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := requirePositive(cmd, "cell-size", "min-size", "height"); err != nil {
				return err
			}
			if cmd.Flags().Changed("loss") {
				if !(lossDB >= 0) {
					return usagef("--loss must be 0 or more")
				}
				options.LossDB = &lossDB
			}
			if into != "" {
				return importInto(cmd, args[0], into, options, dryRun)
			}
			if dryRun {
				return usagef("--dry-run goes with --into")
			}
			l, err := runImport(cmd, args[0], nil, options)
			if err != nil {
				return err
			}
			_, err = cmd.OutOrStdout().Write(layout.Format(l))
			return err
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&into, "into", "", "update this `layout` instead of printing a new one")
	flags.BoolVar(&dryRun, "dry-run", false, "with --into, say what would change and save nothing")
	flags.BoolVar(&options.Force, "force", false, "with --into, accept a file that has lost much of its floor or obstacles")
	flags.StringVar(&options.Source, "source", "", "the `name` that marks what this import owns (default: the file's, without its extension)")
	flags.Var(&options.Band, "band", "the band in GHz (default 2.4)")
	flags.StringVar(&options.Sheet, "sheet", "", "workbooks: the `name` of the sheet (default: the first with numbers)")
	flags.StringVar(&options.Floor, "floor", "", "Ekahau: the floor's `name` or number")
	flags.BoolVar(&options.Areas, "coverage-areas", false, "Ekahau: ignore what lies outside the project's coverage areas")
	flags.Float64Var(&options.CellSize, "cell-size", 0, "grids: the side of a cell in `metres`")
	flags.Var(&options.Codes, "code", "grids: what a code means: free, wall, rack, storage or ignore; * is any other code")
	flags.Float64Var(&options.MinSize, "min-size", 0, "ROS maps: drop specks smaller than a square of these `metres` (default 0.3)")
	flags.Float64Var(&options.Height, "height", 0, "the height in `metres` of racks or APs for which the file gives none")
	flags.Float64Var(&lossDB, "loss", 0, "the loss in `dB` of racks for which the file gives none")
	return cmd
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

func runImport(cmd *cobra.Command, path string, into *layout.Layout, options importer.Options) (*layout.Layout, error) {
	result, err := importer.Import(path, into, options)
	if err != nil {
		return nil, err
	}
	fmt.Fprintln(cmd.ErrOrStderr(), result.Summary)
	for _, note := range result.Notes {
		fmt.Fprintln(cmd.ErrOrStderr(), "note:", note)
	}
	warnBriefly(cmd, result.Layout)
	return result.Layout, nil
}

func importInto(cmd *cobra.Command, path, into string, options importer.Options, dryRun bool) error {
	file, err := openLayoutFile(into)
	if err != nil {
		return err
	}
	edited, err := runImport(cmd, path, file.layout, options)
	if err != nil {
		return err
	}
	if dryRun {
		fmt.Fprintf(cmd.OutOrStdout(), "%s, not saved: %v\n", into, layout.Compare(file.layout, edited))
		return nil
	}
	return file.save(cmd.OutOrStdout(), edited)
}
