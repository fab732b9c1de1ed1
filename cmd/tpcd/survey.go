package main

import (
	"io"

	"github.com/spf13/cobra"

	"tpcd/internal/design/survey"
	"tpcd/internal/layout"
)

// surveyFlags say how a survey was taken.
type surveyFlags struct {
	survey.Options
	from     settingsFlags
	powerDBm float64
}

func (f *surveyFlags) addTo(cmd *cobra.Command) {
	flags := cmd.Flags()
	f.from.addTo(cmd)
	flags.Float64Var(&f.powerDBm, "power", 0, "the power in `dBm` that every AP had during the survey (default: the layout's full power)")
	addBandFlag(cmd, &f.Band, "the `band` to use, if the survey has several: 2.4, 5 or 6")
	flags.StringVar(&f.Floor, "floor", "", "the `name` of the floor, if the survey has several")
	flags.Var(&f.Mirror, "mirror", "the axes that the survey counts from the right or from the top")
	flags.Float64Var(&f.Scale, "scale", 0, "the `metres` in one unit of the survey's coordinates (default 1)")
	flags.Float64SliceVar(&f.NotHeard, "not-heard", nil, "a further `reading` that stands for \"not heard\", such as -100")
	flags.StringVar(&f.Sheet, "sheet", "", "the `name` of the workbook's sheet (default: the first with numbers)")
	cmd.MarkFlagsMutuallyExclusive("plan", "power")
	cmd.MarkFlagsMutuallyExclusive("config", "power")
}

// resolve checks the flags and the layout, and works out each AP's setting.
func (f *surveyFlags) resolve(cmd *cobra.Command, l *layout.Layout) error {
	if err := requirePositive(cmd, "scale"); err != nil {
		return err
	}
	warnBriefly(cmd, l)
	source, err := f.from.open(cmd)
	switch f.Settings = l.FullPower(); {
	case source != nil:
		f.SettingsFrom = "from " + source.Name
		f.Settings, err = source.Settings(l)
	case cmd.Flags().Changed("power"):
		if err := layout.CheckPower(f.powerDBm); err != nil {
			return usagef("--power %v", err)
		}
		f.SettingsFrom = "from --power"
		for i := range f.Settings {
			if f.Settings[i].On {
				f.Settings[i].PowerDBm = f.powerDBm
			}
		}
	}
	return err
}

// printFindings puts the warnings last, where a person sees them.
func printFindings[T any](cmd *cobra.Command, findings T, write func(io.Writer, T) error, warnings []string, asJSON bool) error {
	defer func() {
		for _, warning := range warnings {
			warn(cmd, warning)
		}
	}()
	if asJSON {
		return printJSON(cmd.OutOrStdout(), findings)
	}
	return write(cmd.OutOrStdout(), findings)
}
