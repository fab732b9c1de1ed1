package main

import (
	"io"

	"github.com/spf13/cobra"

	"tpcd/internal/daemon"
	"tpcd/internal/terminal"
)

func newRollbackCommand() *cobra.Command {
	return operating(&cobra.Command{
		Use:   "rollback",
		Short: "Return to the previous plan, and pause",
		Long: `Return the APs to the plan before the one in force, raising before lowering, and
pause control. The layout file is not changed. Each further rollback goes back
one more plan, up to five.`,
		Args: cobra.NoArgs,
	}, true, func(op operation, _ []string) error {
		if err := op.showAndAsk(func(w io.Writer, status *daemon.Status) (string, error) {
			if status.Previous == nil {
				return "", nil
			}
			return "Return to the previous plan, and pause control?", terminal.WriteDifference(w, status.Previous.Changes)
		}); err != nil {
			return err
		}
		entry, err := op.Rollback(op.cmd.Context())
		if err != nil {
			return err
		}
		return op.report(entry, "Control is paused. If the layout was wrong, correct it before tpcd resume.")
	})
}
