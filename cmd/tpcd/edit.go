package main

import (
	"github.com/spf13/cobra"

	"tpcd/internal/server"
)

func newEditCommand() *cobra.Command {
	var options server.EditOptions
	cmd := &cobra.Command{
		Use:   "edit LAYOUT",
		Short: "Draw a floor in the browser",
		Long: `Edit serves the web UI for a layout file, with no daemon and no APs, and prints
its address. There you can load a drawing as the background, place APs, draw racks,
walls and routes, and see the plan. If the file does not exist, it starts as an
empty floor. There is no login, so it listens only on loopback.`,
		Example: "  tpcd edit layout.toml",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := server.CheckEditListen(options.Listen); err != nil && cmd.Flags().Changed("listen") {
				return usagef("--listen: %w", err)
			}
			options.Path, options.Out, options.Log = args[0], cmd.OutOrStdout(), cmd.ErrOrStderr()
			return server.Edit(cmd.Context(), options)
		},
	}
	cmd.Flags().StringVar(&options.Listen, "listen", "", "the web UI's `address` (default "+server.DefaultEditListen+", or a free port)")
	return cmd
}
