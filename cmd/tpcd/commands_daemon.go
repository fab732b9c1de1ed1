package main

import "github.com/spf13/cobra"

func daemonCommands() []*cobra.Command {
	return []*cobra.Command{
		newDemoCommand(), newRunCommand(), newStatusCommand(), newHistoryCommand(), newApproveCommand(),
		newRollbackCommand(), newPauseCommand(), newResumeCommand(), newRestoreCommand(),
	}
}
