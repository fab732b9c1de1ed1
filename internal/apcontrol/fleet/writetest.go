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
	PowerDBm    float64 `json:"power_dbm"` // the last one tried
	Passed      bool    `json:"passed"`
	Restored    bool    `json:"restored"`
	SessionLost bool    `json:"session_lost"` // a change stalled or cut the SSH session
}

func (t WriteTest) String() string {
	result, restored, lost := "failed", "NOT confirmed to be back", ""
	if t.Passed {
		result = "passed"
	}
	if t.Restored {
		restored = "as it was"
	}
	if t.SessionLost {
		lost = "; a change ends the SSH session, as on a device that is managed over a radio"
	}
	return fmt.Sprintf("the write test at %g dBm %s; the setting is %s%s", t.PowerDBm, result, restored, lost)
}

const (
	testStepDB    = 1
	leastAttempts = 3
	attemptPause  = time.Second
)

type sessionRunner func(context.Context, func(*apcontrol.Session) error) error

// writeTester runs a WriteTest.
type writeTester struct {
	WriteTest
	device    config.Device
	inSession sessionRunner
	silence   time.Duration // for which the device may not answer after a change
	touched   bool
}

func (t *writeTester) run(ctx context.Context, originalDBm float64, announce func() error) (*WriteTest, error) {
	var powersDBm []float64
	for _, powerDBm := range []float64{originalDBm + testStepDB, originalDBm - testStepDB} {
		if limit := t.device.MaxPowerDBm; limit == nil || powerDBm <= *limit {
			powersDBm = append(powersDBm, powerDBm)
		}
	}
	if len(powersDBm) == 0 {
		return nil, describe(t.device, wlan.Forbidden.Errorf("no write test, because %g dBm is far above max_power_dbm", originalDBm))
	}
	if err := announce(); err != nil {
		return nil, describe(t.device, wlan.Canceled.Errorf("%w", err))
	}

	var err error
	ignored := false
	for _, t.PowerDBm = range powersDBm {
		// At its maximum, a device may refuse a raise or silently keep its power.
		err = t.write(ctx, t.PowerDBm, false)
		if ignored = ignored || errors.Is(err, wlan.Ignored); !errors.Is(err, wlan.Refused) && !errors.Is(err, wlan.Ignored) {
			break
		}
	}
	t.Passed = err == nil

	// A write that failed or was interrupted may have taken effect, and one that
	// was ignored may yet do so.
	var restoreErr error
	if t.touched {
		restoreErr = t.write(context.WithoutCancel(ctx), originalDBm, ignored)
	}
	if t.Restored = restoreErr == nil; !t.Restored {
		err = fmt.Errorf("%w; the test may have left radio %d at %g dBm: set it back to %g dBm by hand",
			restoreErr, t.device.Radio, t.PowerDBm, originalDBm)
	}
	return &t.WriteTest, err
}

// write waits for a device that has gone silent after a change. A repeated
// write reads first, so it only confirms what has taken effect.
func (t *writeTester) write(ctx context.Context, powerDBm float64, retype bool) error {
	change := apcontrol.Change{Radio: t.device.Radio, KeepOnOff: true, PowerDBm: powerDBm, Retype: retype, AllowIPCF: t.device.AllowIPCF}
	began := time.Now()
	for attempt := 1; ; attempt++ {
		err := t.inSession(ctx, func(s *apcontrol.Session) error {
			_, err := s.Write(ctx, change)
			t.touched = t.touched || s.Changed()
			return err
		})
		if errors.Is(err, wlan.ErrInterrupted) {
			t.SessionLost, change.Retype = true, false
		}
		// Twice the silence, since the test is how a site finds out that restart_time is too short.
		if !errors.Is(err, wlan.Unreachable) || !t.touched || attempt >= leastAttempts && time.Since(began) > 2*t.silence {
			return err
		}
		select {
		case <-time.After(attemptPause):
		case <-ctx.Done():
			return describe(t.device, wlan.Canceled.Errorf("%w", ctx.Err()))
		}
	}
}
