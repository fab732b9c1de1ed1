package main

import (
	"github.com/spf13/cobra"

	"tpcd/internal/radio"
	"tpcd/internal/report"
)

func newEvaluateCommand() *cobra.Command {
	var planPath string
	var output planOutput
	cmd := &cobra.Command{
		Use:   "evaluate LAYOUT --plan PLAN",
		Short: "Score given settings",
		Long: "Evaluate predicts the coverage and interference of the settings in a plan file.\n" +
			`Only its "aps" list is read, with the channels if it has any.` + "\n" +
			"Settings that leave holes are a result, not an error.",
		Example: "  tpcd plan layout.toml --json > plan.json\n  tpcd evaluate changed.toml --plan plan.json --png map.png",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			tables, err := loadTables(cmd, args[0])
			if err != nil {
				return err
			}
			settings, err := report.ReadSettings(planPath, tables.Layout())
			if err != nil {
				return err
			}
			if tables, err = withChannelsOf(cmd, planPath, tables); err != nil {
				return err
			}
			for _, warning := range report.Disallowed(tables.Layout(), settings) {
				warn(cmd, warning)
			}
			plan, err := report.New(cmd.Context(), tables, settings)
			if err != nil {
				return err
			}
			return output.write(cmd, tables, settings, plan)
		},
	}
	cmd.Flags().StringVar(&planPath, "plan", "", "the `file` with the settings, as plan --json prints them")
	cobra.CheckErr(cmd.MarkFlagRequired("plan"))
	output.addFlags(cmd)
	return cmd
}

// withChannelsOf lets the channels of a plan file stand in for the layout's.
func withChannelsOf(cmd *cobra.Command, planPath string, tables *radio.Tables) (*radio.Tables, error) {
	l, err := report.ReadChannels(planPath, tables.Layout())
	if err != nil || l == tables.Layout() {
		return tables, err
	}
	return tables.Update(cmd.Context(), l)
}
