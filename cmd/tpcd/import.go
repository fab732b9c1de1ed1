package main

import (
	"cmp"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"tpcd/deploy"
	"tpcd/internal/design/importer"
	"tpcd/internal/file/textfile"
	"tpcd/internal/layout"
)

type importFlags struct {
	tableFlags
	into, output, configPath string
	dryRun                   bool
	lossDB                   float64
}

func newImportCommand() *cobra.Command {
	var f importFlags
	cmd := &cobra.Command{
		Use:   "import FILE",
		Short: "Make or update a layout from a table, an Ekahau project or a map",
		Long: `Import reads a table of obstacles or APs (CSV, TSV, xlsx), an Ekahau project,
the YAML file of a ROS occupancy map, a warehouse's cell grid, or an antenna's
MSI pattern. It prints a complete layout, or with --into updates one and keeps
its comments. With --config it updates that site's layout, and adds the APs of a
table to its devices; a new site's unedited example layout is replaced. What it
assumed or left out goes to standard error.

Importing a file again replaces what came from it before, and nothing else.`,
		Example: `  tpcd import racks.xlsx > layout.toml
  tpcd import aps.csv --config tpcd.toml
  tpcd import site.esx --floor "Hall 2" --all-bands --output layout.toml
  tpcd import map.yaml --height 6 --into layout.toml
  tpcd import panel.msi --into layout.toml --ap 'aisle-*'
  tpcd import floor.csv --cell-size 1.4 --code '0=storage,-1=wall,*=free'`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	f.addTo(cmd)
	flags := cmd.Flags()
	flags.StringVar(&f.into, "into", "", "update this `layout` instead of printing a new one")
	flags.StringVar(&f.output, "output", "", "write the new layout to this `file`, with the floor's picture beside it")
	flags.StringVar(&f.configPath, "config", "", "also add the APs' addresses to this configuration `file`")
	flags.BoolVar(&f.dryRun, "dry-run", false, "with --into or --config, say what would change and save nothing")
	flags.BoolVar(&f.Force, "force", false, "with --into, accept a file that has lost much of its floor or obstacles")
	flags.BoolVar(&f.NoPicture, "no-picture", false, "Ekahau, ROS maps: do not take the picture as the background")
	flags.StringVar(&f.Source, "source", "", "the `name` that marks the items of this import (default: the file's, without its extension)")
	flags.BoolVar(&f.Areas, "coverage-areas", false, "Ekahau: ignore what lies outside the project's coverage areas")
	flags.BoolVar(&f.AllBands, "all-bands", false, "Ekahau: take every band (default: those of the layout, or 2.4 GHz)")
	flags.Float64Var(&f.CellSize, "cell-size", 0, "grids: the side of a cell in `metres`")
	flags.Var(&f.Codes, "code", "grids: what a code means: free, wall, rack, storage or ignore; * is any other code")
	flags.Float64Var(&f.MinSize, "min-size", 0, "ROS maps: drop specks smaller than a square of these `metres` (default 0.3)")
	flags.Float64Var(&f.lossDB, "loss", 0, "the loss in `dB` of racks for which the file gives none")
	flags.StringArrayVar(&f.APs, "ap", nil, "patterns: give the antenna to the APs of this `name`, where * is any text; may be repeated")
	cmd.MarkFlagsMutuallyExclusive("band", "all-bands")
	cmd.MarkFlagsMutuallyExclusive("output", "into")
	cmd.MarkFlagsMutuallyExclusive("output", "config")
	return cmd
}

func (f *importFlags) run(cmd *cobra.Command, path string) error {
	if err := cmp.Or(f.resolve(cmd), requirePositive(cmd, "cell-size", "min-size")); err != nil {
		return err
	}
	if cmd.Flags().Changed("loss") {
		if !(f.lossDB >= 0) {
			return usagef("--loss must be 0 or more")
		}
		f.LossDB = &f.lossDB
	}
	f.Devices, f.HasFolder = f.configPath != "", f.configPath+f.into+f.output != ""
	switch {
	case f.into != "" || f.configPath != "":
		return f.update(cmd, path)
	case f.dryRun:
		return usagef("--dry-run goes with --into or --config")
	}
	return f.create(cmd, path)
}

func (f *importFlags) create(cmd *cobra.Command, path string) error {
	if _, err := os.Lstat(f.output); err == nil {
		return fmt.Errorf("%s already exists; update it with --into, or name another file", f.output)
	}
	result, err := runImport(cmd, path, nil, f.Options)
	if err != nil {
		return err
	}
	content, err := importer.NewFile(result.Layout)
	if err != nil {
		return err
	}
	if f.output == "" {
		_, err = cmd.OutOrStdout().Write(content)
		return err
	}
	if err := result.StorePicture(f.output); err != nil {
		return err
	}
	if err := textfile.Create(f.output, content); err != nil {
		return err
	}
	fmt.Fprintln(cmd.OutOrStdout(), "wrote", f.output)
	return nil
}

// update saves nothing until both files are known to be good.
func (f *importFlags) update(cmd *cobra.Command, path string) error {
	var site configFile
	if f.configPath != "" {
		if err := site.open(f.configPath); err != nil {
			return err
		}
		f.into = cmp.Or(f.into, site.layoutPath)
	}
	file, err := openLayoutFile(f.into)
	if err != nil {
		return err
	}
	// The example of a new site holds nothing of the user's, and its APs do not exist.
	base, save := file.layout, file.save
	if site.isNew && deploy.IsExampleLayout(file.content) {
		base, save = nil, file.replaceExample
	}
	result, err := runImport(cmd, path, base, f.Options)
	if err != nil {
		return err
	}
	if err := site.add(cmd, devicesOf(result)); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	if f.dryRun {
		fmt.Fprintf(cmd.OutOrStdout(), "%s, not saved: %v\n", f.into, layout.Compare(file.layout, result.Layout))
		return site.save(cmd, true)
	}
	// Devices first: one without an AP is left alone, but an AP without one covers nothing.
	if err := cmp.Or(result.StorePicture(f.into), site.save(cmd, false)); err != nil {
		return err
	}
	return save(cmd.OutOrStdout(), result.Layout)
}
