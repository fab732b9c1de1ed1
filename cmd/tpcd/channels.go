package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"tpcd/internal/design/channels"
	"tpcd/internal/layout"
	"tpcd/internal/optimizer"
	"tpcd/internal/radio"
	"tpcd/internal/report"
)

type channelsFlags struct {
	options  channels.Options
	planPath string
	write    bool
	output   planOutput
}

func newChannelsCommand() *cobra.Command {
	var f channelsFlags
	cmd := &cobra.Command{
		Use:   "channels LAYOUT --channels LIST",
		Short: "Choose channels that suit a plan's powers",
		Long: `Channels gives each AP one of the listed channels, so that the powers of a plan
cause the least co-channel interference. An AP keeps its channel where a change
gains nothing. Each band uses the listed channels that belong to it.

It touches no AP, and the daemon never sets a channel: set them on the devices yourself.`,
		Example: "  tpcd channels layout.toml --channels 1,6,11\n  tpcd channels layout.toml --channels 36,40,44,48 --plan plan.json --write",
		Args:    cobra.ExactArgs(1),
		RunE:    func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	flags := cmd.Flags()
	flags.IntSliceVar(&f.options.Channels, "channels", nil, "the `list` of channels that may be used")
	cobra.CheckErr(cmd.MarkFlagRequired("channels"))
	addBandFlag(cmd, &f.options.Band, "change only this `band`: 2.4, 5 or 6")
	flags.StringVar(&f.planPath, "plan", "", "the `file` with the powers (default: plan them first)")
	flags.BoolVar(&f.write, "write", false, "also write the channels into the layout file")
	addSearchFlags(cmd, &f.options.Seed, &f.options.Effort)
	f.output.addFlags(cmd)
	return cmd
}

func (f *channelsFlags) run(cmd *cobra.Command, path string) error {
	file, err := openLayoutFile(path)
	if err != nil {
		return err
	}
	warnBriefly(cmd, file.layout)
	if err := f.options.Check(file.layout); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	before, err := radio.Build(cmd.Context(), file.layout)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	settings, err := f.powers(cmd, before)
	if err != nil {
		return err
	}
	progress, finish := showProgress("Choosing channels")
	f.options.Progress = progress
	after, err := channels.Assign(cmd.Context(), before, settings, f.options)
	finish()
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	plan, err := report.NewWithChannels(cmd.Context(), before, after, settings)
	if err != nil {
		return err
	}
	if err := f.output.write(cmd, after, settings, plan); err != nil || !f.write {
		return err
	}
	return file.save(cmd.ErrOrStderr(), after.Layout())
}

func (f *channelsFlags) powers(cmd *cobra.Command, tables *radio.Tables) ([]layout.Setting, error) {
	if f.planPath != "" {
		return report.ReadSettings(f.planPath, tables.Layout())
	}
	progress, finish := showProgress("Searching")
	defer finish()
	result, err := optimizer.Search(cmd.Context(), tables, optimizer.Options{Seed: f.options.Seed, Effort: f.options.Effort, Progress: progress})
	return result.Settings, err
}
