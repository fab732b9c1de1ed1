package fleet

import (
	"errors"

	"tpcd/internal/config"
	"tpcd/internal/wlan"
)

// Check returns what would keep tpcd from logging in, and touches no device.
// Each cause is listed once. A device without a host key is an
// wlan.HostKeyUnknown, which is normal before "tpcd trust" has run.
func Check(cfg *config.Config) []error {
	s := newInventory(cfg)
	var problems []error
	seen := map[string]bool{}
	add := func(err error) {
		if err != nil && !seen[err.Error()] {
			seen[err.Error()] = true
			problems = append(problems, err)
		}
	}
	for _, device := range cfg.Devices {
		_, _, err := s.target(device)
		add(err)
		if err = s.knownHosts.Knows(device.Address); errors.Is(err, wlan.HostKeyUnknown) {
			err = describe(device, err)
		}
		add(err)
	}
	return problems
}
