package main

import (
	"github.com/spf13/cobra"

	"tpcd/internal/sim/demo"
)

func newDemoCommand() *cobra.Command {
	var options demo.Options
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Try tpcd on simulated APs",
		Long: `Run the real daemon against simulated APs, each behind its own SSH server on
loopback, and print the web UI's address and the layout file to edit. It touches no
real device, and overwrites none of your files.`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			options.Out, options.Log = cmd.OutOrStdout(), cmd.ErrOrStderr()
			return demo.Run(cmd.Context(), options)
		},
	}
	cmd.Flags().StringVar(&options.Layout, "layout", "", "start from a copy of this layout `file` instead of the built-in hall")
	cmd.Flags().StringVar(&options.Dir, "dir", "", "keep layout and state in this `folder` (default: a temporary one)")
	cmd.Flags().StringVar(&options.Listen, "listen", "", "the web UI's `address` (default 127.0.0.1:9788, or a free port)")
	return cmd
}
