package fleet

import (
	"context"
	"errors"
	"fmt"
	"time"

	"tpcd/internal/apcontrol"
	"tpcd/internal/config"
	"tpcd/internal/wlan"
)

// WriteTest is the result of changing a radio's power by one step and putting
// it back. The test never switches a radio on or off, and it lowers only if it
// may not raise or the device does not follow.
type WriteTest struct {
	PowerDBm float64 `json:"power_dbm"` // the last one tried
	Passed   bool    `json:"passed"`
	Restored bool    `json:"restored"`
}

const (
	testStepDB      = 1
	restoreAttempts = 3
	restorePause    = time.Second
)

type visitor func(context.Context, func(*apcontrol.Session) error) error

func testWrite(ctx context.Context, device config.Device, original wlan.Reading, visit visitor) (*WriteTest, error) {
	var powersDBm []float64
	for _, powerDBm := range []float64{original.PowerDBm + testStepDB, original.PowerDBm - testStepDB} {
		if device.MaxPowerDBm == nil || powerDBm <= *device.MaxPowerDBm {
			powersDBm = append(powersDBm, powerDBm)
		}
	}
	if len(powersDBm) == 0 {
		return nil, describe(device, wlan.Forbidden.Errorf("no write test, because %g dBm is far above max_power_dbm", original.PowerDBm))
	}
	change := apcontrol.Change{Radio: device.Radio, KeepOnOff: true, AllowIPCF: device.AllowIPCF}
	write := func() error {
		return visit(ctx, func(s *apcontrol.Session) error {
			_, err := s.Write(ctx, change)
			return err
		})
	}

	var err error
	ignored := false
	for _, change.PowerDBm = range powersDBm {
		// At its maximum, a device may refuse a raise or silently keep its power.
		err = write()
		if ignored = ignored || errors.Is(err, wlan.Ignored); !errors.Is(err, wlan.Refused) && !errors.Is(err, wlan.Ignored) {
			break
		}
	}
	test := &WriteTest{PowerDBm: change.PowerDBm, Passed: err == nil}

	// A write that failed or was interrupted may have taken effect, and one that
	// was ignored may yet do so.
	ctx = context.WithoutCancel(ctx)
	change.PowerDBm, change.Retype = original.PowerDBm, ignored
	restoreErr := write()
	for attempt := 1; errors.Is(restoreErr, wlan.Unreachable) && attempt < restoreAttempts; attempt++ {
		time.Sleep(restorePause)
		restoreErr = write()
	}
	if test.Restored = restoreErr == nil; !test.Restored {
		return test, fmt.Errorf("%w; the test may have left radio %d at %g dBm: set it back to %g dBm by hand",
			restoreErr, device.Radio, test.PowerDBm, original.PowerDBm)
	}
	return test, err
}

func (t WriteTest) String() string {
	result, restored := "failed", "NOT confirmed to be back"
	if t.Passed {
		result = "passed"
	}
	if t.Restored {
		restored = "as it was"
	}
	return fmt.Sprintf("the write test at %g dBm %s; the setting is %s", t.PowerDBm, result, restored)
}
