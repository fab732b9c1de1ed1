package config

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"time"
	"unicode"

	"tpcd/internal/file/textfile"
	"tpcd/internal/file/tomlfile"
	"tpcd/internal/layout"
)

type field = tomlfile.Field

// Load reads and checks a configuration. If the file can be read, the error is
// a *tomlfile.Error with every mistake.
func Load(path string) (*Config, error) {
	data, err := textfile.Read(path, tomlfile.MaxBytes)
	if err != nil {
		return nil, err
	}
	return Parse(path, data)
}

// Parse is Load for the bytes of a file at path.
func Parse(path string, data []byte) (*Config, error) {
	absolute, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	doc, err := tomlfile.Parse(path, data, map[string]int{"device": layout.MaxAPs})
	if err != nil {
		return nil, err
	}
	if root := doc.Root; root.Has("area") && !root.Has("layout") {
		root.Errorf("area", `this looks like a layout, not the daemon's configuration; "tpcd init" writes one to start from`)
		return nil, doc.Err()
	}
	r := newReader(absolute)
	doc.Root.Read(r.topFields()...)
	// An error among the top keys could be a misspelt socket or state_dir.
	socketKnown := r.config.Socket != "" || doc.Err() == nil
	r.search.Read(r.searchFields()...)
	r.ssh.Read(r.sshFields()...)
	checkPassphrase(r.ssh, r.shared.Credentials)

	c := r.config
	c.Search.Seed = uint64(r.seed)
	c.Socket = cmp.Or(c.Socket, filepath.Join(c.StateDir, "tpcd.sock"))
	for _, table := range r.windows {
		c.Windows = append(c.Windows, readWindow(table))
	}
	c.Devices = r.readDevices()
	switch err := doc.Err(); {
	case err == nil:
		return c, nil
	case socketKnown:
		return nil, &ErrorWithSocket{err, c.Socket}
	default:
		return nil, err
	}
}

// ErrorWithSocket is the error of a configuration that still tells where its
// daemon listens, which may be running with an earlier version of the file.
type ErrorWithSocket struct {
	error
	Socket string
}

func (e *ErrorWithSocket) Unwrap() error { return e.error }

// reader holds a configuration while its keys are read.
type reader struct {
	config *Config
	seed   int64
	shared Device // what a device has unless it says otherwise

	search, ssh      *tomlfile.Table
	windows, devices []*tomlfile.Table
}

// newReader starts from the defaults.
func newReader(path string) *reader {
	dir := filepath.Dir(path)
	return &reader{
		config: &Config{
			Path:            path,
			StateDir:        filepath.Join(dir, "state"),
			Mode:            ModeObserve,
			PollInterval:    time.Minute,
			FailureGrace:    2 * time.Minute,
			Parallel:        32,
			HistoryLimit:    500,
			Interruptions:   InterruptOutsideCriticalZones,
			MaxCoverageLoss: 0.005,
			LogLevel:        "info",
			LogFormat:       "text",
			Listen:          "127.0.0.1:9788",
			Search:          Search{Effort: 1, TimeLimit: 2 * time.Minute, MarginDB: DefaultMarginDB},
			SSH:             SSH{KnownHosts: filepath.Join(dir, "known_hosts"), Timeout: 10 * time.Second},
		},
		seed:   DefaultSeed,
		shared: Device{Radio: 1, AllowOff: true, RestartTime: DefaultRestartTime},
	}
}

func (r *reader) topFields() []field {
	c := r.config
	return []field{
		{Key: "layout", Value: &c.Layout, Clean: r.path, Required: true},
		{Key: "state_dir", Value: &c.StateDir, Clean: r.path},
		{Key: "socket", Value: &c.Socket, Clean: r.path},
		{Key: "mode", Value: (*string)(&c.Mode), Clean: tomlfile.OneOf(string(ModeObserve), string(ModeApprove), string(ModeAuto))},
		{Key: "poll_interval", Value: &c.PollInterval, Check: duration},
		{Key: "failure_grace", Value: &c.FailureGrace, Check: duration},
		{Key: "restart_time", Value: &r.shared.RestartTime, Check: CheckRestartTime},
		{Key: "interruptions", Value: (*string)(&c.Interruptions), Clean: tomlfile.OneOf(
			string(InterruptOutsideCriticalZones), string(InterruptNowhere), string(InterruptAnywhere))},
		{Key: "max_coverage_loss", Value: &c.MaxCoverageLoss, Check: share},
		{Key: "parallel", Value: &c.Parallel, Check: tomlfile.Between(1, 1000, "")},
		{Key: "history_limit", Value: &c.HistoryLimit, Check: tomlfile.Between(2, 100_000, "")},
		{Key: "log_level", Value: &c.LogLevel, Clean: tomlfile.OneOf("debug", "info", "warn", "error")},
		{Key: "log_format", Value: &c.LogFormat, Clean: tomlfile.OneOf("text", "json")},
		{Key: "profile", Value: &r.shared.Profile, Clean: r.path},
		{Key: "listen", Value: &c.Listen, Clean: listenAddress},
		{Key: "web_config_file", Value: &c.WebConfigFile, Clean: r.path},
		{Key: "operators", Value: &c.Operators, Clean: tomlfile.NonEmptyName},
		{Key: "allowed_hosts", Value: &c.AllowedHosts, Clean: allowedHost},
		{Key: "search", Value: &r.search},
		{Key: "maintenance_window", Value: &r.windows},
		{Key: "ssh", Value: &r.ssh},
		{Key: "device", Value: &r.devices},
	}
}

func (r *reader) searchFields() []field {
	s := &r.config.Search
	return []field{
		{Key: "seed", Value: &r.seed, Check: tomlfile.Between(0, math.MaxInt64, "")},
		{Key: "effort", Value: &s.Effort, Check: tomlfile.Between(0.001, 1000, "")},
		{Key: "time_limit", Value: &s.TimeLimit, Check: duration},
		{Key: "margin_db", Value: &s.MarginDB, Check: tomlfile.Between(0, 100, "dB")},
	}
}

func (r *reader) sshFields() []field {
	return append(r.credentialFields(&r.shared.Credentials),
		field{Key: "known_hosts", Value: &r.config.SSH.KnownHosts, Clean: r.path},
		field{Key: "shared_host_keys", Value: &r.config.SSH.SharedHostKeys},
		field{Key: "timeout", Value: &r.config.SSH.Timeout, Check: duration},
	)
}

func duration(seconds float64) error {
	if seconds < 0.01 || seconds > 7*24*3600 {
		return errors.New(`must be between "10ms" and "168h"`)
	}
	return nil
}

// CheckRestartTime says what is wrong with a restart time of so many seconds.
func CheckRestartTime(seconds float64) error {
	if seconds < 0 || seconds > 3600 {
		return errors.New(`must be between "0s" and "1h"`)
	}
	return nil
}

func share(value float64) error {
	if value < 0 || value > 1 {
		return errors.New("must be a share between 0 and 1; write 0.005 for 0.5%")
	}
	return nil
}

// credentialsVariable names the folder in which systemd hands over secrets.
const credentialsVariable = "CREDENTIALS_DIRECTORY"

// credentialsDir is systemd's folder or, for a command run by hand, the one that
// systemd copies from. Without either the variable stays, for readSecret to explain.
func (r *reader) credentialsDir() string {
	if dir := os.Getenv(credentialsVariable); dir != "" {
		return dir
	}
	beside := filepath.Join(filepath.Dir(r.config.Path), "credentials")
	// The dot makes it fail for a folder that this user may not enter.
	if _, err := os.Stat(beside + "/."); err == nil {
		return beside
	}
	return "$" + credentialsVariable
}

// path makes a path absolute.
func (r *reader) path(written string) (string, error) {
	path := strings.TrimSpace(written)
	for _, prefix := range []string{"$" + credentialsVariable + "/", "${" + credentialsVariable + "}/"} {
		if name, ok := strings.CutPrefix(path, prefix); ok {
			return filepath.Join(r.credentialsDir(), name), nil
		}
	}
	switch {
	case path == "":
		return "", errors.New("must not be empty; name a file, or leave the key out")
	case strings.ContainsFunc(path, unicode.IsControl):
		return "", errors.New("must not hold control characters; separate folders with /")
	case path[0] == '$' || strings.HasPrefix(path, "~/"):
		return "", fmt.Errorf("only $%s/ is expanded; write the path in full", credentialsVariable)
	case filepath.IsAbs(path):
		return filepath.Clean(path), nil
	}
	return filepath.Join(filepath.Dir(r.config.Path), path), nil
}
