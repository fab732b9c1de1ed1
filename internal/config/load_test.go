package config

import (
	"errors"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"tpcd/internal/file/tomlfile"
	"tpcd/internal/file/tomlfile/tomltest"
)

const least = "layout = \"layout.toml\"\n"

func mustParse(t *testing.T, text string) *Config {
	t.Helper()
	c, err := Parse("/etc/tpcd/tpcd.toml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestEachRuleNamesItsLineAndCause(t *testing.T) {
	tomltest.Examples(t, "testdata/bad", func(t *testing.T, text string) []tomlfile.Problem {
		_, err := Parse("tpcd.toml", []byte(text))
		if err != nil && strings.Contains(err.Error(), "hunter2") {
			t.Errorf("the message repeats a password: %v", err)
		}
		return tomltest.Mistakes(t, err)
	})
}

func TestKeysReachTheirFields(t *testing.T) {
	got := mustParse(t, `
layout = "../floors/hall.toml"
state_dir = "/var/lib/tpcd"
mode = "Approve"
poll_interval = "200ms"
failure_grace = "1h30m"
interruptions = "nowhere"
max_coverage_loss = 0.02
parallel = 4
history_limit = 10
log_level = "debug"
log_format = "json"
listen = ":0"
web_config_file = "web.yml"
operators = ["Zoë"]
allowed_hosts = ["Tpcd.Example.com"]
search = {seed = 9007199254740993, effort = 2, time_limit = "5s", margin_db = 0}
ssh = {known_hosts = "keys", timeout = "3s"}`)
	want := &Config{
		Path: "/etc/tpcd/tpcd.toml", Layout: "/etc/floors/hall.toml", StateDir: "/var/lib/tpcd", Socket: "/var/lib/tpcd/tpcd.sock",
		Mode: ModeApprove, PollInterval: 200 * time.Millisecond, FailureGrace: 90 * time.Minute, Parallel: 4, HistoryLimit: 10,
		Interruptions: InterruptNowhere, MaxCoverageLoss: 0.02,
		LogLevel: "debug", LogFormat: "json", Listen: ":0", WebConfigFile: "/etc/tpcd/web.yml",
		Operators: []string{"Zoë"}, AllowedHosts: []string{"tpcd.example.com"},
		Search: Search{Seed: 9007199254740993, Effort: 2, TimeLimit: 5 * time.Second},
		SSH:    SSH{KnownHosts: "/etc/tpcd/keys", Timeout: 3 * time.Second},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

func TestDevicesGetTheirEffectiveValues(t *testing.T) {
	c := mustParse(t, least+`
profile = "site.toml"
restart_time = "3s"
ssh = {user = "admin", key_file = "key", key_passphrase_file = "phrase"}
device = [
  {name = "plain", address = "192.0.2.11"},
  {name = "other radio", address = "192.0.2.11", radio = 2, user = "service", max_power_dbm = 0, restart_time = "20s"},
  {name = "old", address = "2001:DB8::1", password_file = "old", profile = "old.toml", allow_off = false, allow_ipcf = true, legacy_algorithms = true},
  {name = "named", address = "AP-4.example.com:2222", restart_time = "0s"},
]`)
	shared := Credentials{User: "admin", KeyFile: "/etc/tpcd/key", KeyPassphraseFile: "/etc/tpcd/phrase"}
	service := shared
	service.User = "service"
	const profile = "/etc/tpcd/site.toml"
	for _, want := range []Device{
		{Name: "plain", Address: "192.0.2.11:22", Radio: 1, Credentials: shared, Profile: profile, AllowOff: true, RestartTime: 20 * time.Second},
		{Name: "other radio", Address: "192.0.2.11:22", Radio: 2, Credentials: service, Profile: profile, AllowOff: true, MaxPowerDBm: new(0.0), RestartTime: 20 * time.Second},
		{Name: "old", Address: "[2001:db8::1]:22", Radio: 1, Credentials: Credentials{User: "admin", PasswordFile: "/etc/tpcd/old"},
			Profile: "/etc/tpcd/old.toml", AllowIPCF: true, LegacyAlgorithms: true, RestartTime: 3 * time.Second},
		{Name: "named", Address: "ap-4.example.com:2222", Radio: 1, Credentials: shared, Profile: profile, AllowOff: true},
	} {
		if got, _ := c.Device(want.Name); !reflect.DeepEqual(got, want) {
			t.Errorf("got  %+v\nwant %+v", got, want)
		}
	}
}

// tables maps each header to the fields below it.
func tables() map[string][]field {
	r := newReader("/")
	return map[string][]field{
		"": r.topFields(), "[ssh]": r.sshFields(), "[search]": r.searchFields(),
		"[[device]]": r.deviceFields(new(Device), new(float64)), "[[maintenance_window]]": new(Window).fields(),
	}
}

func TestManualHasEveryKeyWithItsDefault(t *testing.T) {
	page := tomltest.Read(t, "../../docs/configuration.md")
	for header, fields := range tables() {
		heading, without := "Top level", least
		if header != "" {
			heading, without = "`"+header+"`", least+header+"\n"
		}
		if header == "[[device]]" {
			without += "name = 'a'\naddress = 'a'\nuser = 'a'\nkey_file = 'a'\n"
		}
		tomltest.CheckDocumented(t, page, heading, fields)
		for key, cell := range tomltest.Documented(page, heading) {
			if cell[0] == '`' && !reflect.DeepEqual(mustParse(t, without+key+" = "+strings.Trim(cell, "`")), mustParse(t, without)) {
				t.Errorf("%s is not the default of %s", cell, key)
			}
		}
	}
}

func TestExampleHasEveryKeyWithItsDefault(t *testing.T) {
	example := tomltest.Read(t, "../../deploy/tpcd.toml")
	full := tomltest.Uncomment(example)
	mustParse(t, full)
	for header, fields := range tables() {
		_, section, _ := strings.Cut("\n\n"+full, "\n"+header+"\n")
		section, _, _ = strings.Cut(section, "\n[")
		for _, key := range tomlfile.Keys(fields) {
			isSection := header == "" && strings.Contains(full, "["+key+"]")
			if !isSection && !strings.Contains("\n"+section, "\n"+key+" = ") {
				t.Errorf("the example lacks %s %s", header, key)
			}
		}
	}

	defaults, _, _ := strings.Cut(full, "[[maintenance_window]]")
	lines := slices.DeleteFunc(strings.Split(defaults, "\n"), regexp.MustCompile(`# example`).MatchString)
	if got, want := mustParse(t, strings.Join(lines, "\n")), mustParse(t, least); !reflect.DeepEqual(got, want) {
		t.Errorf("the example shows %+v\nthe defaults are  %+v", got, want)
	}
	if c := mustParse(t, example); c.Mode != ModeObserve || len(c.Devices) > 0 {
		t.Error("as it is installed, the example must contact nothing")
	}
}

func FuzzParse(f *testing.F) {
	f.Add(tomltest.Uncomment(tomltest.Read(f, "../../deploy/tpcd.toml")))
	f.Fuzz(func(t *testing.T, text string) {
		c, err := Parse("tpcd.toml", []byte(text))
		if err != nil {
			tomltest.Mistakes(t, err)
			return
		}
		if !c.Windows.Open(c.Windows.NextOpen(time.Unix(1.8e9, 0))) {
			t.Error("the windows never open")
		}
		for _, d := range c.Devices {
			if again, err := deviceAddress(d.Address); err != nil || again != d.Address || d.User == "" || d.PasswordFile+d.KeyFile == "" {
				t.Errorf("cannot log in to %+v", d)
			}
		}
	})
}

func TestAnErrorTellsTheSocketUnlessThatMayBeMisspelt(t *testing.T) {
	for text, want := range map[string]string{
		"socket = \"/run/a.sock\"\nmode = \"aprove\"": "/run/a.sock",
		"[ssh]\nusr = \"admin\"":                      "/etc/tpcd/state/tpcd.sock",
		"sockett = \"/run/a.sock\"":                   "",
		"state_dir = 1":                               "",
		"socket = ":                                   "",
	} {
		_, err := Parse("/etc/tpcd/tpcd.toml", []byte(least+text))
		var got string
		if known, ok := errors.AsType[*ErrorWithSocket](err); ok {
			got = known.Socket
		}
		if err == nil || got != want {
			t.Errorf("%q: got the socket %q with %v, want %q", text, got, err, want)
		}
	}
}
