package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"tpcd/internal/terminal"
)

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
		// These flags print a file, which must stay as it is.
		if !given("json") && !given("print-profile") && !given("layout") {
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
