package main

import (
	"github.com/spf13/cobra"

	"tpcd/internal/server/socket"
)

func newStatusCommand() *cobra.Command {
	return operating(&cobra.Command{
		Use:   "status",
		Short: "Show coverage, each AP, and any plan that waits",
		Long: `Ask the running daemon whether the floor is covered, what each AP does and is
meant to do, which plan waits and why, and what is wrong. The figures are the
model's predictions for the settings that were read back from the APs.`,
		Args: cobra.NoArgs,
	}, false, func(s site, _ []string) error {
		status, err := s.Status(s.cmd.Context())
		if err != nil {
			return err
		}
		if s.asJSON {
			return printJSON(s.cmd.OutOrStdout(), status)
		}
		return socket.WriteStatus(s.cmd.OutOrStdout(), status)
	})
}
