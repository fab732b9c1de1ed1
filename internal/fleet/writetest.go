package fleet

import (
	"context"
	"errors"
	"fmt"
	"time"

	"tpcd/internal/apcontrol"
	"tpcd/internal/config"
)

// WriteTest is the result of changing a radio's power by one step and putting
// it back. The test never switches a radio on or off, and it lowers only if it
// may not raise or the device refuses to.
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

func testWrite(ctx context.Context, device config.Device, original Reading, visit visitor) (*WriteTest, error) {
	var powersDBm []float64
	for _, powerDBm := range []float64{original.PowerDBm + testStepDB, original.PowerDBm - testStepDB} {
		if device.MaxPowerDBm == nil || powerDBm <= *device.MaxPowerDBm {
			powersDBm = append(powersDBm, powerDBm)
		}
	}
	if len(powersDBm) == 0 {
		return nil, describe(device, apcontrol.Forbidden.Errorf("no write test, because %g dBm is far above max_power_dbm", original.PowerDBm))
	}
	setPower := func(ctx context.Context, powerDBm float64) error {
		return visit(ctx, func(s *apcontrol.Session) error {
			_, err := s.Write(ctx, device.Radio, apcontrol.Change{KeepOnOff: true, PowerDBm: powerDBm, AllowIPCF: device.AllowIPCF})
			return err
		})
	}

	test := new(WriteTest)
	var err error
	for _, test.PowerDBm = range powersDBm {
		if err = setPower(ctx, test.PowerDBm); !errors.Is(err, apcontrol.Refused) {
			break
		}
	}
	test.Passed = err == nil

	// Even a failed or interrupted write may have taken effect.
	restoreErr := setPower(context.WithoutCancel(ctx), original.PowerDBm)
	for attempt := 1; errors.Is(restoreErr, apcontrol.Unreachable) && attempt < restoreAttempts; attempt++ {
		time.Sleep(restorePause)
		restoreErr = setPower(context.WithoutCancel(ctx), original.PowerDBm)
	}
	if test.Restored = restoreErr == nil; !test.Restored {
		return test, fmt.Errorf("%w; the test may have left radio %d at %g dBm: set it back to %g dBm by hand",
			restoreErr, device.Radio, test.PowerDBm, original.PowerDBm)
	}
	return test, err
}
