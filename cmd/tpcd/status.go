package main

import (
	"github.com/spf13/cobra"

	"tpcd/internal/terminal"
)

func newStatusCommand() *cobra.Command {
	var all bool
	cmd := operating(&cobra.Command{
		Use:   "status",
		Short: "Show coverage, what needs attention, and any waiting plan",
		Long: `Ask the running daemon whether the floor is covered, which setting each AP has and
should have, which plan is waiting and why, and what is wrong. The figures are the
model's predictions for the settings that were read back from the APs.`,
		Args: cobra.NoArgs,
	}, false, func(op operation, _ []string) error {
		status, err := op.Status(op.cmd.Context())
		if err != nil {
			return err
		}
		if op.asJSON {
			return printJSON(op.cmd.OutOrStdout(), status)
		}
		return terminal.WriteStatus(op.cmd.OutOrStdout(), status, all)
	})
	cmd.Flags().BoolVar(&all, "all", false, "list every AP and change, also of a site with more than ten")
	return cmd
}
