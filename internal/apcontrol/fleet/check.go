package fleet

import (
	"errors"

	"tpcd/internal/config"
	"tpcd/internal/wlan"
)

// Check returns what would keep tpcd from logging in, and touches no device.
// Each cause is listed once. A device without a host key is a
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
		add(describe(device, s.checkHostKey(device)))
	}
	return problems
}

// Doubts returns what is allowed, but probably not meant. It touches no device.
func Doubts(cfg *config.Config) []string {
	s := newInventory(cfg)
	var doubts []string
	for _, device := range cfg.Devices {
		if doubt := s.splitDevice(device); doubt != "" {
			doubts = append(doubts, label(device)+": "+doubt)
		}
	}
	return doubts
}
