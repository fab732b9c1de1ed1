package main

import (
	"github.com/spf13/cobra"

	"tpcd/internal/terminal"
)

func newRollbackCommand() *cobra.Command {
	var id uint64
	return operating(&cobra.Command{
		Use:   "rollback [PLAN]",
		Short: "Return to the plan from before the last edit, and pause",
		Long: `Return the APs to the plan from before the last edit of the layout, and pause
control. If there was no edit, return to the previous plan. Each further rollback
goes back one more, up to five. With a number from tpcd history, return to that plan.

It first shows the coverage that the plan gives with the current layout.
The layout file is not changed.`,
		Args: planArgument(&id),
	}, true, func(op operation, _ []string) error {
		way, err := op.WayBack(op.cmd.Context(), id)
		if err != nil {
			return err
		}
		if err := terminal.WriteWayBack(op.cmd.ErrOrStderr(), way, op.asks()); err != nil {
			return err
		}
		if op.asks() {
			if err := confirm(op.cmd, "Return to that plan, and pause control?"); err != nil {
				return err
			}
		}
		// The answer is about this plan, not one that becomes the previous meanwhile.
		entry, err := op.Rollback(op.cmd.Context(), way.ID)
		if err != nil {
			return err
		}
		return op.report(entry, "Control is paused. If the layout was wrong, correct it before tpcd resume.")
	})
}
