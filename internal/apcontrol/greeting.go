package apcontrol

import (
	"context"
	"errors"
	"strings"
	"time"

	"tpcd/internal/wlan"
)

// settleTime is the silence after which something like a prompt is tried.
const settleTime = 20 * time.Millisecond

// greet waits for the first prompt and learns it. A banner can look like a
// prompt and a message can follow one, so it presses Enter until a prompt
// repeats. It presses nothing before it has seen a candidate and a silence,
// which keeps it from answering a question.
func (d *dialogue) greet(ctx context.Context) error {
	step, done := d.step(ctx, maxReplyBytes)
	defer done()
	seen := map[string]bool{}
	var settled <-chan time.Time
	for {
		if settled != nil && len(d.pending) == 0 {
			settled = time.After(settleTime)
		}
		b, err := d.next(step, settled)
		if errors.Is(err, errSilent) {
			settled = nil
			if err = d.sendLine(""); err == nil {
				continue
			}
		}
		if err != nil {
			return d.lose(ctx, "after the login", err)
		}
		if b == '\n' {
			line := d.screen.take()
			seen[strings.TrimSpace(line)] = true
			d.transcript.output(d.profile, line)
			continue
		}
		shown, err := d.show(b)
		switch {
		case err != nil:
			return d.lose(ctx, "after the login", err)
		case d.profile.terminal.setupQuestion.Match(shown):
			return errFactoryFresh()
		case !d.profile.terminal.prompt.Match(shown):
		case seen[string(shown)]:
			d.topPrompt, d.prompt = string(shown), string(shown)
			return nil
		case settled == nil:
			settled = time.After(settleTime)
		}
	}
}

func errFactoryFresh() error {
	return wlan.FactoryFresh.Errorf("the device asks for its first set-up; log in to it yourself and set the admin password")
}
