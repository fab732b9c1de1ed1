package fleet

import (
	"context"
	"slices"

	"tpcd/internal/apcontrol"
	"tpcd/internal/config"
	"tpcd/internal/wlan"
)

// Write changes radios of one device in one session, if the configuration allows
// all the changes, and returns what it reads back for each. With an error, the
// readings hold only for wlan.Ignored. See also wlan.ErrInterrupted and ErrUntouched.
func (f *Fleet) Write(ctx context.Context, writes ...wlan.Write) ([]wlan.Reading, error) {
	readings := make([]wlan.Reading, len(writes))
	inventory := f.inventory.Load()
	devices, changes, err := inventory.changes(writes)
	if err != nil || len(writes) == 0 {
		return readings, wlan.Mark(err, wlan.ErrUntouched)
	}
	for _, device := range devices[1:] { // inSession does this for the first
		if err := f.admit(inventory, device); err != nil {
			return readings, wlan.Mark(describe(device, err), wlan.ErrUntouched)
		}
	}
	began := false
	err = f.inSession(ctx, inventory, devices[0], nil, func(s *apcontrol.Session) (err error) {
		began = true
		readings, err = s.Write(ctx, changes...)
		return err
	})
	if !began {
		err = wlan.Mark(err, wlan.ErrUntouched)
	}
	return readings, err
}

func (s *inventory) changes(writes []wlan.Write) (devices []config.Device, changes []apcontrol.Change, err error) {
	for _, w := range writes {
		device, err := s.device(w.Name)
		if err != nil {
			return nil, nil, err
		}
		if slices.ContainsFunc(devices, func(d config.Device) bool { return d.Host() != device.Host() || d.Radio == device.Radio }) {
			return nil, nil, describe(device, wlan.Misconfigured.Errorf("not written together with %s, since it is not another radio of that device", devices[0].Name))
		}
		if err := allow(device, w); err != nil {
			return nil, nil, describe(device, err)
		}
		devices = append(devices, device)
		changes = append(changes, apcontrol.Change{
			Radio: device.Radio, On: w.On, PowerDBm: w.PowerDBm, KeepPower: !w.On && !w.Restore, OrHighest: w.OrHighest,
			AllowIPCF: device.AllowIPCF,
		})
	}
	return devices, changes, nil
}

func allow(device config.Device, w wlan.Write) error {
	switch limit := device.MaxPowerDBm; {
	case w.Restore:
	case !w.On && !device.AllowOff:
		return wlan.Forbidden.Errorf("not switched off, because allow_off = false")
	case w.On && limit != nil && w.PowerDBm > *limit+1e-9:
		return wlan.Forbidden.Errorf("not set to %g dBm, because max_power_dbm = %g", w.PowerDBm, *limit)
	}
	return nil
}
