package main

import (
	"slices"

	"github.com/spf13/cobra"

	"tpcd/internal/buildinfo"
)

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:           "tpcd",
		Short:         "Keep a factory's Wi-Fi covered with the least interference",
		Version:       buildinfo.Version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.AddCommand(slices.Concat(
		planCommands(), fileCommands(), importCommands(), deviceCommands(),
		daemonCommands(), studyCommands(), packageCommands(),
	)...)
	return root
}
