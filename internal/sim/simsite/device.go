package simsite

import (
	"cmp"
	"crypto/ed25519"
	"crypto/sha256"
	"fmt"
	"regexp"
	"slices"

	"golang.org/x/crypto/ssh"

	"tpcd/internal/layout"
	"tpcd/internal/sim/apsim"
)

// quietChannels need no radar check.
var quietChannels = map[layout.Band]int{"": 36, layout.Band2GHz: 1, layout.Band5GHz: 36, layout.Band6GHz: 5}

// radio is where an AP of the layout is.
type radio struct {
	device *apsim.AP
	number int
}

// check finds options that name no AP of the layout, or one twice.
func (o *Options) check(l *layout.Layout) error {
	var names []string
	for _, pair := range o.Pairs {
		for _, name := range pair {
			if slices.Contains(names, name) {
				return fmt.Errorf("%q can be only one radio of one device", name)
			}
			names = append(names, name)
		}
	}
	for name := range o.Faults {
		names = append(names, name)
	}
	for _, name := range names {
		if findAP(l, name) < 0 {
			return errNoSuchAP(name)
		}
	}
	return nil
}

func findAP(l *layout.Layout, name string) int {
	return slices.IndexFunc(l.APs, func(ap layout.AP) bool { return ap.Name == name })
}

// radiosWith returns the APs that are the radios of the named one's device, in order.
func (o *Options) radiosWith(name string) []string {
	for _, pair := range o.Pairs {
		if slices.Contains(pair[:], name) {
			return pair[:]
		}
	}
	return []string{name}
}

// pair makes a new AP one device with another new one that is in the same place
// and on another band.
func (s *Site) pair(l *layout.Layout, ap layout.AP) {
	single := func(name string) bool { return s.radios[name].device == nil && len(s.options.radiosWith(name)) == 1 }
	for _, other := range l.APs {
		if other.Band != ap.Band && other.Position() == ap.Position() && single(ap.Name) && single(other.Name) {
			s.options.Pairs = append(slices.Clip(s.options.Pairs), [2]string{ap.Name, other.Name})
		}
	}
}

var plainSystemName = regexp.MustCompile(`^[A-Za-z0-9][\w .-]*$`)

// startDevice starts the device with these APs as its radios. It is named after the first.
func (s *Site) startDevice(l *layout.Layout, names []string) error {
	memory := &s.folder.memory
	seed := sha256.Sum256([]byte(memory.HostKeySeed + names[0]))
	hostKey, err := ssh.NewSignerFromKey(ed25519.NewKeyFromSeed(seed[:]))
	if err != nil {
		return err
	}
	o, index, fault := s.options.Sim, findAP(l, names[0]), apsim.Healthy
	o.Radios = nil
	for _, name := range names {
		o.Radios = append(o.Radios, s.recall(l.APs[findAP(l, name)]))
		fault = cmp.Or(fault, s.options.Faults[name])
	}
	o.Port, o.User, o.Password, o.HostKeys = memory.APs[names[0]].Port, User, memory.Password, []ssh.Signer{hostKey}
	o.SystemName = plainSystemName.FindString(names[0])
	o.Dialect = cmp.Or(o.Dialect, apsim.Dialect(index%(int(apsim.BareOnly)+1)))
	o.Pager = cmp.Or(o.Pager, apsim.Pager(index%int(apsim.NoPager)))
	device, err := apsim.Start(o)
	if err != nil && o.Port != 0 { // another program has taken it
		o.Port = 0
		device, err = apsim.Start(o)
	}
	if err != nil {
		return err
	}
	device.SetFault(fault)
	if hook := s.options.OnChange; hook != nil {
		device.OnChange(func(number int, now apsim.Radio) { hook(names[number-1], now) })
	}
	if hook := s.options.OnSending; hook != nil {
		device.OnSending(func(number int, sending bool) { hook(names[number-1], sending) })
	}
	for i, name := range names {
		s.radios[name] = radio{device, i + 1}
	}
	return nil
}

// recall returns the state in which an AP starts.
func (s *Site) recall(ap layout.AP) apsim.Radio {
	last, known := s.folder.memory.APs[ap.Name]
	if !known {
		last.Radio = apsim.Radio{On: ap.State != layout.StateOff, PowerDBm: ap.MaxPowerDBm}
		last.MinPowerDBm, last.MaxPowerDBm = ap.MinPowerDBm, ap.MaxPowerDBm
		s.folder.memory.APs[ap.Name] = last
	}
	last.Radio.Channel = cmp.Or(s.options.Channel, ap.Channel, quietChannels[ap.Band])
	last.Radio.SixGHz = ap.Band == layout.Band6GHz && s.options.Channel == 0
	return last.Radio
}

// widenRange never narrows it, or an AP would refuse to return to a power that it had.
func (s *Site) widenRange(ap layout.AP) {
	remembered := s.folder.memory.APs
	m := remembered[ap.Name]
	m.MinPowerDBm, m.MaxPowerDBm = min(m.MinPowerDBm, ap.MinPowerDBm), max(m.MaxPowerDBm, ap.MaxPowerDBm)
	remembered[ap.Name] = m
	for _, name := range s.options.radiosWith(ap.Name) { // a device has one range
		m.MinPowerDBm, m.MaxPowerDBm = min(m.MinPowerDBm, remembered[name].MinPowerDBm), max(m.MaxPowerDBm, remembered[name].MaxPowerDBm)
	}
	s.radios[ap.Name].device.SetPowerRange(m.MinPowerDBm, m.MaxPowerDBm)
}
