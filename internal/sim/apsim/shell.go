package apsim

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
)

// cliError is a line that the device prints before its next prompt.
type cliError string

func (e cliError) Error() string { return string(e) }

const (
	invalidCommand cliError = "% Invalid Command"
	invalidInput   cliError = "% Invalid input detected at '^' marker"
	needsAdmin     cliError = "% Admin privilege needed"
)

var errLogout = errors.New("logged out")

type mode int

const (
	topMode mode = iota
	configMode
	wlanMode
	radioMode
)

// shell is one session at the command line.
type shell struct {
	terminal
	mode  mode
	radio int // in radioMode
}

func newShell(ap *AP, channel io.ReadWriter, gone <-chan struct{}) *shell {
	return &shell{terminal: terminal{ap: ap, in: bufio.NewReader(channel), out: channel, gone: gone}}
}

// run returns errLogout if the client left with "exit".
func (s *shell) run() error {
	if err := s.think(); err != nil {
		return err
	}
	s.println("", "SIMATIC NET - Industrial Ethernet", "SCALANCE W788, simulated by tpcd. Type help for its commands.", "")
	if s.ap.Fault() == FactoryFresh {
		return s.askForSetup()
	}
	for {
		s.print(s.prompt())
		line, err := s.readLine()
		if err != nil {
			return err
		}
		if err := s.think(); err != nil {
			return err
		}
		for command := range strings.SplitSeq(line, ";") {
			err := s.execute(strings.Join(strings.Fields(command), " "))
			if message, ok := errors.AsType[cliError](err); ok {
				s.println(string(message))
			} else if err != nil && !errors.Is(err, errPagerEnd) {
				return err
			}
		}
	}
}

func (s *shell) askForSetup() error {
	for question := "Default admin user to be changed (y/n)?"; ; question = "Enter a new non-default admin password:" {
		s.print(question)
		if _, err := s.readLine(); err != nil {
			return err
		}
		s.ap.count(func(c *Counts) { c.SetupAnswers++ })
	}
}

func (s *shell) prompt() string {
	suffix := "# "
	switch {
	case s.ap.options.ReadOnly:
		suffix = "> "
	case s.mode == configMode:
		suffix = "(config)# "
	case s.mode == wlanMode:
		suffix = "(config-wlan)# "
	case s.mode == radioMode:
		suffix = fmt.Sprintf("(config-if-wlan-0-%d)# ", s.radio)
	}
	if s.ap.options.LateMessages {
		suffix += "\r\nEvent: a client has roamed to VAP 1.1\r\n"
	}
	return fmt.Sprintf("\x1b[27m%.16s%s", s.ap.options.SystemName, suffix)
}

func (s *shell) execute(command string) error {
	switch {
	case command == "":
	case command == "help" || command == "?":
		s.println(s.help()...)
	case s.mode == topMode:
		return s.executeAtTop(command)
	case command == "end" || command == "exit" && s.mode == configMode:
		s.mode = topMode
	case command == "exit":
		s.mode = configMode
	case s.mode == configMode:
		return s.enter(command)
	case s.mode == radioMode:
		return s.configureRadio(command)
	case command == "commit":
		s.ap.commit()
	default:
		return invalidCommand
	}
	return nil
}

func (s *shell) help() []string {
	switch s.mode {
	case configMode:
		return []string{"interface wlan 0/<radio>", "wlan", "exit", "end"}
	case wlanMode:
		return []string{"commit", "exit", "end"}
	case radioMode:
		minDBm, maxDBm := s.ap.powerRange()
		return []string{fmt.Sprintf("wlan max tx-power <%g to %g>", minDBm, maxDBm), "[no] shutdown", "exit", "end"}
	}
	listing := map[Dialect]string{
		AllForms: " [interface wlan 0/<radio>] [all]", TypedOnly: " interface wlan 0/<radio> [all]", UntypedOnly: " [all]",
	}
	return []string{"show running-config" + listing[s.ap.options.Dialect], "show versions", "configure terminal", "write startup-config", "exit"}
}

func (s *shell) executeAtTop(command string) error {
	if arguments, ok := strings.CutPrefix(command, "show running-config"); ok {
		return s.showRunningConfig(arguments)
	}
	switch readOnly := s.ap.options.ReadOnly; {
	case command == "exit":
		return errLogout
	case command == "show versions":
		s.println(versions()...)
	case command == "configure terminal" && !readOnly:
		s.ap.count(func(c *Counts) { c.Configures++ })
		s.mode = configMode
	case command == "write startup-config" && readOnly:
		return needsAdmin
	case command == "write startup-config":
		s.ap.save()
		s.println("[OK]")
	default:
		return invalidCommand
	}
	return nil
}

func (s *shell) enter(command string) error {
	if command == "wlan" {
		s.mode = wlanMode
		return nil
	}
	if s.radio = s.radioNamed(command); s.radio == 0 {
		return invalidInput
	}
	s.mode = radioMode
	return nil
}

// radioNamed returns the number in "interface wlan 0/1", or 0 if there is no such radio.
func (s *shell) radioNamed(name string) int {
	for i := range s.ap.options.Radios {
		if name == radioName(i+1) {
			return i + 1
		}
	}
	return 0
}

func (s *shell) configureRadio(command string) error {
	value, setsPower := strings.CutPrefix(command, "wlan max tx-power ")
	if !setsPower && command != "shutdown" && command != "no shutdown" {
		return invalidCommand
	}
	s.ap.count(func(c *Counts) { c.Writes++ })

	edit := func(r *Radio) { r.On = command == "no shutdown" }
	if setsPower {
		powerDBm, err := strconv.ParseFloat(value, 64)
		minDBm, maxDBm := s.ap.powerRange()
		if inRange := powerDBm >= minDBm && powerDBm <= maxDBm; err != nil || !inRange {
			return invalidInput
		}
		edit = func(r *Radio) { r.PowerDBm = powerDBm }
	}
	fault := s.ap.Fault()
	switch fault {
	case Refuse:
		return invalidInput
	case Ignore:
		return nil
	}
	s.ap.submit(change{s.radio, edit})
	if fault == Drop {
		return errDropped
	}
	return nil
}

func (s *shell) showRunningConfig(arguments string) error {
	s.ap.count(func(c *Counts) { c.Listings++ })
	arguments, all := strings.CutSuffix(arguments, " all")
	typed, radio := arguments != "", s.radioNamed(strings.TrimPrefix(arguments, " "))
	switch dialect := s.ap.options.Dialect; {
	case typed && (radio == 0 || dialect == UntypedOnly || dialect == BareOnly),
		!typed && dialect == TypedOnly,
		all && dialect == BareOnly:
		return invalidInput
	}

	lines := s.ap.listing(radio, all)
	if s.ap.Fault() == DropListing {
		s.println(lines[:len(lines)/2]...)
		return errDropped
	}
	for s.ap.Fault() == Endless {
		if err := s.page(slices.Repeat([]string{strings.Repeat(" wlan filler", 80)}, 2*pageLines)); err != nil {
			return err
		}
		if err := s.think(); err != nil {
			return err
		}
	}
	return s.page(lines)
}
