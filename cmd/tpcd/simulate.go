package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"tpcd/internal/layout"
	"tpcd/internal/sim/apsim"
	"tpcd/internal/sim/simsite"
)

func newSimulateCommand() *cobra.Command {
	var dir string
	var faultFlags, pairFlags []string
	var options simsite.Options
	cmd := &cobra.Command{
		Use:   "simulate LAYOUT --dir DIR",
		Short: "Run a simulated AP for each AP of a layout",
		Long: `Start a simulated SCALANCE W788 with a real SSH server on loopback for each AP of
the layout, and write DIR/tpcd.toml, with a password and known_hosts, for the
other commands to use. It logs each change, and runs until it is interrupted.

The faults are: ` + apsim.FaultNames() + ".",
		Example: "  tpcd simulate layout.toml --dir sim\n  tpcd simulate layout.toml --dir sim --fault ap-2=refuse\n" +
			"  tpcd simulate layout.toml --dir sim --restart-time 2s --pair ap-1+ap-2",
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if options.Faults, err = simsite.ParseFaults(faultFlags); err != nil {
				return usagef("--fault: %w", err)
			}
			if options.Pairs, err = simsite.ParsePairs(pairFlags); err != nil {
				return usagef("--pair: %w", err)
			}
			if err := options.Validate(); err != nil {
				return usagef("%w", err)
			}
			floor, err := layout.Load(args[0])
			if err != nil {
				return err
			}
			if len(floor.APs) == 0 {
				return fmt.Errorf("%s has no [[ap]] to simulate", args[0])
			}
			options.LayoutPath = args[0]
			options.OnChange = func(name string, now apsim.Radio) {
				fmt.Fprintf(cmd.ErrOrStderr(), "%s: %s\n", name, now)
			}
			if options.Sim.RestartTime > 0 {
				options.OnSending = func(name string, sending bool) {
					fmt.Fprintf(cmd.ErrOrStderr(), "%s: %s\n", name, map[bool]string{true: "sending", false: "silent"}[sending])
				}
			}
			site, err := simsite.Start(floor, dir, options)
			if err != nil {
				return err
			}
			if err = site.PrintGuide(cmd.OutOrStdout()); err == nil {
				site.Follow(cmd.Context(), func(err error) { warn(cmd, err) })
			}
			return errors.Join(err, site.Close())
		},
	}
	cmd.Flags().StringVar(&dir, "dir", "", "the `folder` for tpcd.toml and what it refers to")
	cmd.Flags().StringVar(&options.Listen, "listen", "", "the `address` of the daemon's web UI in tpcd.toml (default 127.0.0.1:9788)")
	cmd.Flags().StringArrayVar(&faultFlags, "fault", nil, "make an AP misbehave: `AP=FAULT`; may be repeated")
	cmd.Flags().DurationVar(&options.Sim.Delay, "delay", 0, "how long an AP takes for each reply")
	cmd.Flags().DurationVar(&options.Sim.RestartTime, "restart-time", 0, "how long a change silences a device's radios; also restart_time in tpcd.toml")
	cmd.Flags().StringVar((*string)(&options.Sim.Sessions), "restart-sessions", "", "the `behaviour` of SSH sessions during a restart: stall or drop (default: they go on)")
	cmd.Flags().IntVar(&options.Channel, "channel", 0, "the `channel` of every radio; 52 to 144 add a radar check to a restart (default: the layout's, or one without)")
	cmd.Flags().StringArrayVar(&pairFlags, "pair", nil, "make two APs the radios of one device: `AP+AP`; may be repeated")
	cobra.CheckErr(cmd.MarkFlagRequired("dir"))
	return cmd
}
