package config

import (
	"cmp"
	"slices"
	"time"

	"tpcd/internal/file/tomlfile"
	"tpcd/internal/layout"
)

func (r *reader) credentialFields(c *Credentials) []field {
	return []field{
		{Key: "user", Value: &c.User, Clean: tomlfile.NonEmptyName},
		{Key: "password_file", Value: &c.PasswordFile, Clean: r.path},
		{Key: "key_file", Value: &c.KeyFile, Clean: r.path},
		{Key: "key_passphrase_file", Value: &c.KeyPassphraseFile, Clean: r.path},
	}
}

func (r *reader) deviceFields(d *Device, capDBm *float64) []field {
	fields := []field{
		{Key: "name", Value: &d.Name, Clean: tomlfile.NonEmptyName, Required: true},
		{Key: "address", Value: &d.Address, Clean: deviceAddress, Required: true},
		{Key: "radio", Value: &d.Radio, Check: tomlfile.Between(1, 2, "")},
		{Key: "system_name", Value: &d.SystemName, Clean: tomlfile.NonEmptyName},
		{Key: "max_power_dbm", Value: capDBm, Check: layout.CheckPower},
		{Key: "restart_time", Value: &d.RestartTime, Check: CheckRestartTime},
		{Key: "allow_off", Value: &d.AllowOff},
		{Key: "allow_ipcf", Value: &d.AllowIPCF},
		{Key: "legacy_algorithms", Value: &d.LegacyAlgorithms},
		{Key: "profile", Value: &d.Profile, Clean: r.path},
	}
	return append(fields, r.credentialFields(&d.Credentials)...)
}

func (r *reader) readDevices() []Device {
	type radio struct {
		address string
		number  int
	}
	var devices []Device
	names, radios := map[string]int{}, map[radio]int{}
	for _, table := range r.devices {
		d := r.readDevice(table)
		if line, taken := names[d.Name]; taken && d.Name != "" {
			table.Errorf("name", "duplicate name: the device on line %d has it too; give each device its own", line)
		}
		if line, taken := radios[radio{d.Host(), d.Radio}]; taken && table.Valid("address", "radio") {
			table.Errorf("address", "the device on line %d has the same address and radio; correct the address, or set radio for an AP with two", line)
		}
		names[d.Name], radios[radio{d.Host(), d.Radio}] = table.Line("name"), table.Line("address")
		devices = append(devices, d)
	}
	r.checkLogins()
	shareRestartTimes(devices)
	return devices
}

// shareRestartTimes gives the radios of a device, which restart together, the longer of their times.
func shareRestartTimes(devices []Device) {
	longest := map[string]time.Duration{}
	for _, d := range devices {
		longest[d.Host()] = max(longest[d.Host()], d.RestartTime)
	}
	for i, d := range devices {
		devices[i].RestartTime = longest[d.Host()]
	}
}

func (r *reader) readDevice(table *tomlfile.Table) Device {
	d := r.shared
	d.Credentials = Credentials{}
	var capDBm float64
	table.Read(r.deviceFields(&d, &capDBm)...)
	if table.Has("max_power_dbm") {
		d.MaxPowerDBm = &capDBm
	}
	checkPassphrase(table, d.Credentials)

	// A device with a secret of its own is offered no other: a refused one
	// counts towards locking the account.
	user := cmp.Or(d.User, r.shared.User)
	if d.PasswordFile == "" && d.KeyFile == "" {
		d.Credentials = r.shared.Credentials
	}
	d.User = user
	return d
}

func checkPassphrase(table *tomlfile.Table, c Credentials) {
	if c.KeyPassphraseFile != "" && !table.Has("key_file") {
		table.Errorf("key_passphrase_file", "key_passphrase_file needs a key_file in the same section")
	}
}

// checkLogins names only the first device that lacks something, since one line
// in [ssh] mends them all.
func (r *reader) checkLogins() {
	for _, need := range []struct {
		keys []string
		fix  string
	}{
		{[]string{"user"}, "no user to log in as; set user"},
		{[]string{"password_file", "key_file"}, "no credentials; set password_file or key_file"},
	} {
		lacks := func(table *tomlfile.Table) bool { return !slices.ContainsFunc(need.keys, table.Has) }
		if i := slices.IndexFunc(r.devices, lacks); i >= 0 && lacks(r.ssh) {
			r.devices[i].Errorf(need.keys[0], "%s in [ssh] for all devices, or here", need.fix)
		}
	}
}
