package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"tpcd/internal/daemon/check"
)

func newCheckCommand() *cobra.Command {
	var configPath string
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "check [LAYOUT]",
		Short: "Find the errors in a layout or a configuration",
		Long: `Check lists every error in a layout, with its line, and warns about what is
allowed but probably not intended. It touches no AP.

With --config it also checks the configuration, the files that it names, and
that devices and APs match. If you also give LAYOUT, it is checked instead of the
configured layout, so you can try a new one first. With no arguments it checks
the installed configuration.

The exit status is 1 if there is an error, and 0 if there are only warnings.`,
		Example: "  tpcd check layout.toml\n  tpcd check --config /etc/tpcd/tpcd.toml",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			layoutPath := ""
			if len(args) > 0 {
				layoutPath = args[0]
			}
			// The installed configuration is checked only if nothing else is named.
			if _, err := os.Stat(configPath); !cmd.Flags().Changed("config") && (layoutPath != "" || err != nil) {
				configPath = ""
			}
			if layoutPath == "" && configPath == "" {
				return usagef("name a layout, or a configuration with --config")
			}
			report := check.Files(layoutPath, configPath)
			if !asJSON {
				printCheck(cmd, report)
			} else if err := printJSON(cmd.OutOrStdout(), report); err != nil {
				return err
			}
			if !report.Valid {
				return errors.New(report.Verdict())
			}
			return nil
		},
	}
	addConfigFlag(cmd, &configPath)
	addJSONFlag(cmd, &asJSON)
	return cmd
}

func printCheck(cmd *cobra.Command, report *check.Report) {
	for _, warning := range report.Warnings {
		warn(cmd, warning)
	}
	for _, mistake := range report.Mistakes {
		fmt.Fprintln(cmd.ErrOrStderr(), mistake)
	}
	if !report.Valid {
		return
	}
	if report.Config != nil {
		fmt.Fprintln(cmd.OutOrStdout(), report.Config)
	}
	fmt.Fprintf(cmd.OutOrStdout(), "%v\n%s\n", report.Layout, report.Verdict())
}
