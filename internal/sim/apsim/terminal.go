package apsim

import (
	"bufio"
	"errors"
	"io"
	"strings"
	"time"
)

const (
	pageLines    = 23
	pagerMarker  = "--More--"
	maxLineBytes = 512

	keyInterrupt = 0x03
	keyDelete    = 0x7f
)

var (
	errDropped  = errors.New("connection dropped")
	errPagerEnd = errors.New("listing abandoned at the pager")
)

// terminal is the device's side of a PTY: echo, line editing and the pager.
type terminal struct {
	ap      *AP
	in      *bufio.Reader
	out     io.Writer
	gone    <-chan struct{} // closed with the connection
	afterCR bool
	pieces  int
}

// print ignores errors: a broken connection also fails the next read.
func (t *terminal) print(text string) {
	for text != "" {
		n := len(text)
		if t.ap.options.SplitWrites {
			t.pieces++
			n = min(n, 1+t.pieces*7%13)
		}
		if _, err := io.WriteString(t.out, text[:n]); err != nil {
			return
		}
		text = text[n:]
	}
}

func (t *terminal) println(lines ...string) { t.print(strings.Join(lines, "\r\n") + "\r\n") }

// think lets the time pass that the device needs for a reply.
func (t *terminal) think() error {
	delay := t.ap.options.Delay
	switch t.ap.Fault() {
	case Hang:
		<-t.gone
		return errDropped
	case Slow:
		delay = t.ap.options.SlowDelay
	}
	select {
	case <-time.After(delay + t.ap.stall()):
		return nil
	case <-t.gone:
		return errDropped
	}
}

// readKey returns CR for each of CR, LF and CR LF.
func (t *terminal) readKey() (byte, error) {
	key, err := t.in.ReadByte()
	if key == '\n' && t.afterCR {
		key, err = t.in.ReadByte()
	}
	t.afterCR = key == '\r'
	if key == '\n' {
		key = '\r'
	}
	return key, err
}

func (t *terminal) readLine() (string, error) {
	var line, echo []byte
	for {
		if t.in.Buffered() == 0 {
			t.print(string(echo))
			echo = echo[:0]
		}
		key, err := t.readKey()
		switch {
		case err != nil:
			return "", err
		case key == '\r':
			t.println(string(echo))
			return string(line), nil
		case key == keyInterrupt:
			t.println(string(echo))
			return "", nil
		case (key == '\b' || key == keyDelete) && len(line) > 0:
			line, echo = line[:len(line)-1], append(echo, "\b \b"...)
		case key >= ' ' && key < keyDelete && len(line) < maxLineBytes:
			line, echo = append(line, key), append(echo, key)
		}
	}
}

// page prints lines, and waits for a key between screens.
func (t *terminal) page(lines []string) error {
	for t.ap.options.Pager != NoPager && len(lines) > pageLines {
		t.println(lines[:pageLines]...)
		lines = lines[pageLines:]
		if err := t.more(); err != nil {
			return err
		}
	}
	t.println(lines...)
	return nil
}

func (t *terminal) more() error {
	back, blank := strings.Repeat("\b", len(pagerMarker)), strings.Repeat(" ", len(pagerMarker))
	marker, erase := pagerMarker, "\r"+blank+"\r"
	switch t.ap.options.Pager {
	case EraseWithBackspaces:
		erase = back + blank + back
	case EraseWithANSI:
		marker, erase = "\x1b[7m"+pagerMarker+"\x1b[27m", "\x1b[8D\x1b[K"
	}
	t.print(marker)
	for {
		key, err := t.readKey()
		switch {
		case err != nil:
			return err
		case key == ' ':
			t.print(erase)
			return t.think()
		case key == 'q' || key == keyInterrupt:
			t.print(erase)
			return errPagerEnd
		}
	}
}
