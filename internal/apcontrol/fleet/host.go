package fleet

import (
	"context"

	"tpcd/internal/apcontrol"
	"tpcd/internal/config"
	"tpcd/internal/wlan"
)

// host is what is known of one address, which several radios may share.
type host struct {
	turn chan struct{} // holds a token during a session, and guards the rest

	readCommand string
	logins      *logins
}

func newHost(logins *logins) *host { return &host{turn: make(chan struct{}, 1), logins: logins} }

func (h *host) inSession(ctx context.Context, device config.Device, target apcontrol.Target, credential credentialID, work func(*apcontrol.Session) error) error {
	select {
	case h.turn <- struct{}{}:
		defer func() { <-h.turn }()
	case <-ctx.Done():
		return wlan.Canceled.Errorf("%w", ctx.Err())
	}
	if err := h.logins.heldBack(credential); err != nil {
		return err
	}
	target.ReadCommand = h.readCommand
	session, err := apcontrol.Open(ctx, target)
	if err != nil {
		h.logins.failed(credential, err)
		return err
	}
	defer session.Close(ctx)
	h.logins.succeeded(credential)
	err = work(session)
	h.readCommand = session.ReadCommand()
	if session.Changed() {
		h.logins.expectRestart(credential, device.RestartTime+wlan.LongestRadarCheck)
	}
	return err
}
