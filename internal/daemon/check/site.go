package check

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/prometheus/exporter-toolkit/web"

	"tpcd/internal/apcontrol"
	"tpcd/internal/apcontrol/fleet"
	"tpcd/internal/config"
	"tpcd/internal/file/tomlfile"
	"tpcd/internal/layout"
	"tpcd/internal/wlan"
)

// checkLogins reads the profiles, secrets and host keys.
func (r *Report) checkLogins(cfg *config.Config) {
	for _, err := range fleet.Check(cfg) {
		switch {
		case errors.Is(err, wlan.HostKeyUnknown):
			// checkHostKeys tells of them all in one line.
		case errors.Is(err, config.ErrOutsideSystemd):
			r.warnf("", "not checked: %v", err)
		default:
			r.fail(err)
		}
	}
}

func (r *Report) checkHostKeys(cfg *config.Config) {
	var untrusted []string
	knownHosts := apcontrol.NewKnownHosts(cfg.SSH.KnownHosts)
	for _, device := range cfg.Devices {
		if errors.Is(knownHosts.Knows(device.Address), wlan.HostKeyUnknown) {
			untrusted = append(untrusted, device.Name)
		}
	}
	for _, doubt := range fleet.Doubts(cfg) {
		r.warnf("", "%s", doubt)
	}
	if untrusted != nil {
		r.warnf("", "no host key is known for %s; run: tpcd trust --config %s", list(untrusted), r.Config.File)
	}
}

func (r *Report) checkSecrecy(cfg *config.Config) {
	seen := map[string]bool{"": true}
	for _, device := range cfg.Devices {
		for _, path := range []string{device.PasswordFile, device.KeyFile, device.KeyPassphraseFile} {
			if seen[path] {
				continue
			}
			seen[path] = true
			if info, err := os.Stat(path); err == nil && info.Mode().Perm()&0o004 != 0 {
				r.warnf("", "every user may read the secret in %s; run: chmod o= %[1]s", path)
			}
		}
	}
}

func (r *Report) checkWeb(cfg *config.Config) {
	if err := web.Validate(cfg.WebConfigFile); err != nil {
		r.fail(fmt.Errorf("web_config_file %s: %w", cfg.WebConfigFile, err))
	}
	if cfg.WebConfigFile == "" && len(cfg.Operators) > 0 {
		r.warnf("", "operators cannot log in without a web_config_file, so the web UI stays read-only")
	}
}

// checkDevices holds the layout's APs against the configuration's devices.
func (r *Report) checkDevices(l *layout.Layout, cfg *config.Config) {
	var unmatched []string
	inLayout := map[string]bool{}
	for _, ap := range l.APs {
		inLayout[ap.Name] = true
		if device, ok := cfg.Device(ap.Name); ok {
			r.checkLimits(ap, device)
		} else {
			unmatched = append(unmatched, ap.Name)
		}
	}
	for _, ap := range l.Unplaced {
		inLayout[ap.Name] = true // the layout's own warning tells of it
	}
	if unmatched != nil {
		r.warnf("", "no [[device]] for %s of the layout; tpcd cannot read or set an AP without one", list(unmatched))
	}
	for i, device := range cfg.Devices {
		if inLayout[device.Name] {
			continue
		}
		hint := ""
		if meant := tomlfile.Closest(device.Name, unmatched[:min(len(unmatched), 100)]); meant != "" {
			hint = fmt.Sprintf(" (did you mean %q?)", meant)
		}
		r.warnf(tomlfile.ItemName("device", device.Name, i+1), "the layout has no AP of this name, so tpcd leaves it alone%s", hint)
	}
}

func (r *Report) checkRedundancy(l *layout.Layout, cfg *config.Config) {
	for _, pair := range cfg.CountedTwice(l) {
		r.warnf(tomlfile.ItemName("device", pair[1], 0), "this AP and %q count as two APs towards redundancy, but are one device, which fails and restarts as one", pair[0])
	}
}

func (r *Report) checkLimits(ap layout.AP, device config.Device) {
	item := tomlfile.ItemName("device", device.Name, 0)
	switch {
	case ap.State == layout.StateOff && !device.AllowOff:
		r.warnf(item, `allow_off = false overrules state = "off" in the layout`)
	case ap.State != layout.StateOff && device.MaxPowerDBm != nil && *device.MaxPowerDBm < ap.MinPowerDBm:
		r.warnf(item, "max_power_dbm = %g is below the layout's min_power_dbm = %g, so no power is allowed by both; raise the first or lower the second",
			*device.MaxPowerDBm, ap.MinPowerDBm)
	}
}

func list(names []string) string { return strings.Join(names, ", ") }
