package fleet

import (
	"context"
	"errors"
	"time"

	"tpcd/internal/apcontrol"
)

// A device locks an account after failed logins, and restarts the lock's timer
// at each attempt. The pause doubles so that it comes to outlast the lock.
const (
	firstPause   = 5 * time.Minute
	longestPause = 80 * time.Minute

	// A login without an answer may be a slow refusal, or just a reboot.
	maxUnansweredLogins = 3
)

// host is what is known of one address, which several radios may share.
type host struct {
	turn chan struct{} // holds a token during a session, and guards the rest

	now         func() time.Time
	readCommand string
	failures    map[credentialID]loginFailures
}

type loginFailures struct {
	unanswered int
	pause      time.Duration
	until      time.Time
	cause      error
}

func newHost() *host {
	return &host{turn: make(chan struct{}, 1), now: time.Now, failures: map[credentialID]loginFailures{}}
}

func (h *host) visit(ctx context.Context, target apcontrol.Target, credential credentialID, work func(*apcontrol.Session) error) error {
	select {
	case h.turn <- struct{}{}:
		defer func() { <-h.turn }()
	case <-ctx.Done():
		return apcontrol.Canceled.Errorf("%w", ctx.Err())
	}
	if failures := h.failures[credential]; h.now().Before(failures.until) {
		return failures.cause
	}
	target.ReadCommand = h.readCommand
	session, err := apcontrol.Open(ctx, target)
	if err != nil {
		return h.noteFailure(credential, err)
	}
	defer session.Close(ctx)
	delete(h.failures, credential)
	err = work(session)
	h.readCommand = session.ReadCommand()
	return err
}

// noteFailure starts a pause if the device may have counted a failed login.
func (h *host) noteFailure(credential credentialID, err error) error {
	failures := h.failures[credential]
	switch {
	case errors.Is(err, apcontrol.LoginRefused):
	case errors.Is(err, apcontrol.ErrLoginUnanswered):
		if failures.unanswered++; failures.unanswered < maxUnansweredLogins {
			h.failures[credential] = failures
			return err
		}
	default:
		return err
	}
	failures.pause = min(max(2*failures.pause, firstPause), longestPause)
	failures.until = h.now().Add(failures.pause)
	failures.cause = apcontrol.FaultOf(err).Errorf("%w (not tried again before %s, unless the credential changes)",
		err, failures.until.Format("15:04:05 MST"))
	h.failures[credential] = failures
	return err
}
