package main

import (
	"github.com/spf13/cobra"

	"tpcd/internal/buildinfo"
)

func newRootCommand() *cobra.Command {
	// The help lists commands in the order of their use.
	cobra.EnableCommandSorting = false
	root := &cobra.Command{
		Use:   "tpcd",
		Short: "Keep a factory's Wi-Fi covered with the least interference",
		Long: "tpcd keeps a factory's Wi-Fi covered with the least interference. It plans the\n" +
			"transmit power of each access point from a layout of the floor, and applies it\n" +
			"over SSH. To see it at work on simulated APs, run: tpcd demo",
		Version:       buildinfo.Version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	group := func(title string, commands ...*cobra.Command) {
		root.AddGroup(&cobra.Group{ID: title, Title: title + ":"})
		for _, cmd := range commands {
			cmd.GroupID = title
			explainArguments(cmd)
		}
		root.AddCommand(commands...)
	}
	group("Try it", newDemoCommand(), newSimulateCommand())
	group("Describe a floor", newInitCommand(), newImportCommand(), newEditCommand(), newCheckCommand(), newCalibrateCommand(), newVerifyCommand())
	group("Plan", newPlanCommand(), newEvaluateCommand(), newReportCommand(), newChannelsCommand(), newPlaceCommand(), newStudyCommand())
	group("Commission and run a site", newTrustCommand(), newProbeCommand(), newRunCommand())
	group("Operate it", newStatusCommand(), newHistoryCommand(), newApproveCommand(),
		newPauseCommand(), newResumeCommand(), newRollbackCommand(), newRestoreCommand())
	return root
}
