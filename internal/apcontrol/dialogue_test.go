package apcontrol

// The device output in these tests is synthetic. It is written from what
// docs/devices.md lists, and none of it was recorded from a device.

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"tpcd/internal/wlan"
)

const (
	showTyped  = "show running-config interface wlan 0/1 all\r"
	listingTop = "# Building configuration...\r\n!\r\ninterface wlan 0/1\r\n"
	listingEnd = "!\r\n\r\nend\r\n"
	onAt14     = listingTop + " wlan max tx-power 14\r\n no shutdown\r\n" + listingEnd
	hangUp     = "\x00hang up"
)

// scriptedShell plays a script: a greeting, then pairs of what must be typed
// and what the device then sends, in pieces of a given size.
type scriptedShell struct {
	mu     sync.Mutex
	script []string
	typed  string // beyond the script so far
	size   int
	output chan string
	unread string
	closed bool
}

func play(size int, script ...string) *scriptedShell {
	s := &scriptedShell{script: script[1:], size: size, output: make(chan string, len(script))}
	s.output <- script[0]
	return s
}

func (s *scriptedShell) Read(p []byte) (int, error) {
	for s.unread == "" {
		var open bool
		if s.unread, open = <-s.output; !open {
			return 0, io.EOF
		}
	}
	if s.unread == hangUp {
		return 0, io.EOF
	}
	text := strings.TrimSuffix(s.unread, hangUp)
	n := copy(p, text[:min(len(text), s.size)])
	s.unread = s.unread[n:]
	return n, nil
}

func (s *scriptedShell) Write(p []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed {
		return 0, io.ErrClosedPipe
	}
	if s.typed += string(p); len(s.script) > 0 && s.typed == s.script[0] {
		s.output <- s.script[1]
		s.script, s.typed = s.script[2:], ""
	}
	return len(p), nil
}

func (s *scriptedShell) Close() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.closed {
		s.closed = true
		close(s.output)
	}
	return nil
}

// converse runs work against a script, split in several ways and on a fake
// clock, and checks that exactly the script was typed.
func converse(t *testing.T, script []string, work func(t *testing.T, s *Session, openErr error)) {
	t.Helper()
	target := Target{Profile: profileWith(t, ""), Timeout: 10 * time.Second, Password: func() string { return testPassword }}
	sizes := []int{1, 3, 4096}
	if len(strings.Join(script, "")) > maxReplyBytes {
		sizes = sizes[2:]
	}
	for _, size := range sizes {
		synctest.Test(t, func(t *testing.T) {
			shell := play(size, script...)
			session, err := newSession(t.Context(), shell, target)
			work(t, session, err)
			if err == nil {
				session.Close(t.Context())
			}
			if shell.typed != "" || len(shell.script) > 0 || !shell.closed {
				t.Errorf("in pieces of %d: typed %q where the script has %.60q; closed: %t", size, shell.typed, shell.script, shell.closed)
			}
		})
	}
}

// atPrompt wraps exchanges in a login and a logout.
func atPrompt(exchanges ...string) []string {
	return slices.Concat([]string{"CLI# ", "\r", "\r\nCLI# "}, exchanges, []string{"exit\r", hangUp})
}

func echoed(command, reply string) []string { return []string{command, command + "\n" + reply} }

// readOneRadio is how a device without a second radio is read.
func readOneRadio() []string {
	return slices.Concat(echoed(showTyped, onAt14+"CLI# "), echoed(strings.Replace(showTyped, "0/1", "0/2", 1), "% Invalid Command\r\nCLI# "))
}

func paged(marker, erase string) []string {
	return atPrompt(showTyped, showTyped+"\n"+listingTop+" wlan max tx-power 14\r\n"+marker,
		" ", erase+" no shutdown\r\n"+marker, " ", erase+listingEnd+"CLI# ")
}

func withPrompt(prompt string) []string {
	return []string{"Welcome\r\n" + prompt, "\r", "\r\n" + prompt, showTyped, showTyped + "\n" + onAt14 + prompt, "exit\r", hangUp}
}

func TestDialogueFindsTheListing(t *testing.T) {
	reply := onAt14 + "CLI# "
	for name, script := range map[string][]string{
		"plain":                  withPrompt("CLI#"),
		"escape code":            withPrompt("\x1b[27mCLI# "),
		"other escape codes":     withPrompt("\x1b(B\x1b[?25h\x1b[1;32mCLI\x1b[0m# \a\x00"),
		"system name":            withPrompt("Halle 3 (Süd).ap-12# "),
		"system name with a #":   withPrompt("AP#12# "),
		"read-only":              withPrompt("CLI> "),
		"pager, spaces":          paged("--More--", "\r        \r"),
		"pager, backspaces":      paged("--More--", strings.Repeat("\b \b", 8)),
		"pager, trailing space":  paged("--More-- ", "\b\b\b\b\b\b\b\b\b         \b\b\b\b\b\b\b\b\b"),
		"pager, ANSI":            paged("\r\x1b[7m--More--\x1b[m\x1b[K", "\x1b[2K\x1b[1G"),
		"pager, new line":        paged("--More--", "\r\n"),
		"pager, return alone":    paged("--More--", "\r"),
		"line ends LF CR":        atPrompt(echoed(showTyped, strings.ReplaceAll(reply, "\r\n", "\n\r"))...),
		"line ends LF":           atPrompt(echoed(showTyped, strings.ReplaceAll(reply, "\r\n", "\n"))...),
		"message before echo":    atPrompt(showTyped, "\r\n% Link down on ports\r\nCLI# "+showTyped+"\n"+reply),
		"message inside echo":    atPrompt(showTyped, showTyped[:9]+"\r\nLink down\r\n"+showTyped[9:]+"\n"+reply),
		"message before listing": atPrompt(echoed(showTyped, "% Link down\r\n"+reply)...),
		"message after listing":  atPrompt(echoed(showTyped, onAt14+"Link down\r\nCLI# ")...),
		"wrapped echo":           atPrompt(showTyped, showTyped[:30]+" \r"+showTyped[30:]+"\n"+reply),
		"prompt-like lines":      atPrompt(echoed(showTyped, "snmp community a#\r\nother(config)#\r\n"+reply)...),
		"prompt-like banner":     append([]string{"#####\r\n#####\r\nCall desk #\r\nIT <it@example.com>\r\nSet a new strong password yearly\r\nCLI# "}, withPrompt("CLI# ")[1:]...),
		"message after the first prompt": slices.Concat(
			[]string{"CLI# Link up\r\n", "\r", "\r\n" + "CLI# "}, withPrompt("CLI# ")[1:]),
		"message inside the block, once": atPrompt(slices.Concat(
			echoed(showTyped, listingTop+" no shut\r\nLink up\r\ndown\r\n"+listingEnd+"CLI# "), echoed(showTyped, reply))...),
		"message inside the header, once": atPrompt(slices.Concat(
			echoed(showTyped, strings.Replace(reply, "wlan 0/1", "wl\r\nLink up\r\nan 0/1", 1)), echoed(showTyped, reply))...),
		"the typed form lists nothing": atPrompt(slices.Concat(
			echoed(showTyped, "end\r\nCLI# "), echoed(showTyped, "end\r\nCLI# "), echoed("show running-config all\r", reply))...),
	} {
		t.Run(name, func(t *testing.T) {
			converse(t, script, func(t *testing.T, s *Session, err error) {
				must(t, err)
				if got, _, err := s.readRadio(t.Context(), 1); err != nil || got.Reading != (wlan.Reading{On: true, PowerDBm: 14}) {
					t.Errorf("got %v, %v", got, err)
				}
			})
		})
	}
}

func TestNothingIsTypedWithoutAPrompt(t *testing.T) {
	for greeting, fault := range map[string]wlan.Fault{
		"SIMATIC NET\r\nDefault admin user to be changed (y/n)?": wlan.FactoryFresh,
		"Desk #\r\nEnter a new non-default admin password: ":     wlan.FactoryFresh,
		"Do you agree? ":                        wlan.Unreachable,
		"":                                      wlan.Unreachable,
		"Too many sessions\r\n" + hangUp:        wlan.Unreachable,
		strings.Repeat("\r\n", maxReplyBytes):   wlan.Unreadable,
		strings.Repeat("\x1b[999Cx", 1000) + "": wlan.Unreadable,
	} {
		converse(t, []string{greeting}, func(t *testing.T, _ *Session, err error) { wantFault(t, err, fault) })
	}
}

func TestABrokenListingIsAnErrorAndNotOff(t *testing.T) {
	var truncated, refused []string
	for _, command := range []string{showTyped, "show running-config all\r", "show running-config\r"} {
		truncated = append(truncated, slices.Repeat(echoed(command, listingTop+" wlan max tx-power 14\r\nCLI# "), 2)...)
		refused = append(refused, echoed(command, "     ^\r\n% Invalid \x1b[31m"+testPassword+"\r\nCLI# ")...)
	}
	for name, test := range map[string]struct {
		script []string
		fault  wlan.Fault
		phrase string
	}{
		"truncated": {atPrompt(truncated...), wlan.Unreadable, "is cut off after 4 lines"},
		"refused":   {atPrompt(refused...), wlan.Refused, `"show running-config": % Invalid [removed]`},
		"dropped":   {atPrompt(echoed(showTyped, listingTop+hangUp)...), wlan.Unreachable, "closed the connection"},
		"silent":    {atPrompt(echoed(showTyped, listingTop)...), wlan.Unreachable, `no prompt within 10s after "show`},
		"endless":   {atPrompt(echoed(showTyped, strings.Repeat("x", maxListingBytes))...), wlan.Unreadable, "does not end"},
		"stuck at the pager": {
			atPrompt(showTyped, showTyped+"\n--More--", " ", "", "q\r", ""), wlan.Unreachable, "no prompt",
		},
		"a late question": {
			[]string{"CLI# ", "\r", "\r\nCLI# ", showTyped, "\r\nEnter a new non-default admin password:"}, wlan.FactoryFresh, "set-up",
		},
	} {
		t.Run(name, func(t *testing.T) {
			converse(t, test.script, func(t *testing.T, s *Session, err error) {
				must(t, err)
				_, err = s.Read(t.Context(), 1)
				wantFault(t, err, test.fault, test.phrase)
			})
		})
	}
}

func TestAFailedChangeStillLeavesConfiguration(t *testing.T) {
	const inRadio = "CLI(config-if-wlan-0-1)# "
	start := slices.Concat(readOneRadio(), echoed("configure terminal\r", "CLI(config)# "))
	enter, end := echoed("interface wlan 0/1\r", inRadio), echoed("end\r", "CLI# ")
	for name, test := range map[string]struct {
		script []string
		fault  wlan.Fault
		phrase string
	}{
		"no such radio": {slices.Concat(start, echoed("interface wlan 0/1\r", "% Invalid Command\r\nCLI(config)# "), end), wlan.Refused, "% Invalid Command"},
		"wrong mode":    {slices.Concat(start, echoed("interface wlan 0/1\r", "CLI(config)# "), end), wlan.Refused, `the prompt "CLI(config)#"`},
		"silence":       {slices.Concat(start, enter, echoed("shutdown\r", ""), end), wlan.Unreachable, `after "shutdown"`},
		"a message with the command's letters and a spare prompt": {
			slices.Concat(start, enter, []string{"shutdown\r", "\r\nssh user tom is down now\r\n" + inRadio + "shutdown\r\n% Busy\r\n" + inRadio}, end),
			wlan.Refused, "% Busy",
		},
	} {
		t.Run(name, func(t *testing.T) {
			converse(t, atPrompt(test.script...), func(t *testing.T, s *Session, err error) {
				must(t, err)
				_, err = s.Write(t.Context(), Change{Radio: 1, KeepPower: true})
				wantFault(t, err, test.fault, test.phrase)
			})
		})
	}
}

func TestCancellingDoesNotWaitForTheTimeout(t *testing.T) {
	script := slices.Concat(readOneRadio(), echoed("configure terminal\r", ""), []string{"end\r", ""})
	converse(t, atPrompt(script...), func(t *testing.T, s *Session, err error) {
		must(t, err)
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		start := time.Now()
		_, err = s.Write(ctx, Change{Radio: 1, KeepPower: true})
		wantFault(t, err, wlan.Canceled)
		if took := time.Since(start); took != time.Second+maxGrace {
			t.Errorf("took %s on the fake clock", took)
		}
	})
}

// FuzzDialogue checks that no reply can hang or crash the dialogue, and that
// the way in which it is split makes no difference.
func FuzzDialogue(f *testing.F) {
	f.Add(onAt14+"CLI# ", uint8(1))
	f.Add(listingTop+"\x1b[7m--More--\x1b[8D\x1b[K no shutdown\b\r\n"+listingEnd+"\x1b[27mCLI#", uint8(5))
	f.Add("% Invalid Command\r\n\x1b[20C\x1b[1K\x1b(BCLI#", uint8(2))
	target := Target{Profile: profileWith(f, ""), Timeout: time.Second}
	f.Fuzz(func(t *testing.T, reply string, size uint8) {
		var results []string
		for _, size := range []int{int(size) + 1, 4096} {
			synctest.Test(t, func(t *testing.T) {
				s, err := newSession(t.Context(), play(size, atPrompt(echoed(showTyped, reply)...)...), target)
				must(t, err)
				defer s.Close(t.Context())
				lines, err := s.dialogue.run(t.Context(), strings.TrimSpace(showTyped))
				if err != nil && wlan.FaultOf(err) == "" {
					t.Errorf("%v has no fault", err)
				}
				results = append(results, fmt.Sprintf("%q %v", lines, err))
			})
		}
		if results[0] != results[1] {
			t.Errorf("split: %s\nwhole: %s", results[0], results[1])
		}
	})
}
