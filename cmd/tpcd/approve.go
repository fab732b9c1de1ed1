package main

import (
	"io"

	"github.com/spf13/cobra"

	"tpcd/internal/daemon"
	"tpcd/internal/terminal"
)

func newApproveCommand() *cobra.Command {
	var id uint64
	return operating(&cobra.Command{
		Use:   "approve [PLAN]",
		Short: "Apply the plan that waits",
		Long: `Apply the plan that waits for approval, and show the result for each AP. With a
plan's number, do so only if that is still the one waiting. A plan that waits for
a maintenance window is applied at once. Approving accepts the interruptions that
tpcd status shows for the plan.`,
		Args: planArgument(&id),
	}, true, func(op operation, _ []string) error {
		if err := op.showAndAsk(func(w io.Writer, status *daemon.Status) (string, error) {
			waiting := status.Waiting
			if waiting == nil || !waiting.Approvable || id != 0 && id != waiting.ID {
				return "", nil
			}
			// The answer is about this plan, not one that replaces it meanwhile.
			id = waiting.ID
			return "Apply it?", terminal.WriteWaiting(w, status)
		}); err != nil {
			return err
		}
		entry, err := op.Approve(op.cmd.Context(), id)
		if err != nil {
			return err
		}
		return op.report(entry, "")
	})
}
