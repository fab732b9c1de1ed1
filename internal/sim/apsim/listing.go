package apsim

import "fmt"

// Secret stands in every full listing where a device has keys and hashes, so
// that a test can look for it in places where it must not be.
const Secret = "s1mulated-Secret"

func radioName(radio int) string { return fmt.Sprintf("interface wlan 0/%d", radio) }

func versions() []string {
	return []string{
		"Hardware      Name                         Revision",
		"Basic Device  SCALANCE W788-2 (simulated)  1",
		"",
		"Software      Description                  Version",
		"Firmware      tpcd simulator               V00.00.00",
	}
}

// listing returns one radio's configuration, or with radio 0 the whole
// device's. Without all, what is at its default is left out.
func (ap *AP) listing(radio int, all bool) []string {
	lines := []string{"# Building configuration...", "!"}
	if radio != 0 {
		return append(append(lines, radioBlock(radio, ap.Radio(radio), all)...), "", "end")
	}
	lines = append(lines,
		fmt.Sprintf("system name %q", ap.options.SystemName),
		"user-account "+ap.options.User+" password-hash "+Secret,
		"snmp community name "+Secret+"#",
		"!", "wlan", " country GERMANY", "!")
	for i := range ap.options.Radios {
		lines = append(lines, radioBlock(i+1, ap.Radio(i+1), all)...)
	}
	// These blocks have shutdown lines too, which say nothing about a radio.
	for vap, state := range []string{" no shutdown", " shutdown", " shutdown", " shutdown"} {
		lines = append(lines, fmt.Sprintf("interface vap1 0/%d", vap+1), ` vap ssid "shop floor"`, ` vap wpa-psk "`+Secret+`"`, state, "!")
	}
	return append(lines, "interface vlan 1", " ip address 192.0.2.1 255.255.255.0", " no shutdown", "!", "", "end")
}

func radioBlock(radio int, state Radio, all bool) []string {
	if !all && state == (Radio{PowerDBm: DefaultPowerDBm}) {
		return nil
	}
	lines := []string{radioName(radio)}
	add := func(listed bool, format string, args ...any) {
		if listed {
			lines = append(lines, fmt.Sprintf(format, args...))
		}
	}
	band := "5"
	if state.SixGHz {
		band = "6"
	} else if state.Channel > 0 && state.Channel <= 14 {
		band = "2.4"
	}
	add(state.Channel != 0, " wlan channel %d", state.Channel)
	add(all || state.Channel != 0, " wlan frequency band %s", band)
	// A setting can be listed twice, and a value quoted or after two spaces.
	add(all, ` wlan max tx-power "%d"`, DefaultPowerDBm)
	for antenna := 1; antenna <= 3; antenna++ {
		add(all, " wlan antenna gain-5GHz %d 0", antenna)
		add(all, " wlan antenna additional-attenuation %d 0", antenna)
	}
	for channel := 100; channel <= 140; channel += 4 {
		add(all && channel != state.Channel, " wlan allowed channels del 5 %d", channel)
	}
	add(state.PowerDBm != DefaultPowerDBm, " wlan max tx-power  %g", state.PowerDBm)
	add(state.IPCF, " wlan ipcf")
	add(all, " wlan ipcf cycle-time 64")
	add(state.On, " no shutdown")
	add(all && !state.On, " shutdown")
	return append(lines, "!")
}
