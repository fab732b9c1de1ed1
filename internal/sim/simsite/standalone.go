package simsite

import (
	"context"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"tpcd/internal/apcontrol/fleet"
	"tpcd/internal/config"
	"tpcd/internal/layout"
	"tpcd/internal/sim/apsim"
)

// ParseFaults reads pairs such as "ap-2=refuse" for Options.Faults.
func ParseFaults(pairs []string) (map[string]apsim.Fault, error) {
	faults := map[string]apsim.Fault{}
	for _, pair := range pairs {
		equals := strings.LastIndex(pair, "=")
		fault, known := apsim.ParseFault(pair[equals+1:])
		if equals < 1 || !known {
			return nil, fmt.Errorf("%q is not AP=FAULT with one of: %s", pair, apsim.FaultNames())
		}
		faults[pair[:equals]] = fault
	}
	return faults, nil
}

// ParsePairs reads pairs such as "ap-1+ap-2" for Options.Pairs.
func ParsePairs(texts []string) ([][2]string, error) {
	var pairs [][2]string
	for _, text := range texts {
		first, second, _ := strings.Cut(text, "+")
		if first == "" || second == "" {
			return nil, fmt.Errorf("%q is not two names with + between them, such as ap-1+ap-2", text)
		}
		pairs = append(pairs, [2]string{first, second})
	}
	return pairs, nil
}

// Validate finds values that no device has.
func (o *Options) Validate() error {
	if err := config.CheckRestartTime(o.Sim.RestartTime.Seconds()); err != nil {
		return fmt.Errorf("the restart time %w", err)
	}
	if s := o.Sim.Sessions; s != apsim.SessionsGoOn && s != apsim.SessionsStall && s != apsim.SessionsDrop {
		return fmt.Errorf("sessions can %q or %q during a restart, not %q", apsim.SessionsStall, apsim.SessionsDrop, s)
	}
	if c := o.Channel; c < 0 || c > 14 && c < 36 || c > 177 {
		return fmt.Errorf("%d is not a channel at 2.4 or 5 GHz", c)
	}
	return nil
}

// Follow calls Sync whenever the layout file changes, until ctx ends.
func (s *Site) Follow(ctx context.Context, warn func(error)) {
	path := s.options.LayoutPath
	layout.Watch(ctx, path, layout.WatchOptions{}, func(version layout.Version) {
		if version.Err != nil {
			warn(version.Err)
			return
		}
		l, err := layout.Parse(path, version.Data)
		// The watch starts with the file as it is, which must not bring back a deleted known_hosts.
		if err == nil && !s.follows(l) {
			err = s.Sync(l)
		}
		if err != nil {
			warn(err)
		}
	})
}

func (s *Site) follows(l *layout.Layout) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return layout.Compare(s.synced, l).Empty()
}

// PrintGuide lists the APs, of which there must be one, and says how to reach them.
func (s *Site) PrintGuide(w io.Writer) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "AP\tADDRESS\tSETTING")
	for _, name := range s.names {
		ap, number := s.radios[name].device, s.radios[name].number
		setting := ap.Radio(number).String()
		if number > 1 {
			setting += fmt.Sprintf(", radio %d", number)
		}
		if fault := ap.Fault(); fault != apsim.Healthy {
			setting += ", fault " + string(fault)
		}
		fmt.Fprintf(table, "%s\t%s\t%s\n", name, ap.Address(), setting)
	}
	knownHosts := s.KnownHostsPath
	if strings.Contains(knownHosts, " ") {
		knownHosts = `"` + knownHosts + `"` // ssh splits the option's value
	}
	fmt.Fprintf(table, `
Control them:
  tpcd run --config %s
Log in to %s, with the password in %s:
  ssh -p %d -o %s %s@127.0.0.1
Press Ctrl-C to stop.
`, fleet.ShellWord(s.ConfigPath), s.names[0], s.PasswordPath, s.radios[s.names[0]].device.Port(), fleet.ShellWord("UserKnownHostsFile="+knownHosts), User)
	return table.Flush()
}
