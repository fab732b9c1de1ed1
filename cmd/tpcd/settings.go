package main

import (
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"tpcd/internal/config"
	"tpcd/internal/report"
	"tpcd/internal/server/socket"
)

// settingsFlags name where the APs' settings come from.
type settingsFlags struct{ planPath, configPath string }

func (f *settingsFlags) addTo(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.planPath, "plan", "", "the `file` with the APs' settings, as status --json or plan --json prints them")
	cmd.Flags().StringVar(&f.configPath, "config", "", "take the settings that the running site of this configuration `file` has now")
	cmd.MarkFlagsMutuallyExclusive("plan", "config")
}

// open returns nil if neither flag was given.
func (f *settingsFlags) open(cmd *cobra.Command) (source *report.Source, err error) {
	switch {
	case cmd.Flags().Changed("plan"):
		source, err = report.OpenSource(f.planPath)
	case cmd.Flags().Changed("config"):
		source, err = f.askSite(cmd)
	}
	if source != nil && source.Unread != nil {
		warn(cmd, fmt.Sprintf("%s has no settings for %s, which therefore count as off", source.Name, strings.Join(source.Unread, ", ")))
	}
	return source, err
}

func (f *settingsFlags) askSite(cmd *cobra.Command) (*report.Source, error) {
	client, err := socket.NewClient(f.configPath)
	if err != nil {
		return nil, err
	}
	status, err := client.Status(cmd.Context())
	if err != nil {
		return nil, err
	}
	if status.Mode != config.ModeObserve && status.Latest != nil {
		fmt.Fprintf(cmd.ErrOrStderr(), "note: these are the settings of this moment; the last change was plan %d, at %s\n",
			status.Latest.ID, status.Latest.Time.Local().Format(time.DateTime))
	}
	document, err := json.Marshal(status)
	if err != nil {
		return nil, err
	}
	return report.ParseSource("the running site", document)
}
