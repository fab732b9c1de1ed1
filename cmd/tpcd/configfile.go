package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"tpcd/internal/config"
	"tpcd/internal/file/textfile"
	"tpcd/internal/file/tomlfile"
)

// configFile is a configuration that is opened to get more devices. The zero
// value stands for none, and does nothing.
type configFile struct {
	path, layoutPath string
	content, edited  []byte
	added            int
	isNew            bool // it has no device yet
}

func (f *configFile) open(path string) (err error) {
	if f.content, err = textfile.Read(path, tomlfile.MaxBytes); err != nil {
		return err
	}
	cfg, err := config.Parse(path, f.content)
	if err == nil {
		f.path, f.layoutPath, f.isNew = path, cfg.Layout, len(cfg.Devices) == 0
	}
	return err
}

func (f *configFile) add(cmd *cobra.Command, devices []config.Device) (err error) {
	if f.path == "" {
		return nil
	}
	var differing []string
	f.edited, f.added, differing, err = config.AddDevices(f.path, f.content, devices)
	if differing != nil {
		warn(cmd, fmt.Sprintf("%s has another address or radio for %s, and keeps it; correct whichever is wrong", f.path, strings.Join(differing, ", ")))
	}
	return err
}

func (f *configFile) save(cmd *cobra.Command, dryRun bool) error {
	switch added := tomlfile.Count(f.added, "device"); {
	case f.path == "":
	case f.added == 0:
		fmt.Fprintf(cmd.OutOrStdout(), "%s is up to date\n", f.path)
	case dryRun:
		fmt.Fprintf(cmd.OutOrStdout(), "%s, not saved: %s added\n", f.path, added)
	default:
		if err := textfile.Replace(f.path, f.content, f.edited); err != nil {
			return err
		}
		fmt.Fprintf(cmd.OutOrStdout(), "%s updated: %s added; run tpcd trust, and reload a daemon that is running\n", f.path, added)
	}
	return nil
}
