package main

import (
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"tpcd/internal/config"
	"tpcd/internal/optimizer"
	"tpcd/internal/radio"
	"tpcd/internal/report"
)

type planFlags struct {
	search   optimizer.Options
	fromPath string
	restart  time.Duration
	bound    bool
	output   planOutput
}

func newPlanCommand() *cobra.Command {
	var f planFlags
	cmd := &cobra.Command{
		Use:   "plan LAYOUT",
		Short: "Find the settings that cover a floor with the least interference",
		Long: "Plan chooses a power, or off, for each AP of a layout. It touches no AP.\n" +
			"The same layout, seed and effort always give the same plan.",
		Example: "  tpcd plan layout.toml --png map.png\n  tpcd plan layout.toml --from plan.json --json",
		Args:    cobra.ExactArgs(1),
		RunE:    func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	flags := cmd.Flags()
	flags.StringVar((*string)(&f.search.Method), "method", string(optimizer.GATPC), "gatpc, paper (as published), rtpc (random) or full (power)")
	flags.Uint64Var(&f.search.Seed, "seed", config.DefaultSeed, "the seed of the search")
	flags.Float64Var(&f.search.Effort, "effort", 1, "multiplies the work of the search")
	flags.DurationVar(&f.search.TimeLimit, "time-limit", 0, "stop searching after this long, with the best plan so far")
	flags.StringVar(&f.fromPath, "from", "", "start from the plan in this `file`, change few APs, and show the steps")
	flags.Float64Var(&f.search.MarginDB, "margin", config.DefaultMarginDB, "with --from, the `dB` of interference to accept for fewer changes")
	flags.DurationVar(&f.restart, "restart-time", config.DefaultRestartTime, "with --from, how long a device's radios take to restart after a write")
	flags.BoolVar(&f.bound, "bound", false, "also compute how far the plan can be from the best possible one")
	f.output.addFlags(cmd)
	return cmd
}

func (f *planFlags) run(cmd *cobra.Command, path string) error {
	if err := f.search.Validate(); err != nil {
		return usageError{err}
	}
	if err := config.CheckRestartTime(f.restart.Seconds()); err != nil {
		return usagef("--restart-time: %w", err)
	}
	if f.fromPath != "" && f.search.Method != optimizer.GATPC {
		return usagef("--from works only with --method gatpc")
	}
	tables, err := loadTables(cmd, path)
	if err != nil {
		return err
	}
	if err := f.readFrom(cmd, tables); err != nil {
		return err
	}

	progress, finish := showProgress("Searching")
	f.search.Progress = progress
	result, err := optimizer.Search(cmd.Context(), tables, f.search)
	finish()
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}

	plan, err := report.New(cmd.Context(), tables, result.Settings)
	if err != nil {
		return err
	}
	if f.search.From != nil {
		plan.Changes = report.Changes(tables.Layout(), f.search.From, result.Settings)
		if plan.Rollout, err = report.FindRollout(cmd.Context(), tables, f.search.From, result.Settings, f.restart, f.search.Seed); err != nil {
			return err
		}
	}
	if f.bound {
		progress, finish := showProgress("Proving")
		boundMW, err := result.LowerBoundMW(cmd.Context(), progress)
		finish()
		if err != nil {
			return err
		}
		plan.LowerBound = &report.Power{MW: boundMW}
	}
	return f.output.write(cmd, tables, result.Settings, plan)
}

func (f *planFlags) readFrom(cmd *cobra.Command, tables *radio.Tables) error {
	if f.fromPath == "" {
		return nil
	}
	source, err := report.OpenSource(f.fromPath)
	if err != nil {
		return err
	}
	from, mismatches, err := source.LooseSettings(tables.Layout())
	for _, mismatch := range mismatches {
		warn(cmd, mismatch)
	}
	f.search.From = from
	return err
}
