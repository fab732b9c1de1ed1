package main

import (
	"github.com/spf13/cobra"

	"tpcd/internal/server"
)

func newRunCommand() *cobra.Command {
	var path string
	cmd := &cobra.Command{
		Use:   "run",
		Short: "Run the daemon",
		Long: `Watch the layout, plan, and bring the APs to the plan as the configuration's mode
allows. Serve the web UI and the metrics, and answer the other commands.

SIGHUP reloads the configuration and the layout; a file with errors never
replaces a good one. SIGTERM ends the daemon, and the APs keep their settings.`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return server.Run(cmd.Context(), server.Options{ConfigPath: path, Log: cmd.ErrOrStderr()})
		},
	}
	addConfigFlag(cmd, &path)
	return cmd
}
