package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"tpcd/internal/config"
	"tpcd/internal/daemon"
	"tpcd/internal/terminal"
)

func newResumeCommand() *cobra.Command {
	return operating(&cobra.Command{
		Use:   "resume",
		Short: "End a pause",
		Long: `End a pause. In auto mode the APs then go to the plan for the current layout,
also after a rollback or restore.`,
		Args: cobra.NoArgs,
	}, true, func(op operation, _ []string) error {
		if err := op.showAndAsk(func(w io.Writer, status *daemon.Status) (string, error) {
			if !status.Paused || status.Waiting == nil || status.Mode != config.ModeAuto {
				return "", nil
			}
			return "Resume control?", terminal.WriteWaiting(w, status)
		}); err != nil {
			return err
		}
		status, err := op.Resume(op.cmd.Context())
		if err != nil {
			return err
		}
		return op.say(status, fmt.Sprintf("Control is not paused; the mode is %s.", status.Mode))
	})
}
