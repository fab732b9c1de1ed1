package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"tpcd/internal/config"
	"tpcd/internal/control"
)

func newResumeCommand() *cobra.Command {
	return operating(&cobra.Command{
		Use:   "resume",
		Short: "End a pause",
		Long: `End a pause. In auto mode the APs then go to the plan for the present layout,
also after a rollback or restore.`,
		Args: cobra.NoArgs,
	}, true, func(s site, _ []string) error {
		if s.asks() {
			status, err := s.Status(s.cmd.Context())
			if err != nil {
				return err
			}
			if status.Paused && status.Waiting != nil && status.Mode == config.ModeAuto {
				if err := control.WriteWaiting(s.cmd.ErrOrStderr(), status); err != nil {
					return err
				}
				if err := confirm(s.cmd, "Resume control?"); err != nil {
					return err
				}
			}
		}
		status, err := s.Resume(s.cmd.Context())
		if err != nil {
			return err
		}
		return s.say(status, fmt.Sprintf("Control is not paused; the mode is %s.", status.Mode))
	})
}
