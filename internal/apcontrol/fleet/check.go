package fleet

import (
	"errors"

	"tpcd/internal/apcontrol"
	"tpcd/internal/config"
)

// Check returns what would keep tpcd from logging in, and touches no device.
// Each cause is listed once. A device without a host key is an
// apcontrol.HostKeyUnknown, which is normal before "tpcd trust" has run.
func Check(cfg *config.Config) []error {
	s := newSite(cfg)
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
		if err = s.knownHosts.Knows(device.Address); errors.Is(err, apcontrol.HostKeyUnknown) {
			err = describe(device, err)
		}
		add(err)
	}
	return problems
}
