package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"tpcd/internal/config"
	"tpcd/internal/design/study"
	"tpcd/internal/optimizer"
	"tpcd/internal/radio"
	"tpcd/internal/report"
	"tpcd/internal/report/chart"
	"tpcd/internal/terminal"
)

func newStudyCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "study",
		Short: "Repeat the paper's experiments on a layout",
		Long:  "Each study prints a table, CSV or JSON, and can draw a plot. None touches an AP.",
		Example: "  tpcd study schemes layout.toml --png schemes.png\n" +
			"  tpcd study failures layout.toml --csv > failures.csv",
		RunE: func(_ *cobra.Command, args []string) error {
			const choices = "choose schemes, qualification, sensitivity, speedup or failures"
			if len(args) > 0 {
				return usagef("unknown study %q; %s", args[0], choices)
			}
			return usagef("no study named; %s", choices)
		},
	}
	cmd.AddCommand(newSchemesStudy(), newQualificationStudy(), newSensitivityStudy(), newSpeedupStudy(), newFailuresStudy())
	return cmd
}

func newSchemesStudy() *cobra.Command {
	var s study.Schemes
	cmd := newOneStudy("schemes", "Compare full power, RTPC and GATPC (the paper's Table 4)", &s, nil)
	cmd.Flags().IntVar(&s.Runs, "runs", 3, "how many seeds to try for each scheme")
	addSearchFlags(cmd, &s.Seed, &s.Effort)
	return cmd
}

func newQualificationStudy() *cobra.Command {
	var q study.Qualification
	cmd := newOneStudy("qualification", "Move one more rack everywhere, and count how often each target is still met (Figure 8)", &q, nil)
	cmd.Flags().Float64Var(&q.Step, "step", 0, "`metres` between the rack's positions (default and least: the grid's spacing)")
	addTargetsFlag(cmd, &q.Targets, 0.9, 0.91, 0.92, 0.93, 0.94, 0.95, 0.96, 0.97, 0.98, 0.99, 0.995, 0.999, 1)
	addRackFlags(cmd, &q.Rack)
	return cmd
}

func newSensitivityStudy() *cobra.Command {
	var s study.Sensitivity
	cmd := newOneStudy("sensitivity", "Show interference and APs off against the target and the number of racks (Figures 9 and 10)", &s, nil)
	cmd.Flags().IntVar(&s.Runs, "runs", 30, "how many runs to average for each row")
	cmd.Flags().IntSliceVar(&s.Racks, "racks", []int{0, 1, 2, 3}, "the `numbers` of racks to add at random")
	cmd.Flags().StringVar((*string)(&s.Search.Method), "method", string(optimizer.GATPC), "as for plan")
	addTargetsFlag(cmd, &s.Targets, 0.5, 0.55, 0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95, 1)
	addRackFlags(cmd, &s.Rack)
	addSearchFlags(cmd, &s.Search.Seed, &s.Search.Effort)
	return cmd
}

func newSpeedupStudy() *cobra.Command {
	var s study.Speedup
	cmd := newOneStudy("speedup", "Time the paper's search with and without tables and parallelism (Table 5)", &s, nil)
	addSearchFlags(cmd, &s.Seed, &s.Effort)
	return cmd
}

func newFailuresStudy() *cobra.Command {
	var f study.Failures
	var planPath string
	cmd := newOneStudy("failures", "Show what is lost when each single AP fails, before and after healing", &f, func(t *radio.Tables) (err error) {
		if planPath != "" {
			f.Search.From, err = report.ReadSettings(planPath, t.Layout())
		}
		return err
	})
	cmd.Flags().StringVar(&planPath, "plan", "", "the `file` with the settings in use (default: plan the floor first)")
	cmd.Flags().Float64Var(&f.Search.MarginDB, "margin", config.DefaultMarginDB, "the `dB` of interference that healing accepts for fewer changes")
	addSearchFlags(cmd, &f.Search.Seed, &f.Search.Effort)
	return cmd
}

func addSearchFlags(cmd *cobra.Command, seed *uint64, effort *float64) {
	cmd.Flags().Uint64Var(seed, "seed", config.DefaultSeed, "the seed of the search")
	cmd.Flags().Float64Var(effort, "effort", 1, "multiplies the work of the search")
}

func addTargetsFlag(cmd *cobra.Command, targets *[]float64, defaults ...float64) {
	cmd.Flags().Float64SliceVar(targets, "targets", defaults, "the coverage `targets` to try")
	cmd.Flags().Lookup("targets").DefValue = strings.ReplaceAll(fmt.Sprint(defaults), " ", ",") // not 0.900000
}

func addRackFlags(cmd *cobra.Command, rack *study.Rack) {
	paper := study.PaperRack()
	cmd.Flags().Float64Var(&rack.Length, "rack-length", paper.Length, "the rack's length in `metres`")
	cmd.Flags().Float64Var(&rack.Width, "rack-width", paper.Width, "the rack's width in `metres`")
	cmd.Flags().Float64Var(&rack.Height, "rack-height", paper.Height, "the rack's height in `metres`")
	cmd.Flags().Float64Var(&rack.LossDB, "rack-loss", paper.LossDB, "the `dB` that a link loses in the rack")
}

// newOneStudy wires what all studies share. prepare, if set, runs once the layout is read.
func newOneStudy(name, short string, s study.Study, prepare func(*radio.Tables) error) *cobra.Command {
	var output studyOutput
	cmd := &cobra.Command{
		Use:   name + " LAYOUT",
		Short: short,
		Args:  cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := s.Validate(); err != nil {
				return usageError{err}
			}
			tables, err := loadTables(cmd, args[0])
			if err != nil {
				return err
			}
			if len(tables.Layout().APs) == 0 {
				return fmt.Errorf("%s has no APs to study; tpcd place suggests some", args[0])
			}
			if prepare != nil {
				if err := prepare(tables); err != nil {
					return err
				}
			}
			progress, finish := showProgress("Studying")
			result, err := study.RunOnBands(cmd.Context(), s, tables, progress)
			finish()
			if err != nil {
				return fmt.Errorf("%s: %w", args[0], err)
			}
			return output.write(cmd, result)
		},
	}
	addJSONFlag(cmd, &output.asJSON)
	cmd.Flags().BoolVar(&output.asCSV, "csv", false, "print CSV, and the notes on standard error")
	cmd.Flags().StringVar(&output.pngPath, "png", "", "also draw a plot into this `file`")
	cmd.MarkFlagsMutuallyExclusive("json", "csv")
	return cmd
}

type studyOutput struct {
	asJSON, asCSV bool
	pngPath       string
}

func (o *studyOutput) write(cmd *cobra.Command, result *study.Result) (err error) {
	switch {
	case o.asJSON:
		err = printJSON(cmd.OutOrStdout(), result)
	case o.asCSV:
		err = result.WriteCSV(cmd.OutOrStdout())
		for _, note := range result.Notes {
			fmt.Fprintln(cmd.ErrOrStderr(), note)
		}
	default:
		err = terminal.WriteStudy(cmd.OutOrStdout(), result)
	}
	if err != nil || o.pngPath == "" {
		return err
	}
	picture, err := chart.PNG(result.Charts...)
	if err != nil {
		return err
	}
	return savePicture(o.pngPath, picture)
}
