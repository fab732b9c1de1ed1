package main

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"tpcd/deploy"
	"tpcd/internal/apcontrol/fleet"
	"tpcd/internal/config"
	"tpcd/internal/design/importer"
	"tpcd/internal/file/tomlfile"
	"tpcd/internal/terminal"
)

func newInitCommand() *cobra.Command {
	var (
		table         tableFlags
		apsPath, user string
	)
	cmd := &cobra.Command{
		Use:   "init [DIR]",
		Short: "Start a layout and a configuration, from a list of APs or as an example",
		Long: `Init writes layout.toml and tpcd.toml into DIR, or into the current folder.
It never overwrites a file.

With --aps it makes them from a table (CSV, TSV, xlsx) with the APs' names and
addresses and, if it has them, their positions, bands and radios. APs without a
position wait to be placed in tpcd edit. Without --aps it writes a commented
example.`,
		Example: "  tpcd init site --aps aps.xlsx --size 120x60\n  tpcd init example",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			dir := append(args, ".")[0]
			if cmd.Flags().Changed("aps") {
				return initSite(cmd, dir, apsPath, user, table)
			}
			if cmd.Flags().NFlag() > 0 {
				return usagef("the other flags go with --aps TABLE")
			}
			return initExample(cmd, dir)
		},
	}
	cmd.Flags().StringVar(&apsPath, "aps", "", "the `table` of the site's APs")
	cmd.Flags().StringVar(&user, "user", "admin", "the `name` to log in to the APs with")
	table.addTo(cmd)
	return cmd
}

func initSite(cmd *cobra.Command, dir, apsPath, user string, table tableFlags) error {
	if err := table.resolve(cmd); err != nil {
		return err
	}
	site := terminal.NewSite{
		LayoutPath: filepath.Join(dir, deploy.LayoutFile), ConfigPath: filepath.Join(dir, deploy.ConfigFile),
		PasswordPath: filepath.Join(dir, deploy.PasswordFile),
	}
	table.Devices = true
	result, err := runImport(cmd, apsPath, nil, table.Options)
	if err != nil {
		return err
	}
	floor, err := importer.NewFile(result.Layout)
	if err != nil {
		return err
	}
	cfg, added, _, err := config.AddDevices(site.ConfigPath, deploy.Config(user), devicesOf(result))
	if err != nil {
		return fmt.Errorf("%s: %w", apsPath, err)
	}
	if err := deploy.WriteSite(dir, floor, cfg); errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%s already has a layout or a configuration; name another folder, or add the APs with: tpcd import %s --config %s",
			dir, fleet.ShellWord(apsPath), fleet.ShellWord(site.ConfigPath))
	} else if err != nil {
		return err
	}
	fmt.Fprintf(cmd.OutOrStdout(), "wrote %s\nwrote %s, with %s\n", site.LayoutPath, site.ConfigPath, tomlfile.Count(added, "device"))
	site.Unplaced = len(result.Layout.Unplaced)
	return terminal.WriteNextSteps(cmd.OutOrStdout(), site)
}

func initExample(cmd *cobra.Command, dir string) error {
	written, kept, err := deploy.WriteExamples(dir)
	for _, path := range written {
		fmt.Fprintln(cmd.OutOrStdout(), "wrote", path)
	}
	if err != nil {
		return err
	}
	if len(written) == 0 {
		return fmt.Errorf("%s already exist; name another folder", strings.Join(kept, " and "))
	}
	for _, path := range kept {
		warn(cmd, path+" already exists, and was kept")
	}
	fmt.Fprintf(cmd.OutOrStdout(), "\nDescribe your floor in the layout and your APs in the configuration, then run:\n  tpcd check --config %s\n"+
		"To start from a list of your APs instead: tpcd init DIR --aps TABLE\n", fleet.ShellWord(filepath.Join(dir, deploy.ConfigFile)))
	return nil
}
