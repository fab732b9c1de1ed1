package simsite

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/BurntSushi/toml"
	"golang.org/x/crypto/ssh/knownhosts"
)

func (s *Site) configText() string {
	o := &s.options
	layoutPath := o.LayoutPath
	if inside, err := filepath.Rel(s.folder.path, layoutPath); err == nil && filepath.IsLocal(inside) {
		layoutPath = inside
	}
	var b strings.Builder
	fmt.Fprintf(&b, `# Written by tpcd for its simulated APs. The intervals are too short for real ones.
layout = %s
state_dir = "state"
listen = %s
mode = %q
poll_interval = %q
failure_grace = %q
restart_time = %q

[ssh]
user = %q
password_file = %q
known_hosts = %q
timeout = %q
`, quote(layoutPath), quote(o.Listen), o.Mode, o.PollInterval, o.FailureGrace, o.Sim.RestartTime, User, passwordFile, knownHostsFile, o.Timeout)
	for _, name := range s.names {
		r := s.radios[name]
		fmt.Fprintf(&b, "\n[[device]]\nname = %s\naddress = %q\n", quote(name), r.device.Address())
		if r.number > 1 {
			fmt.Fprintf(&b, "radio = %d\n", r.number)
		}
	}
	return b.String()
}

// quote returns a TOML string; Go's own quoting has escapes that TOML lacks.
func quote(text string) []byte {
	quoted, _ := toml.Marshal(text) // cannot fail for a string
	return quoted
}

func (s *Site) knownHostsText() string {
	var b strings.Builder
	for _, name := range s.names {
		ap := s.radios[name].device
		b.WriteString(knownhosts.Line([]string{ap.Address()}, ap.HostKey()) + "\n")
	}
	return b.String()
}
