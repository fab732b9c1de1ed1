package main

import (
	"fmt"
	"io"
	"strconv"

	"github.com/spf13/cobra"

	"tpcd/internal/daemon"
	"tpcd/internal/daemon/history"
	"tpcd/internal/server/socket"
	"tpcd/internal/terminal"
)

// operation is what the commands that operate a site share.
type operation struct {
	*socket.Client
	cmd         *cobra.Command
	asJSON, yes bool
}

// operating gives a command its flags, and has it run with the site that they name.
func operating(cmd *cobra.Command, confirms bool, run func(op operation, args []string) error) *cobra.Command {
	var path string
	op := operation{cmd: cmd}
	addConfigFlag(cmd, &path)
	addJSONFlag(cmd, &op.asJSON)
	if confirms {
		addYesFlag(cmd, &op.yes)
	}
	cmd.RunE = func(_ *cobra.Command, args []string) (err error) {
		if op.Client, err = socket.NewClient(path); err != nil {
			return err
		}
		return run(op, args)
	}
	return cmd
}

// asks reports whether a person is to confirm.
func (op operation) asks() bool { return !op.yes && interactive() }

// showAndAsk has a person confirm what show prints of the status. If that
// returns no question, the operation will change nothing or be refused.
func (op operation) showAndAsk(show func(w io.Writer, status *daemon.Status) (question string, err error)) error {
	if !op.asks() {
		return nil
	}
	status, err := op.Status(op.cmd.Context())
	if err != nil {
		return err
	}
	question, err := show(op.cmd.ErrOrStderr(), status)
	if err != nil || question == "" {
		return err
	}
	return confirm(op.cmd, question)
}

// say prints a document as JSON, or else a sentence.
func (op operation) say(document any, sentence string) error {
	if op.asJSON {
		return printJSON(op.cmd.OutOrStdout(), document)
	}
	_, err := fmt.Fprintln(op.cmd.OutOrStdout(), sentence)
	return err
}

func (op operation) printEntry(entry history.Entry) error {
	if op.asJSON {
		return printJSON(op.cmd.OutOrStdout(), entry)
	}
	return terminal.WriteEntry(op.cmd.OutOrStdout(), entry)
}

// report prints how a plan ended, and fails if some AP is not as it asks.
func (op operation) report(entry history.Entry, afterword string) error {
	if err := op.printEntry(entry); err != nil {
		return err
	}
	if afterword != "" && !op.asJSON {
		fmt.Fprintf(op.cmd.OutOrStdout(), "\n%s\n", afterword)
	}
	switch entry.Outcome {
	case history.Applied:
		return nil
	case history.Waiting:
		warn(op.cmd, fmt.Sprintf("plan %d still waits; tpcd status says what for", entry.ID))
		return nil
	default:
		return fmt.Errorf("plan %d is %s: %d of %d changes were made", entry.ID, entry.Outcome, entry.Count(history.Done), len(entry.Changes))
	}
}

// planArgument accepts no argument, or a plan's number, which it stores in id.
func planArgument(id *uint64) cobra.PositionalArgs {
	return cobra.MatchAll(cobra.MaximumNArgs(1), func(_ *cobra.Command, args []string) (err error) {
		if len(args) == 1 {
			if *id, err = strconv.ParseUint(args[0], 10, 64); err != nil || *id == 0 {
				return fmt.Errorf("%q is not the number of a plan", args[0])
			}
		}
		return nil
	})
}
