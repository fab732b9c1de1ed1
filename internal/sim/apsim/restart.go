package apsim

import "time"

// Sessions says what becomes of SSH sessions while the radios restart. They
// suffer on a device that is managed over one of its radios.
type Sessions string

// The values of Sessions.
const (
	SessionsGoOn  Sessions = ""
	SessionsStall Sessions = "stall" // open and new ones get no answer until the restart time has passed
	SessionsDrop  Sessions = "drop"  // open ones are cut, and new ones closed until then
)

// transmitter is what a radio does on the air, as opposed to its configuration.
type transmitter struct {
	sending bool
	resume  *time.Timer // set while it is on and silent
}

// Sending reports whether a radio is on, and neither restarts nor listens for radar.
func (ap *AP) Sending(radio int) bool {
	ap.mu.Lock()
	defer ap.mu.Unlock()
	return ap.transmitters[radio-1].sending
}

// OnSending has hook called whenever the result of Sending changes. The rules
// of OnChange apply. For one change, this hook comes first.
func (ap *AP) OnSending(hook func(radio int, sending bool)) {
	ap.mu.Lock()
	defer ap.mu.Unlock()
	ap.onSending = hook
}

// restart silences every radio after a change to one, and returns those that
// have started or stopped sending. It needs ap.mu held.
func (ap *AP) restart() (flipped []int) {
	o := &ap.options
	ap.counts.Restarts++
	ap.restartEnds = time.Now().Add(o.RestartTime)
	if o.RestartTime > 0 && o.Sessions == SessionsDrop {
		ap.disconnect()
	}
	ap.stopTimers()
	for i, radio := range ap.radios {
		t := &ap.transmitters[i]
		sending := radio.On && o.RestartTime == 0
		if sending != t.sending {
			t.sending, flipped = sending, append(flipped, i+1)
		}
		if radio.On && !sending && ap.conns != nil {
			restarts := ap.counts.Restarts
			t.resume = time.AfterFunc(o.RestartTime+o.radarCheck(radio), func() { ap.resume(i+1, restarts) })
		}
	}
	return flipped
}

// resume ends a radio's silence, unless the device has restarted again or is closed.
func (ap *AP) resume(radio, restarts int) {
	ap.changing.Lock()
	defer ap.changing.Unlock()

	ap.mu.Lock()
	due, hook := ap.counts.Restarts == restarts && ap.conns != nil, ap.onSending
	if due {
		ap.transmitters[radio-1] = transmitter{sending: true}
	}
	ap.mu.Unlock()

	if due && hook != nil {
		hook(radio, true)
	}
}

// stopTimers needs ap.mu held.
func (ap *AP) stopTimers() {
	for i := range ap.transmitters {
		if t := &ap.transmitters[i]; t.resume != nil {
			t.resume.Stop()
			t.resume = nil
		}
	}
}

func (o *Options) radarCheck(radio Radio) time.Duration {
	switch channel := radio.Channel; {
	case radio.SixGHz:
	case channel >= 120 && channel <= 128: // weather radar
		return 10 * o.RadarCheck
	case channel >= 52 && channel <= 144:
		return o.RadarCheck
	}
	return 0
}

// stall returns how much longer a session gets no answer.
func (ap *AP) stall() time.Duration {
	ap.mu.Lock()
	defer ap.mu.Unlock()
	if ap.options.Sessions != SessionsStall {
		return 0
	}
	return max(time.Until(ap.restartEnds), 0)
}
