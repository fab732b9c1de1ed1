package apcontrol

import (
	"cmp"
	"context"
	"errors"
	"math"
	"regexp"
	"slices"

	"tpcd/internal/wlan"
)

// Change is the state that a radio is to have.
type Change struct {
	Radio     int
	On        bool
	PowerDBm  float64
	KeepOnOff bool // leaves the radio on or off as it is, and ignores On
	KeepPower bool // leaves the stored power as it is, and ignores PowerDBm
	Retype    bool // types the power even if it is the one listed, to undo a change that waits for a commit
	OrHighest bool // as in wlan.Write
	AllowIPCF bool
}

// Write reads the device, changes what differs, and returns what it reads back
// for each change. With an error, those are the last states read, which are
// current only for Ignored and IPCF. See also wlan.ErrInterrupted and ErrUntouched.
//
// Each command restarts all radios, so they follow each other closely. Only
// between rounds is there a read: a stored power changes while the radio is
// confirmed to be off, so it only ever sends at its old setting or its new one.
func (s *Session) Write(ctx context.Context, changes ...Change) ([]wlan.Reading, error) {
	before := s.changesSent
	now, err := s.write(ctx, changes)
	switch {
	case s.changesSent == before:
		err = wlan.Mark(err, wlan.ErrUntouched)
	case errors.Is(err, wlan.Unreachable):
		err = wlan.Mark(err, wlan.ErrInterrupted)
	}
	readings := make([]wlan.Reading, len(changes))
	for i, change := range changes {
		readings[i] = s.listingOf(now, change.Radio).Reading
	}
	return readings, err
}

func (s *Session) write(ctx context.Context, changes []Change) (radios, error) {
	var numbers []int
	for _, change := range changes {
		if !change.KeepPower && !isPower(change.PowerDBm) {
			return nil, wlan.Misconfigured.Errorf("%g dBm is not a transmit power", change.PowerDBm)
		}
		numbers = append(numbers, change.Radio)
	}
	now, err := s.readDevice(ctx, numbers...)
	if err != nil {
		return nil, err
	}
	return now, s.changeOrSettle(ctx, changes, now)
}

// change types what differs from now, and keeps now up to date.
func (s *Session) change(ctx context.Context, changes []Change, now radios) error {
	var steps []writeStep
	for _, change := range changes {
		reading := s.listingOf(now, change.Radio).Reading
		own := s.steps(reading, change)
		if len(own) > 0 && reading.IPCF && !change.AllowIPCF {
			return wlan.IPCF.Errorf("the device carries real-time traffic (iPCF or iPRP), which a change to radio %d would interrupt; "+
				"it is left alone unless it has allow_ipcf = true", change.Radio)
		}
		steps = append(steps, own...)
	}
	if len(steps) > 0 && s.ReadOnly() {
		return wlan.Refused.Errorf("the account is read-only; changes need one with the admin role")
	}
	// If the session ends halfway, no radio has been lowered before another was raised.
	slices.SortStableFunc(steps, func(a, b writeStep) int { return cmp.Compare(a.kind, b.kind) })
	for _, kinds := range [][]stepKind{{storeFirst}, {raise, lower}, {storeLast}} {
		round := slices.DeleteFunc(slices.Clone(steps), func(step writeStep) bool { return !slices.Contains(kinds, step.kind) })
		if err := s.writeRound(ctx, round, now); err != nil {
			return err
		}
	}
	return nil
}

// writeRound types steps, which are for different radios, and reads them back into now.
func (s *Session) writeRound(ctx context.Context, steps []writeStep, now radios) error {
	for _, step := range steps {
		if err := s.configure(ctx, step.radio, step.command); err != nil {
			return step.blame(err)
		}
	}
	var ignored error
	for _, step := range steps {
		listing, _, err := s.readRadio(ctx, step.radio)
		if err != nil {
			return err
		}
		now[step.radio] = listing
		if listing.On != step.on || !samePower(listing.PowerDBm, step.powerDBm) {
			ignored = step.blame(wlan.Ignored.Errorf("the device accepted %q, but radio %d is %s; if its WLAN changes wait for a commit, set commands.commit in a profile",
				step.command, step.radio, listing.Reading))
		}
	}
	return ignored
}

// stepKind says when a step is due.
type stepKind int

const (
	storeFirst stepKind = iota // the power of a radio that is off
	raise
	lower
	storeLast // the power of a radio that has just been switched off
)

// writeStep is one command, and the state that it must lead to.
type writeStep struct {
	kind     stepKind
	radio    int
	command  string
	on       bool
	powerDBm float64
	// raisesPower says that the command asks for more than the stored power.
	raisesPower bool
}

func (s *Session) steps(now wlan.Reading, change Change) []writeStep {
	commands := &s.profile.commands
	if change.KeepOnOff {
		change.On = now.On
	}
	var steps []writeStep
	add := func(kind stepKind, command string) {
		steps = append(steps, writeStep{kind, change.Radio, command, now.On, now.PowerDBm, false})
	}
	powerKind := raise
	switch {
	case !now.On:
		powerKind = storeFirst
	case !change.On:
		now.On, powerKind = false, storeLast
		add(lower, commands.off)
	case change.PowerDBm < now.PowerDBm:
		powerKind = lower
	}
	if !change.KeepPower && (change.Retype || !samePower(now.PowerDBm, change.PowerDBm)) {
		raises := change.PowerDBm > now.PowerDBm
		now.PowerDBm = change.PowerDBm
		add(powerKind, forPower(commands.power, now.PowerDBm))
		steps[len(steps)-1].raisesPower = raises
	}
	if !now.On && change.On {
		now.On = true
		add(raise, commands.on)
	}
	return steps
}

func samePower(aDBm, bDBm float64) bool { return math.Abs(aDBm-bDBm) < 1e-6 }

// configure types one command in a radio's mode, and returns to the top.
func (s *Session) configure(ctx context.Context, radio int, command string) error {
	commands, terminal := &s.profile.commands, &s.profile.terminal
	err := s.enter(ctx, commands.configure, &terminal.configPrompt)
	if err == nil {
		err = s.enter(ctx, forRadio(commands.radio, radio), &terminal.radioPrompt)
	}
	if err == nil {
		s.changesSent++
		_, err = s.command(ctx, command)
	}
	if err = s.leave(ctx, err); err != nil {
		return err
	}
	for _, template := range commands.commit {
		if _, err = s.command(ctx, forRadio(template, radio)); err != nil {
			break
		}
	}
	return s.leave(ctx, err)
}

// enter checks the prompt, since "shutdown" in another mode could stop
// something other than the radio.
func (s *Session) enter(ctx context.Context, command string, prompt *regexp.Regexp) error {
	_, err := s.command(ctx, command)
	if err == nil && !prompt.MatchString(s.dialogue.prompt) {
		return wlan.Refused.Errorf("%q led to the prompt %q, which the profile does not expect", command, s.quotable(s.dialogue.prompt))
	}
	return err
}

// leave returns to the top level, and reports the earlier error if there is one.
func (s *Session) leave(ctx context.Context, earlier error) error {
	var err error
	if s.dialogue.configuring {
		_, err = s.command(ctx, s.profile.commands.end)
	}
	if earlier != nil {
		return earlier
	}
	return err
}
