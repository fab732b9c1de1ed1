package main

import "github.com/spf13/cobra"

func newPauseCommand() *cobra.Command {
	return operating(&cobra.Command{
		Use:   "pause",
		Short: "Stop changing APs until resume",
		Long: `Stop all changes to the APs until tpcd resume, even those that cover for a failed AP.
The daemon goes on polling, planning and reporting. A pause survives a restart.`,
		Args: cobra.NoArgs,
	}, false, func(op operation, _ []string) error {
		status, err := op.Pause(op.cmd.Context())
		if err != nil {
			return err
		}
		return op.say(status, "Control is paused: no AP is changed, not even to close a hole, until tpcd resume.")
	})
}
