package apcontrol

import (
	"context"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"tpcd/internal/wlan"
)

// Session is a shell on one device. It is not safe for concurrent use.
type Session struct {
	dialogue    *dialogue
	profile     *Profile
	password    func() string
	readCommand string
	remote      string
	exchanges   []Exchange
	changesSent int
}

// Exchange says whether a device understood a command.
type Exchange struct {
	Command    string `json:"command"`
	Understood bool   `json:"understood"`
}

// Open logs in and waits for the prompt. Close the session after use.
func Open(ctx context.Context, target Target) (*Session, error) {
	shell, err := dial(ctx, target)
	if err != nil {
		return nil, err
	}
	s, err := newSession(ctx, shell, target)
	if err == nil {
		s.remote = shell.RemoteAddr().String()
	}
	return s, err
}

func newSession(ctx context.Context, shell io.ReadWriteCloser, target Target) (*Session, error) {
	d := newDialogue(shell, target.Profile, target.Timeout, target.Transcript)
	if err := d.greet(ctx); err != nil {
		d.close(ctx)
		return nil, err
	}
	return &Session{dialogue: d, profile: target.Profile, password: target.Password, readCommand: target.ReadCommand}, nil
}

// Close leaves configuration, logs out and disconnects. It does so even if ctx
// has ended, but then gives the device only a second.
func (s *Session) Close(ctx context.Context) { s.dialogue.close(ctx) }

// ReadOnly reports whether the account may not change anything.
func (s *Session) ReadOnly() bool {
	return s.profile.terminal.readOnlyPrompt.MatchString(s.dialogue.topPrompt)
}

// RemoteAddress returns the IP address and port that the session leads to.
func (s *Session) RemoteAddress() string { return s.remote }

// SystemName returns the name in the prompt, or "" if the device has none.
func (s *Session) SystemName() string {
	terminal := &s.profile.terminal
	match := terminal.systemName.FindStringSubmatch(s.dialogue.topPrompt)
	if match == nil || terminal.noSystemName.MatchString(match[1]) {
		return ""
	}
	return quotable(match[1], nil)
}

// Changed reports whether a command that changes a radio has been sent.
func (s *Session) Changed() bool { return s.changesSent > 0 }

// ReadCommand returns the way to read that has worked, for the next Target.
func (s *Session) ReadCommand() string { return s.readCommand }

// Exchanges lists the commands that the device has answered.
func (s *Session) Exchanges() []Exchange { return s.exchanges }

func (s *Session) note(command string, understood bool) {
	s.exchanges = append(s.exchanges, Exchange{command, understood})
}

// Versions returns what the device says it is; "" where the profile finds nothing.
func (s *Session) Versions(ctx context.Context) (model, firmware string, err error) {
	lines, err := s.command(ctx, s.profile.commands.versions)
	find := func(pattern *regexp.Regexp) string {
		for _, line := range lines {
			if match := pattern.FindStringSubmatch(line); match != nil {
				return s.quotable(match[1])
			}
		}
		return ""
	}
	return find(&s.profile.versions.model), find(&s.profile.versions.firmware), err
}

// command runs a command that the device must accept.
func (s *Session) command(ctx context.Context, command string) ([]string, error) {
	lines, err := s.dialogue.run(ctx, command)
	if err != nil {
		return nil, err
	}
	err = s.refusal(command, lines)
	s.note(command, err == nil)
	return lines, err
}

func (s *Session) refusal(command string, lines []string) error {
	if i := slices.IndexFunc(lines, s.profile.terminal.errorLine.MatchString); i >= 0 {
		return wlan.Refused.Errorf("the device refused %q: %s", command, s.quotable(lines[i]))
	}
	return nil
}

func (s *Session) quotable(text string) string { return quotable(text, s.password) }

// quotable makes text from a peer fit for a log or a terminal.
func quotable(text string, password func() string) string {
	const maxRunes = 200
	if password != nil {
		text = strings.ReplaceAll(text, password(), removed)
	}
	runes := slices.DeleteFunc([]rune(singleSpaced(text)), func(r rune) bool { return !unicode.IsPrint(r) })
	return string(runes[:min(len(runes), maxRunes)])
}
