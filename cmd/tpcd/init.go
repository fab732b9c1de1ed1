package main

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"tpcd/deploy"
)

func newInitCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "init [DIR]",
		Short: "Write a commented layout and configuration to start from",
		Long: `Init writes layout.toml and tpcd.toml into DIR, or into the current folder.
It never overwrites a file.`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			dir := "."
			if len(args) > 0 {
				dir = args[0]
			}
			written, kept, err := deploy.WriteExamples(dir)
			for _, path := range written {
				fmt.Fprintln(cmd.OutOrStdout(), "wrote", path)
			}
			if err != nil {
				return err
			}
			if len(written) == 0 {
				return fmt.Errorf("%s already exist; name another folder", strings.Join(kept, " and "))
			}
			for _, path := range kept {
				warn(cmd, path+" already exists, and was kept")
			}
			fmt.Fprintf(cmd.OutOrStdout(), "\nDescribe your floor in the layout and your APs in the configuration, then run:\n  tpcd check --config %s\n",
				filepath.Join(dir, "tpcd.toml"))
			return nil
		},
	}
}
