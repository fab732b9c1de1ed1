package main

import (
	"github.com/spf13/cobra"

	"tpcd/internal/daemon/history"
	"tpcd/internal/terminal"
)

func newHistoryCommand() *cobra.Command {
	var query history.Query
	cmd := operating(&cobra.Command{
		Use:   "history [PLAN]",
		Short: "List the plans with their causes and results",
		Long: `List the plans, newest first. With a plan's number, show the result for each AP,
or with --layout the layout file that the plan was made for. It also works while
the daemon is stopped.`,
		Example: "  tpcd history\n  tpcd history 12\n  tpcd history 12 --layout > layout.toml",
		Args:    planArgument(&query.ID),
	}, false, func(op operation, _ []string) error {
		if query.WithLayout && query.ID == 0 {
			return usagef("--layout needs the number of a plan")
		}
		if query.Limit < 0 {
			return usagef("--limit must not be negative")
		}
		answer, err := op.History(op.cmd.Context(), query)
		switch {
		case err != nil:
			return err
		case query.WithLayout:
			_, err = op.cmd.OutOrStdout().Write(answer.Layout)
			return err
		case query.ID != 0:
			return op.printEntry(answer.Entries[0])
		case op.asJSON:
			return printJSON(op.cmd.OutOrStdout(), answer)
		}
		return terminal.WriteHistory(op.cmd.OutOrStdout(), answer.Entries)
	})
	cmd.Flags().IntVarP(&query.Limit, "limit", "n", 20, "list this many plans; 0 lists all")
	cmd.Flags().BoolVar(&query.WithLayout, "layout", false, "print the plan's layout file")
	cmd.MarkFlagsMutuallyExclusive("layout", "json")
	return cmd
}
