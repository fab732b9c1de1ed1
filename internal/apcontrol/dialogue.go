package apcontrol

import (
	"bytes"
	"context"
	"errors"
	"io"
	"strings"
	"time"

	"tpcd/internal/wlan"
)

const (
	maxListingBytes = 1 << 20
	maxReplyBytes   = 64 << 10
	maxPromptBytes  = 320 // a system name has up to 255

	// maxGrace is how long a cancelled command, and then the logout, may take.
	maxGrace = time.Second
)

var errSilent = errors.New("the device has stopped answering")

// dialogue types commands into a device's shell and collects the replies. It
// looks at one byte at a time, so it cannot matter how the stream is split.
type dialogue struct {
	profile    *Profile
	timeout    time.Duration
	transcript *Transcript
	shell      io.ReadWriteCloser

	chunks  chan []byte // closed when the shell ends
	pending []byte
	screen  screen
	budget  int // bytes left for this reply

	topPrompt   string // empty unless it is safe to type
	prompt      string // the last one seen
	configuring bool   // may be below the top level
	paged       bool   // the current reply has met the pager
	lost        error  // set once a reply was not read to its end
}

func newDialogue(shell io.ReadWriteCloser, profile *Profile, timeout time.Duration, transcript *Transcript) *dialogue {
	d := &dialogue{profile: profile, timeout: timeout, transcript: transcript, shell: shell, chunks: make(chan []byte)}
	go func() {
		defer close(d.chunks)
		buffer := make([]byte, 4096)
		for {
			n, err := shell.Read(buffer)
			if n > 0 {
				d.chunks <- bytes.Clone(buffer[:n])
			}
			if err != nil {
				return
			}
		}
	}()
	return d
}

func (d *dialogue) grace() time.Duration { return min(d.timeout, maxGrace) }

// step returns the context for one exchange. It outlives a cancellation by a
// moment, since only a shell that is back at its prompt can be left cleanly.
func (d *dialogue) step(ctx context.Context, budget int) (context.Context, func()) {
	d.budget = budget
	step, cancel := context.WithTimeoutCause(context.WithoutCancel(ctx), d.timeout,
		wlan.Unreachable.Errorf("no prompt within %s", d.timeout))
	stop := context.AfterFunc(ctx, func() {
		select {
		case <-time.After(d.grace()):
			cancel()
		case <-step.Done():
		}
	})
	return step, func() { stop(); cancel() }
}

// run types a command and returns the lines of its reply, less the empty ones.
// A "show" command stays at the top level, so only the prompt that greet
// learnt ends its reply, whatever else in a listing looks like one.
func (d *dialogue) run(ctx context.Context, command string) ([]string, error) {
	if d.lost != nil {
		return nil, d.lost
	}
	if ctx.Err() != nil {
		return nil, canceled(ctx)
	}
	if err := checkCommand(command); err != nil {
		return nil, wlan.Misconfigured.Errorf("%q %w", command, err)
	}
	budget, shows := maxReplyBytes, checkShow(command) == nil
	if shows {
		budget = maxListingBytes
	}
	step, done := d.step(ctx, budget)
	defer done()

	d.transcript.command(d.prompt, command)
	d.configuring, d.paged = d.configuring || !shows, false
	var lines []string
	err := d.sendLine(command)
	if err == nil {
		err = d.skipEcho(step, command)
	}
	if err == nil {
		lines, err = d.collect(step, shows)
	}
	if err != nil {
		return nil, d.lose(ctx, `after "`+command+`"`, err)
	}
	d.configuring = d.prompt != d.topPrompt
	return lines, nil
}

// skipEcho drops all up to the end of the command's echo, and with it late
// messages and spare prompts. A message or a line wrap can cut the echo into
// pieces, so each line that ends with the next piece counts.
func (d *dialogue) skipEcho(step context.Context, command string) error {
	awaited := []byte(strings.ReplaceAll(command, " ", ""))
	var line []byte
	for len(awaited) > 0 {
		b, err := d.next(step, nil)
		if err != nil {
			return err
		}
		if b != '\n' {
			if d.put(b) && b != ' ' {
				line = append(line, b)
			}
			continue
		}
		piece := len(awaited)
		for !bytes.HasSuffix(line, awaited[:piece]) {
			piece--
		}
		awaited, line = awaited[piece:], line[:0]
		d.screen.take()
	}
	return nil
}

func (d *dialogue) collect(step context.Context, staysAtTop bool) ([]string, error) {
	var lines []string
	for {
		b, err := d.next(step, nil)
		if err != nil {
			return nil, err
		}
		if b == '\n' {
			if line := d.screen.take(); line != "" {
				lines = append(lines, line)
				d.transcript.output(d.profile, line)
			}
			continue
		}
		shown, err := d.show(b)
		if err != nil {
			return nil, err
		}
		if string(shown) == d.topPrompt || !staysAtTop && d.profile.terminal.configPrompt.Match(shown) {
			d.prompt = string(shown)
			return lines, nil
		}
	}
}

// show puts a byte on the screen and turns the pager's page. It returns the
// line if that has grown into something that could be a prompt or a question.
func (d *dialogue) show(b byte) ([]byte, error) {
	if !d.put(b) || b == ' ' || d.screen.column > maxPromptBytes {
		return nil, nil
	}
	line := bytes.TrimSpace(d.screen.line[:d.screen.column])
	if string(line) != d.profile.terminal.pager {
		return line, nil
	}
	d.screen.take()
	d.paged = true
	return nil, d.send(" ")
}

// put charges the gap that a cursor movement leaves, which takes memory too.
func (d *dialogue) put(b byte) (shown bool) {
	before := len(d.screen.line)
	shown = d.screen.put(b)
	d.budget -= max(len(d.screen.line)-before-1, 0)
	return shown
}

// next returns the next byte, or errSilent if silence fires first.
func (d *dialogue) next(step context.Context, silence <-chan time.Time) (byte, error) {
	if d.budget--; d.budget < 0 {
		return 0, wlan.Unreadable.Errorf("the output does not end")
	}
	if len(d.pending) == 0 {
		select {
		case d.pending = <-d.chunks:
		case <-silence:
			return 0, errSilent
		case <-step.Done():
			return 0, context.Cause(step)
		}
		if d.pending == nil {
			return 0, wlan.Unreachable.Errorf("the device closed the connection")
		}
	}
	b := d.pending[0]
	d.pending = d.pending[1:]
	return b, nil
}

func (d *dialogue) sendLine(line string) error { return d.send(line + d.profile.terminal.enter) }

// send gives up on a peer that does not take its input.
func (d *dialogue) send(text string) error {
	watchdog := time.AfterFunc(d.timeout, func() { d.shell.Close() })
	defer watchdog.Stop()
	if _, err := io.WriteString(d.shell, text); err != nil {
		return wlan.Unreachable.Errorf("the connection broke")
	}
	return nil
}

// lose ends the dialogue: after half a reply, the rest would pass for the next.
func (d *dialogue) lose(ctx context.Context, when string, err error) error {
	line := d.screen.take()
	d.transcript.output(d.profile, line)
	switch {
	case d.profile.terminal.setupQuestion.MatchString(line):
		d.topPrompt, d.lost = "", errFactoryFresh()
	case ctx.Err() != nil:
		d.lost = canceled(ctx)
	default:
		d.lost = wlan.FaultOf(err).Errorf("%w %s", err, when)
	}
	return d.lost
}

// close leaves configuration and logs out where it can: a device has few
// lines, and keeps an abandoned one for hours.
func (d *dialogue) close(ctx context.Context) {
	defer d.shell.Close()
	if d.lost != nil { // the device has had its time, so this gets only the grace
		var cancel func()
		ctx, cancel = context.WithCancel(ctx)
		cancel()
	}
	step, done := d.step(ctx, maxReplyBytes)
	defer done()
	defer context.AfterFunc(step, func() { d.shell.Close() })()
	if d.topPrompt == "" {
		d.shell.Close()
	} else {
		d.logOut()
	}
	for range d.chunks { // until the device, or the deadline, ends the shell
		continue
	}
}

func (d *dialogue) logOut() {
	commands := &d.profile.commands
	if d.lost != nil && d.paged {
		_ = d.sendLine(d.profile.terminal.pagerQuit)
	}
	if d.configuring {
		if _, err := d.run(context.Background(), commands.end); err != nil {
			_ = d.sendLine(commands.end)
		}
	}
	d.transcript.command(d.prompt, commands.logout)
	_ = d.sendLine(commands.logout)
}
