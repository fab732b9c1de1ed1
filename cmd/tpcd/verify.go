package main

import (
	"github.com/spf13/cobra"

	"tpcd/internal/design/survey"
	"tpcd/internal/layout"
	"tpcd/internal/terminal"
)

func newVerifyCommand() *cobra.Command {
	var (
		taken   surveyFlags
		pngPath string
		asJSON  bool
	)
	cmd := &cobra.Command{
		Use:   "verify LAYOUT SURVEY",
		Short: "Check a plan against the RSSI of a survey",
		Long: `Verify compares a survey with what the plan in use predicts, and lists the
measured points that are not covered. It exits 1 if the measured coverage misses
the layout's target, or a point in a critical zone is not covered.

The survey has the same format as for calibrate. --config takes the settings from the
running site; a new "tpcd plan" may give different ones.`,
		Example: "  tpcd verify layout.toml survey.csv --config tpcd.toml --png maps.png",
		Args:    cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			l, err := layout.Load(args[0])
			if err != nil {
				return err
			}
			if err := taken.resolve(cmd, l); err != nil {
				return err
			}
			measured, err := survey.Read(args[1], l, taken.Options)
			if err != nil {
				return err
			}
			verdict, err := survey.Verify(l, taken.Settings, measured)
			if err != nil {
				return err
			}
			if err := printFindings(cmd, verdict, terminal.WriteVerification, verdict.Warnings, asJSON); err != nil {
				return err
			}
			if err := drawVerdict(cmd, pngPath, verdict); err != nil {
				return err
			}
			return verdict.Err()
		},
	}
	taken.addTo(cmd)
	addJSONFlag(cmd, &asJSON)
	cmd.Flags().StringVar(&pngPath, "png", "", "draw the predicted and the measured map into this `file`")
	return cmd
}

func drawVerdict(cmd *cobra.Command, path string, verdict *survey.Verification) error {
	if path == "" {
		return nil
	}
	maps, err := verdict.Maps(cmd.Context())
	if err != nil {
		return err
	}
	return saveMaps(cmd, path, maps...)
}
