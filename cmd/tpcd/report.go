package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"tpcd/internal/config"
	"tpcd/internal/optimizer"
	"tpcd/internal/report/printout"
)

type reportFlags struct {
	from    settingsFlags
	outPath string
}

func newReportCommand() *cobra.Command {
	var f reportFlags
	cmd := &cobra.Command{
		Use:   "report LAYOUT",
		Short: "Write a report to print or archive",
		Long: `Report writes one HTML file with the maps, the coverage, the saving, the table of
APs and the assumptions. Open it in a browser to read it, or to print it on paper
or as a PDF. It shows the plan that "tpcd plan" finds, unless you give other
settings: from a file, or those that a running site has now.`,
		Example: "  tpcd report layout.toml --output report.html\n  tpcd report layout.toml --config tpcd.toml > report.html",
		Args:    cobra.ExactArgs(1),
		RunE:    func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	f.from.addTo(cmd)
	cmd.Flags().StringVar(&f.outPath, "output", "", "write into this `file` (default: standard output)")
	return cmd
}

func (f *reportFlags) run(cmd *cobra.Command, path string) error {
	if f.outPath == "" && term.IsTerminal(int(os.Stdout.Fd())) {
		return usagef("the report is an HTML file; say where to save it, for example: --output report.html")
	}
	if slices.ContainsFunc([]string{path, f.from.planPath, f.from.configPath}, func(input string) bool { return sameFile(f.outPath, input) }) {
		return usagef("--output would overwrite %s, which the report is made from", f.outPath)
	}
	tables, err := loadTables(cmd, path)
	if err != nil {
		return err
	}
	r := printout.Report{Tables: tables, Path: path, Time: time.Now(), Background: loadBackground(cmd, tables.Layout())}
	if err := f.chooseSettings(cmd, &r); err != nil {
		return err
	}
	var document bytes.Buffer
	if err := r.Write(cmd.Context(), &document); err != nil {
		return err
	}
	if f.outPath != "" {
		return os.WriteFile(f.outPath, document.Bytes(), 0o666)
	}
	_, err = document.WriteTo(cmd.OutOrStdout())
	return err
}

func (f *reportFlags) chooseSettings(cmd *cobra.Command, r *printout.Report) error {
	source, err := f.from.open(cmd)
	if err != nil {
		return err
	}
	if source != nil {
		r.Basis = fmt.Sprintf("The powers are those of %s.", filepath.Base(source.Name))
		for _, ap := range r.Tables.Layout().APs {
			r.Silent = append(r.Silent, slices.Contains(source.Unread, ap.Name))
		}
		if r.Settings, err = source.Settings(r.Tables.Layout()); err == nil {
			r.Tables, err = withChannelsOf(cmd, source, r.Tables)
		}
		return err
	}
	progress, finish := showProgress("Searching")
	defer finish()
	result, err := optimizer.Search(cmd.Context(), r.Tables, optimizer.Options{Seed: config.DefaultSeed, Progress: progress})
	if err != nil {
		return fmt.Errorf("%s: %w", r.Path, err)
	}
	r.Basis, r.Settings = "The powers are a plan for this layout; the APs may have others.", result.Settings
	return nil
}

func sameFile(a, b string) bool {
	first, errA := os.Stat(a)
	second, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(first, second)
}
