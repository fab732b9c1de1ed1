package main

import (
	"slices"

	"github.com/spf13/cobra"

	"tpcd/internal/apcontrol/fleet"
	"tpcd/internal/config"
	"tpcd/internal/terminal"
)

func newTrustCommand() *cobra.Command {
	var configPath string
	var replace, dryRun, yes, asJSON bool
	cmd := &cobra.Command{
		Use:   "trust [AP...]",
		Short: "Show the APs' host keys and enrol them",
		Long: `Fetch the SSH host key of each named AP, or of all, show its fingerprint, and add
the new ones to known_hosts. No credential is sent. On a terminal it asks first.

A key that differs from the enrolled one is an error, unless --replace is given.
A running daemon uses the keys from its next poll on.`,
		Example: "  tpcd trust\n  tpcd trust --replace ap-12",
		RunE: func(cmd *cobra.Command, names []string) error {
			cfg, err := config.Load(configPath)
			if err != nil {
				return err
			}
			devices := fleet.New(cfg)
			keys, err := devices.HostKeys(cmd.Context(), names, replace)
			if err != nil {
				return err
			}
			if !dryRun {
				if err := enrol(cmd, devices, keys, yes); err != nil {
					return err
				}
			}
			return printDevices(cmd, keys, asJSON, terminal.WriteHostKeys)
		},
	}
	addConfigFlag(cmd, &configPath)
	addJSONFlag(cmd, &asJSON)
	addYesFlag(cmd, &yes)
	cmd.Flags().BoolVar(&replace, "replace", false, "accept a changed key, after a device was swapped")
	cmd.Flags().BoolVar(&dryRun, "dry-run", false, "show the keys and enrol none")
	return cmd
}

func enrol(cmd *cobra.Command, devices *fleet.Fleet, keys []fleet.HostKey, yes bool) error {
	if err := cmd.Context().Err(); err != nil {
		return err
	}
	pending := slices.DeleteFunc(slices.Clone(keys), func(key fleet.HostKey) bool { return !key.Pending() })
	if len(pending) > 0 && !yes && interactive() {
		if err := terminal.WriteHostKeys(cmd.ErrOrStderr(), pending); err != nil {
			return err
		}
		if err := confirm(cmd, "Are these the fingerprints of your devices?"); err != nil {
			return err
		}
	}
	return devices.Enrol(keys)
}
