package main

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"tpcd/internal/layout"
)

const defaultConfigPath = "/etc/tpcd/tpcd.toml"

func addConfigFlag(cmd *cobra.Command, path *string) {
	cmd.Flags().StringVar(path, "config", defaultConfigPath, "the daemon's configuration `file`")
}

func addYesFlag(cmd *cobra.Command, yes *bool) {
	cmd.Flags().BoolVarP(yes, "yes", "y", false, "do not ask for confirmation")
}

// interactive reports whether a person is there to be asked.
func interactive() bool {
	return term.IsTerminal(int(os.Stdin.Fd())) && term.IsTerminal(int(os.Stderr.Fd()))
}

// confirm asks on a terminal, and fails unless the answer is yes. A script is not asked.
func confirm(cmd *cobra.Command, question string) error {
	if !interactive() {
		return nil
	}
	fmt.Fprintf(cmd.ErrOrStderr(), "%s [y/N] ", question)
	answers := make(chan string, 1)
	go func() {
		line, _ := bufio.NewReader(cmd.InOrStdin()).ReadString('\n')
		answers <- strings.ToLower(strings.TrimSpace(line))
	}()
	select {
	case <-cmd.Context().Done():
		fmt.Fprintln(cmd.ErrOrStderr())
		return cmd.Context().Err()
	case answer := <-answers:
		if answer != "y" && answer != "yes" {
			return errors.New("not confirmed; nothing was changed")
		}
		return nil
	}
}

// addBandFlag leaves band empty unless the flag is given.
func addBandFlag(cmd *cobra.Command, band *layout.Band, usage string) {
	cmd.Flags().Func("band", usage, func(text string) (err error) {
		*band, err = layout.ParseBand(text)
		return err
	})
}
