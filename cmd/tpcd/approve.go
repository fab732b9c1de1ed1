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
		Short: "Apply the waiting plan",
		Long: `Apply the plan that is waiting for approval, and show the result for each AP. If
you give a plan's number, it is applied only if it is still the waiting plan. A plan
that is waiting for a maintenance window is applied at once. By approving, you accept
the interruptions that tpcd status shows for the plan.`,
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
