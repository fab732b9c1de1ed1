package main

import "github.com/spf13/cobra"

func newRestoreCommand() *cobra.Command {
	return operating(&cobra.Command{
		Use:   "restore",
		Short: "Return every AP to its settings from before tpcd, and pause",
		Long: `Return every device of the configuration to the settings that it had before
tpcd first wrote to it, and pause control. Powers are raised before others are lowered.
This also works while the daemon is stopped; the daemon then starts paused.
Run it before you remove tpcd.`,
		Args: cobra.NoArgs,
	}, true, func(op operation, _ []string) error {
		if op.asks() {
			if err := confirm(op.cmd, "Return every AP to its settings from before tpcd, and pause control?"); err != nil {
				return err
			}
		}
		entry, err := op.Restore(op.cmd.Context())
		if err != nil {
			return err
		}
		return op.report(entry, "Control is paused until tpcd resume.")
	})
}
