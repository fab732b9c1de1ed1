package apcontrol

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"math"
	"slices"

	"tpcd/internal/wlan"
)

// powerNotTaken is a device's answer to a higher power for one radio.
type powerNotTaken struct {
	error
	radio int
}

func (e powerNotTaken) Unwrap() error { return e.error }

// blame marks the error of a step if a lower power might have been taken.
func (step writeStep) blame(err error) error {
	if step.raisesPower && (errors.Is(err, wlan.Refused) || errors.Is(err, wlan.Ignored)) {
		return powerNotTaken{err, step.radio}
	}
	return err
}

// changeOrSettle makes changes. Where a power is not taken and the change allows
// it, it goes down a whole dB at a time: the device's maximum depends on country
// and antenna, and no known command tells it. If no power works, the error is
// that of the first.
func (s *Session) changeOrSettle(ctx context.Context, changes []Change, now radios) error {
	changes = slices.Clone(changes)
	var first error
	for {
		stored := maps.Clone(now)
		err := s.change(ctx, changes, now)
		refusal, found := errors.AsType[powerNotTaken](err)
		i := slices.IndexFunc(changes, func(c Change) bool { return found && c.Radio == refusal.radio && c.OrHighest })
		if i < 0 {
			if errors.Is(err, wlan.Refused) || errors.Is(err, wlan.Ignored) {
				return cmp.Or(first, err)
			}
			return err
		}
		first = cmp.Or(first, err)
		// The other radio may have changed before the error.
		for _, change := range changes {
			if now[change.Radio], _, err = s.readRadio(ctx, change.Radio); err != nil {
				return err
			}
		}
		change, was, has := &changes[i], s.listingOf(stored, refusal.radio), s.listingOf(now, refusal.radio)
		switch next := math.Ceil(change.PowerDBm) - 1; {
		case has.PowerDBm > was.PowerDBm: // the device has chosen its maximum by itself
			change.PowerDBm = has.PowerDBm
		case next > has.PowerDBm:
			change.PowerDBm = next
		case !has.On: // if it can be switched on, the stored power was its maximum
			change.PowerDBm = has.PowerDBm
		case errors.Is(refusal, wlan.Refused): // likewise, if it takes that power again
			change.PowerDBm, change.Retype = has.PowerDBm, true
		default:
			return first
		}
	}
}
