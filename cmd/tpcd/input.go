package main

import (
	"bufio"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"tpcd/internal/layout"
	"tpcd/internal/terminal"
)

const defaultConfigPath = "/etc/tpcd/tpcd.toml"

func addConfigFlag(cmd *cobra.Command, path *string) {
	cmd.Flags().StringVar(path, "config", defaultConfigPath, "the daemon's configuration `file`")
}

// prepareConfig makes a command's hints name the configuration that it was
// given, and says what to type if it needs the default one and that is missing.
func prepareConfig(cmd *cobra.Command) error {
	flag := cmd.Flags().Lookup("config")
	if flag == nil || flag.Value.String() == "" {
		return nil
	}
	given := func(name string) bool {
		set, _ := cmd.Flags().GetBool(name)
		return set
	}
	if path := flag.Value.String(); path != defaultConfigPath {
		if cmd.Name() == "run" { // its log may be JSON
			return nil
		}
		cmd.SetErr(terminal.KeepConfig(cmd.ErrOrStderr(), path))
		if !given("json") && !given("print-profile") {
			cmd.SetOut(terminal.KeepConfig(cmd.OutOrStdout(), path))
		}
		return nil
	}
	if _, err := os.Stat(defaultConfigPath); !errors.Is(err, fs.ErrNotExist) || cmd.Name() == "check" || given("print-profile") {
		return nil
	}
	path := "DIR/tpcd.toml"
	if _, err := os.Stat("tpcd.toml"); err == nil {
		path = "tpcd.toml"
	}
	return fmt.Errorf("there is no configuration at %s; name yours, as in: %s --config %s\nTo start a site: tpcd init DIR --aps TABLE",
		defaultConfigPath, cmd.CommandPath(), path)
}

// explainArguments replaces Cobra's count of arguments with what to type.
func explainArguments(cmd *cobra.Command) {
	check := cmd.Args
	if check == nil {
		return
	}
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		err := check(cmd, args)
		if err == nil || !strings.Contains(err.Error(), "arg(s)") {
			return err
		}
		cause := "an argument is missing"
		if len(args) > 0 && check(cmd, args[:len(args)-1]) == nil || len(args) > 2 {
			cause = "too many arguments"
		}
		if example, _, _ := strings.Cut(strings.TrimSpace(cmd.Example), "\n"); example != "" {
			return fmt.Errorf("%s; type: tpcd %s\nFor example: %s", cause, cmd.Use, example)
		}
		return fmt.Errorf("%s; type: tpcd %s", cause, cmd.Use)
	}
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
