package main

import (
	"github.com/spf13/cobra"

	"tpcd/internal/design/survey"
	"tpcd/internal/report/chart"
	"tpcd/internal/terminal"
)

func newCalibrateCommand() *cobra.Command {
	var (
		taken             surveyFlags
		testPath, pngPath string
		asJSON, write     bool
	)
	cmd := &cobra.Command{
		Use:   "calibrate LAYOUT SURVEY",
		Short: "Fit the path-loss model to the RSSI of a survey",
		Long: `Calibrate fits pl0_db, the exponent and the obstacles' loss to a survey. It says how
good the fit is, which values the survey cannot determine, and which APs are outliers.

A survey is a table (CSV, TSV, xlsx) with the columns x and y, and either ap and
rssi_dbm or a column for each AP.

If the APs' power is wrong by 3 dB, so is the fit. Give the power that they had during
the survey with --config, --plan or --power; otherwise the layout's full power is assumed.`,
		Example: "  tpcd calibrate layout.toml survey.csv --png loss.png\n  tpcd calibrate layout.toml survey.xlsx --config tpcd.toml --write",
		Args:    cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			file, err := openLayoutFile(args[0])
			if err != nil {
				return err
			}
			if err := taken.resolve(cmd, file.layout); err != nil {
				return err
			}
			measured, err := survey.Read(args[1], file.layout, taken.Options)
			if err != nil {
				return err
			}
			fit, err := survey.Calibrate(file.layout, measured)
			if err != nil {
				return err
			}
			if testPath != "" {
				taken.Band = measured.Band
				second, err := survey.Read(testPath, file.layout, taken.Options)
				if err != nil {
					return err
				}
				fit.TestOn(second)
			}
			if err := printFindings(cmd, fit, terminal.WriteCalibration, fit.Warnings, asJSON); err != nil {
				return err
			}
			if err := drawFit(pngPath, fit); err != nil || !write {
				return err
			}
			fitted, err := fit.Layout()
			if err != nil {
				return err
			}
			return file.save(cmd.ErrOrStderr(), fitted)
		},
	}
	taken.addTo(cmd)
	addJSONFlag(cmd, &asJSON)
	cmd.Flags().StringArrayVar(&taken.Exclude, "exclude", nil, "leave out the readings of this `AP`; may be repeated")
	cmd.Flags().StringVar(&testPath, "test", "", "also test the fit against a second `survey`, taken in the same way")
	cmd.Flags().StringVar(&pngPath, "png", "", "draw loss against distance into this `file`")
	cmd.Flags().BoolVar(&write, "write", false, "put the fitted values into the layout, keeping its comments")
	return cmd
}

func drawFit(path string, fit *survey.Calibration) error {
	if path == "" {
		return nil
	}
	picture, err := chart.PNG(fit.Chart())
	if err != nil {
		return err
	}
	return savePicture(path, picture)
}
