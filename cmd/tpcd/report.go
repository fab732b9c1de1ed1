package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"tpcd/internal/config"
	"tpcd/internal/optimizer"
	"tpcd/internal/report"
	"tpcd/internal/report/printout"
)

type reportFlags struct{ planPath, outPath string }

func newReportCommand() *cobra.Command {
	var f reportFlags
	cmd := &cobra.Command{
		Use:   "report LAYOUT",
		Short: "Write a report to print or file",
		Long: `Report writes one HTML file with the maps, the coverage, the saving, the table of
APs and the assumptions. Open it in a browser to read it, or to print it on paper
or as a PDF. It shows the plan that "tpcd plan" finds, unless you give another.`,
		Example: "  tpcd report layout.toml --out report.html\n  tpcd report layout.toml --plan plan.json > report.html",
		Args:    cobra.ExactArgs(1),
		RunE:    func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	cmd.Flags().StringVar(&f.planPath, "plan", "", "show the settings in this `file`, as plan --json prints them")
	cmd.Flags().StringVarP(&f.outPath, "out", "o", "", "write into this `file` (default: standard output)")
	return cmd
}

func (f *reportFlags) run(cmd *cobra.Command, path string) error {
	if f.outPath == "" && term.IsTerminal(int(os.Stdout.Fd())) {
		return usagef("the report is a web page; say where to save it, as with: --out report.html")
	}
	if sameFile(f.outPath, path) || sameFile(f.outPath, f.planPath) {
		return usagef("--out would overwrite %s, which the report is made from", f.outPath)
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

func (f *reportFlags) chooseSettings(cmd *cobra.Command, r *printout.Report) (err error) {
	if f.planPath != "" {
		r.Basis = fmt.Sprintf("The powers are those in %s.", filepath.Base(f.planPath))
		r.Settings, err = report.ReadSettings(f.planPath, r.Tables.Layout())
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
