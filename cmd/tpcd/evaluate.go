package main

import (
	"github.com/spf13/cobra"

	"tpcd/internal/radio"
	"tpcd/internal/report"
)

func newEvaluateCommand() *cobra.Command {
	var from settingsFlags
	var output planOutput
	cmd := &cobra.Command{
		Use:   "evaluate LAYOUT {--plan PLAN | --config CONFIG}",
		Short: "Score given settings",
		Long: "Evaluate predicts the coverage and interference of given settings: those in a plan file,\n" +
			"in the output of status --json, or on the APs of a running site.\n" +
			`Only the "aps" list is read, with the channels if it has any.` + "\n" +
			"Settings that leave holes are a result, not an error.",
		Example: "  tpcd evaluate changed.toml --plan plan.json --png map.png\n  tpcd evaluate changed.toml --config tpcd.toml",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if !cmd.Flags().Changed("plan") && !cmd.Flags().Changed("config") {
				return usagef("name the settings to score: --plan FILE, or --config FILE for those of a running site")
			}
			tables, err := loadTables(cmd, args[0])
			if err != nil {
				return err
			}
			source, err := from.open(cmd)
			if err != nil {
				return err
			}
			settings, err := source.Settings(tables.Layout())
			if err != nil {
				return err
			}
			if tables, err = withChannelsOf(cmd, source, tables); err != nil {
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
	from.addTo(cmd)
	output.addFlags(cmd)
	return cmd
}

// withChannelsOf lets the channels of a plan file stand in for the layout's.
func withChannelsOf(cmd *cobra.Command, source *report.Source, tables *radio.Tables) (*radio.Tables, error) {
	l, err := source.Channels(tables.Layout())
	if err != nil || l == tables.Layout() {
		return tables, err
	}
	return tables.Update(cmd.Context(), l)
}
