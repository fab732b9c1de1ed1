package apcontrol

import (
	"context"
	"math"
	"regexp"

	"tpcd/internal/wlan"
)

// Change is the state that a radio is to have.
type Change struct {
	On        bool
	PowerDBm  float64
	KeepOnOff bool // leaves the radio on or off as it is, and ignores On
	KeepPower bool // leaves the stored power as it is, and ignores PowerDBm
	Retype    bool // types the power even if it is the one listed, to undo a change that waits for a commit
	AllowIPCF bool
}

// Write reads a radio, changes what differs, and returns what it reads back.
// With an error, that is the last state read, which is current only for
// Ignored and IPCF.
//
// Power and on/off are two steps, each read back before the next. The power
// changes while the radio is off, if it is off before or after, so the radio
// only ever sends at its old setting or its new one.
func (s *Session) Write(ctx context.Context, radio int, change Change) (wlan.Reading, error) {
	if !change.KeepPower && !isPower(change.PowerDBm) {
		return wlan.Reading{}, wlan.Misconfigured.Errorf("%g dBm is not a transmit power", change.PowerDBm)
	}
	reading, err := s.Read(ctx, radio)
	now := reading.Reading
	if err != nil {
		return now, err
	}
	steps := s.steps(now, change)
	switch {
	case len(steps) == 0:
	case now.IPCF && !change.AllowIPCF:
		return now, wlan.IPCF.Errorf("radio %d uses iPCF and carries real-time traffic; it is left alone unless the device has allow_ipcf = true", radio)
	case s.ReadOnly():
		return now, wlan.Refused.Errorf("the account is read-only; changes need one with the admin role")
	}
	for _, step := range steps {
		if err := s.configure(ctx, radio, step.command); err != nil {
			return now, err
		}
		if reading, err = s.Read(ctx, radio); err != nil {
			return now, err
		}
		if now = reading.Reading; now.On != step.on || !samePower(now.PowerDBm, step.powerDBm) {
			return now, wlan.Ignored.Errorf("the device took %q, but radio %d is %s; if its WLAN changes wait for a commit, set commands.commit in a profile",
				step.command, radio, now)
		}
	}
	return now, nil
}

// writeStep is one command, and the state that it must lead to.
type writeStep struct {
	command  string
	on       bool
	powerDBm float64
}

func (s *Session) steps(now wlan.Reading, change Change) []writeStep {
	commands := &s.profile.commands
	if change.KeepOnOff {
		change.On = now.On
	}
	var steps []writeStep
	if now.On && !change.On {
		now.On = false
		steps = append(steps, writeStep{commands.off, now.On, now.PowerDBm})
	}
	if !change.KeepPower && (change.Retype || !samePower(now.PowerDBm, change.PowerDBm)) {
		now.PowerDBm = change.PowerDBm
		steps = append(steps, writeStep{forPower(commands.power, now.PowerDBm), now.On, now.PowerDBm})
	}
	if !now.On && change.On {
		steps = append(steps, writeStep{commands.on, true, now.PowerDBm})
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
