package main

import (
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"tpcd/internal/apcontrol"
	"tpcd/internal/apcontrol/fleet"
	"tpcd/internal/config"
	"tpcd/internal/terminal"
)

func newProbeCommand() *cobra.Command {
	var configPath, transcriptPath string
	var testWrite, printProfile, yes, asJSON bool
	cmd := &cobra.Command{
		Use:   "probe [AP...]",
		Short: "Check that tpcd can read the APs",
		Long: `Log in to each named AP, or to all, and report its model, firmware, channel and
setting, and which commands it understood. This changes nothing.

--test-write changes the power of one AP by 1 dB, upwards if it can, and puts it
back. That interrupts every radio of the device: for some seconds, and for one or
ten minutes on a DFS channel. Pause the daemon first.`,
		Example: "  tpcd probe\n  tpcd probe ap-1 --transcript ap-1.txt\n  tpcd probe ap-1 --test-write",
		RunE: func(cmd *cobra.Command, names []string) error {
			if printProfile {
				_, err := fmt.Fprint(cmd.OutOrStdout(), apcontrol.BuiltinProfileText())
				return err
			}
			if testWrite && len(names) != 1 {
				return usagef("--test-write needs the name of exactly one AP")
			}
			cfg, err := config.Load(configPath)
			if err != nil {
				return err
			}
			announce := func(name string, silence time.Duration) error {
				if terminal.WriteTestNotice(cmd.ErrOrStderr(), name, silence); yes {
					return nil
				}
				return confirm(cmd, "Change its power by 1 dB and back?")
			}
			options := fleet.ProbeOptions{Transcript: transcriptPath != "", TestWrite: testWrite, Announce: announce}
			probes, err := fleet.New(cfg).Probe(cmd.Context(), names, options)
			if err != nil {
				return err
			}
			if transcriptPath != "" {
				err = fleet.SaveTranscripts(transcriptPath, probes)
			}
			return errors.Join(printDevices(cmd, probes, asJSON, terminal.WriteProbes), err)
		},
	}
	addConfigFlag(cmd, &configPath)
	addJSONFlag(cmd, &asJSON)
	addYesFlag(cmd, &yes)
	cmd.Flags().StringVar(&transcriptPath, "transcript", "", "save the dialogue, with secrets removed, to this `file`")
	cmd.Flags().BoolVar(&testWrite, "test-write", false, "test a change on the one named AP, and undo it")
	cmd.Flags().BoolVar(&printProfile, "print-profile", false, "print the built-in device profile, and touch no AP")
	for _, other := range []string{"json", "transcript", "test-write"} {
		cmd.MarkFlagsMutuallyExclusive("print-profile", other)
	}
	return cmd
}

// printDevices prints a result for each device, and fails if any device did.
func printDevices[T interface{ Failure() string }](cmd *cobra.Command, results []T, asJSON bool, printTable func(io.Writer, []T) error) error {
	var err error
	if asJSON {
		err = printJSON(cmd.OutOrStdout(), map[string][]T{"aps": results})
	} else {
		err = printTable(cmd.OutOrStdout(), results)
	}
	failed := 0
	for _, result := range results {
		if failure := result.Failure(); failure != "" {
			fmt.Fprintln(cmd.ErrOrStderr(), failure)
			failed++
		}
	}
	if failed > 0 {
		return errors.Join(fmt.Errorf("%d of %d APs failed", failed, len(results)), err, cmd.Context().Err())
	}
	return err
}
