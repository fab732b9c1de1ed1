package main

import (
	"github.com/spf13/cobra"

	"tpcd/internal/control"
)

func newApproveCommand() *cobra.Command {
	var id uint64
	return operating(&cobra.Command{
		Use:   "approve [PLAN]",
		Short: "Apply the plan that waits",
		Long: `Apply the plan that waits for approval, and show the result for each AP. With a
plan's number, do so only if that is still the one waiting. A plan that waits for
a maintenance window is applied at once.`,
		Args: planArgument(&id),
	}, true, func(s site, _ []string) error {
		if s.asks() {
			status, err := s.Status(s.cmd.Context())
			if err != nil {
				return err
			}
			if w := status.Waiting; w != nil && w.Approvable && (id == 0 || id == w.ID) {
				// The answer is about this plan, not one that replaces it meanwhile.
				id, w.Approvable = w.ID, false
				if err := control.WriteWaiting(s.cmd.ErrOrStderr(), status); err != nil {
					return err
				}
				if err := confirm(s.cmd, "Apply it?"); err != nil {
					return err
				}
			}
		}
		entry, err := s.Approve(s.cmd.Context(), id)
		if err != nil {
			return err
		}
		return s.report(entry, "")
	})
}
