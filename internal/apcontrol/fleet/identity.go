package fleet

import (
	"slices"
	"strings"

	"tpcd/internal/config"
	"tpcd/internal/wlan"
)

// promptNameLength is where a device's prompt cuts its system name.
const promptNameLength = 16

// aliases returns the devices at other addresses that have the same host key.
func (s *inventory) aliases(device config.Device) []config.Device {
	if s.config.SSH.SharedHostKeys {
		return nil
	}
	hosts, _ := s.knownHosts.Twins(s.addresses) // the login reports a file that cannot be read
	var aliases []config.Device
	for _, address := range hosts[device.Address] {
		if host := (config.Device{Address: address}).Host(); host != device.Host() {
			aliases = append(aliases, s.radios[host]...)
		}
	}
	return aliases
}

// checkHostKey refuses a radio that two addresses lead to. Planned as two APs, it
// would get two settings, and one place would count as covered and not be.
func (s *inventory) checkHostKey(device config.Device) error {
	for _, other := range s.aliases(device) {
		if other.Radio == device.Radio {
			return wlan.WrongDevice.Errorf("%s has the same host key, so both addresses seem to lead to one radio; correct the address and run tpcd trust --replace, "+
				"or set shared_host_keys = true in [ssh] if different devices have one key", label(other))
		}
	}
	return nil
}

// checkSystemName refuses a device that has the name of another. A name that is
// nobody's says nothing.
func (s *inventory) checkSystemName(device config.Device, shown string) error {
	isNamed := func(d config.Device) bool { return showsAs(d.ExpectedSystemName(), shown) }
	if shown == "" || slices.ContainsFunc(s.radios[device.Host()], isNamed) || slices.ContainsFunc(s.aliases(device), isNamed) {
		return nil
	}
	if i := slices.IndexFunc(s.config.Devices, isNamed); i >= 0 {
		return wlan.WrongDevice.Errorf("the device calls itself %q, which is the name of %s, so the addresses seem to be mixed up; "+
			"correct them, or set system_name in this [[device]] if it is the right one", shown, label(s.config.Devices[i]))
	}
	return nil
}

// showsAs reports whether a prompt could show name in this way.
func showsAs(name, shown string) bool {
	runes := []rune(name)
	cut := string(runes[:min(len(runes), promptNameLength)])
	return slices.ContainsFunc([]string{name, cut}, func(text string) bool { return strings.EqualFold(strings.Join(strings.Fields(text), " "), shown) })
}

// splitDevice returns a warning if the device's other radio is configured at another address.
func (s *inventory) splitDevice(device config.Device) string {
	for _, other := range s.aliases(device) {
		if other.Radio != device.Radio {
			return label(other) + " has the same host key; if they are radios of one device, give both the same address, so that tpcd knows that they restart together"
		}
	}
	return ""
}
