package config

import (
	"reflect"
	"testing"
	"time"

	"tpcd/internal/file/tomlfile/tomltest"
)

// The files in testdata/released are never edited: sites have files like them.
// v1.toml gives every key another value than its default.
func TestReleasedConfigurationsKeepTheirValues(t *testing.T) {
	got := mustParse(t, tomltest.Read(t, "testdata/released/v1.toml"))
	if len(got.Windows) != 1 || got.Windows[0].Location.String() != "Europe/Brussels" {
		t.Fatalf("got the windows %+v", got.Windows)
	}
	const dir = "/etc/tpcd/"
	want := &Config{
		Path: dir + "tpcd.toml", Layout: dir + "layout.toml", StateDir: "/var/lib/tpcd", Socket: "/run/tpcd/control.sock",
		Mode: ModeApprove, PollInterval: 30 * time.Second, FailureGrace: 90 * time.Second, Parallel: 8, HistoryLimit: 200,
		Interruptions: InterruptOutsideCriticalZones, MaxCoverageLoss: 0.005,
		LogLevel: "debug", LogFormat: "json", Listen: "127.0.0.1:9799", WebConfigFile: dir + "web.yml",
		Operators: []string{"alice"}, AllowedHosts: []string{"tpcd.example.com"},
		Search: Search{Seed: 7, Effort: 1.5, TimeLimit: 45 * time.Second, MarginDB: 0.5},
		SSH:    SSH{KnownHosts: dir + "host_keys", Timeout: 5 * time.Second},
		Windows: Windows{
			{Days: []time.Weekday{time.Saturday, time.Sunday}, Start: 22 * time.Hour, End: 4 * time.Hour, Location: got.Windows[0].Location},
		},
		Devices: []Device{
			{
				Name: "ap-1", Address: "192.0.2.11:22", Radio: 2, Profile: dir + "ap-1.toml",
				MaxPowerDBm: new(17.0), AllowIPCF: true, LegacyAlgorithms: true, RestartTime: DefaultRestartTime,
				Credentials: Credentials{User: "service", PasswordFile: dir + "ap-1.password", KeyFile: dir + "ap-1.key", KeyPassphraseFile: dir + "ap-1.passphrase"},
			},
			{
				Name: "ap-2", Address: "192.0.2.12:2222", Radio: 1, Profile: dir + "profile.toml", AllowOff: true, RestartTime: DefaultRestartTime,
				Credentials: Credentials{User: "admin", PasswordFile: dir + "password", KeyFile: dir + "id_ecdsa", KeyPassphraseFile: dir + "passphrase"},
			},
		},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}
