package fleet

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"tpcd/internal/apcontrol"
	"tpcd/internal/config"
	"tpcd/internal/wlan"
)

// Outcome names a device, and says what went wrong with it if anything did.
type Outcome struct {
	Name    string     `json:"name"`
	Address string     `json:"address"`
	Fault   wlan.Fault `json:"fault,omitempty"`
	Error   string     `json:"error,omitempty"`
}

// Failure returns the error's text, or "" if all went well.
func (o Outcome) Failure() string { return o.Error }

func outcome(device config.Device, err error) Outcome {
	o := Outcome{Name: device.Name, Address: device.Address}
	if err != nil {
		o.Fault, o.Error = wlan.FaultOf(err), err.Error()
	}
	return o
}

// Probe is what one device told about itself.
type Probe struct {
	Outcome
	Radio     int                  `json:"radio"`
	Model     string               `json:"model,omitempty"`
	Firmware  string               `json:"firmware,omitempty"`
	Reading   *wlan.Reading        `json:"setting"` // nil if it could not be read
	ReadOnly  bool                 `json:"read_only"`
	Commands  []apcontrol.Exchange `json:"commands"`
	Notes     []string             `json:"notes"`
	WriteTest *WriteTest           `json:"write_test,omitempty"`

	Transcript string `json:"-"`

	silence time.Duration // of the device, after a change
}

// ProbeOptions asks for more than reading.
type ProbeOptions struct {
	Transcript bool
	TestWrite  bool // see WriteTest

	// Announce is told for how long the write test should silence a device, and can
	// stop the test with an error. It may be nil.
	Announce func(name string, silence time.Duration) error
}

// Probe examines the named devices, or all. It fails only for a wrong name;
// each device's own failure is in its result.
func (f *Fleet) Probe(ctx context.Context, names []string, options ProbeOptions) ([]Probe, error) {
	return forEach(f.inventory.Load(), names, func(device config.Device) Probe { return f.probe(ctx, device, options) })
}

// forEach works on several devices at a time, and returns the results in order.
func forEach[T any](s *inventory, names []string, work func(config.Device) T) ([]T, error) {
	devices, err := s.choose(names)
	if err != nil {
		return nil, err
	}
	results := make([]T, len(devices))
	var group errgroup.Group
	group.SetLimit(max(s.config.Parallel, 1))
	for i, device := range devices {
		group.Go(func() error {
			results[i] = work(device)
			return nil
		})
	}
	return results, group.Wait()
}

func (f *Fleet) probe(ctx context.Context, device config.Device, options ProbeOptions) Probe {
	p := Probe{Radio: device.Radio, Commands: []apcontrol.Exchange{}, Notes: []string{}}
	inventory := f.inventory.Load()
	var transcript *apcontrol.Transcript
	if options.Transcript {
		transcript = new(apcontrol.Transcript)
	}
	inSession := func(ctx context.Context, work func(*apcontrol.Session) error) error {
		return f.inSession(ctx, inventory, device, transcript, func(s *apcontrol.Session) error {
			err := work(s)
			for _, exchange := range s.Exchanges() {
				if !slices.Contains(p.Commands, exchange) {
					p.Commands = append(p.Commands, exchange)
				}
			}
			return err
		})
	}
	err := inSession(ctx, func(s *apcontrol.Session) error { return p.examine(ctx, s, inventory, device) })
	if err == nil && options.TestWrite {
		tester := writeTester{device: device, inSession: inSession, silence: p.silence}
		p.WriteTest, err = tester.run(ctx, p.Reading.PowerDBm, func() error {
			if options.Announce == nil || p.ReadOnly || p.Reading.IPCF && !device.AllowIPCF { // nothing will be sent
				return nil
			}
			return options.Announce(device.Name, p.silence)
		})
	}
	p.Outcome = outcome(device, err)
	if transcript != nil {
		p.Transcript = transcript.String()
	}
	return p
}

func (p *Probe) examine(ctx context.Context, s *apcontrol.Session, inventory *inventory, device config.Device) (err error) {
	note := func(applies bool, format string, args ...any) {
		if applies {
			p.Notes = append(p.Notes, fmt.Sprintf(format, args...))
		}
	}
	p.ReadOnly = s.ReadOnly()
	note(p.ReadOnly, "the account is read-only, which is enough only for the observe mode")

	if p.Model, p.Firmware, err = s.Versions(ctx); err != nil && !errors.Is(err, wlan.Refused) {
		return err
	}
	note(p.Model == "" || p.Firmware == "", "the profile did not find model and firmware; control does not need them")

	r, err := s.Read(ctx, device.Radio)
	if err != nil {
		return err
	}
	p.Reading, p.silence = &r.Reading, device.RestartTime
	for _, radio := range []wlan.Reading{r.Reading, r.Other} {
		if radio.On {
			p.silence = max(p.silence, radio.Silence(device.RestartTime, 0))
		}
	}
	note(!r.BlockListed, "radio %d is not listed and counts as off: it is at its defaults, or the device has no such radio", device.Radio)
	note(r.BlockListed && !r.PowerListed, "no power is listed, so the default of %g dBm is assumed", r.PowerDBm)
	note(r.BlockListed && !r.StateListed, "neither on nor off is listed, so the radio counts as off")
	note(r.IPCF && !device.AllowIPCF, "the device lists %q, so it counts as running iPCF or iPRP, and is left alone unless allow_ipcf = true", r.RealTimeLine)
	if limit := device.MaxPowerDBm; limit != nil {
		note(r.On && r.PowerDBm > *limit, "the radio sends above max_power_dbm = %g", *limit)
	}
	split := inventory.splitDevice(device)
	note(split != "", "%s", split)
	note(r.OtherOn && len(inventory.radios[device.Host()]) == 1 && split == "",
		"the device's other radio is on; tpcd does not manage it, but each change interrupts its clients too")
	if silence := r.Silence(device.RestartTime, 0); silence > device.RestartTime {
		note(r.Channel == 0, "no channel is listed, so it may be a DFS channel, and tpcd assumes that a change interrupts the radio for %s", silence)
		note(r.Channel != 0, "channel %d needs a radar check, so tpcd assumes that a change interrupts the radio for %s", r.Channel, silence)
	}
	return nil
}
