package rollout

import (
	"time"

	"tpcd/internal/daemon/history"
	"tpcd/internal/layout"
	"tpcd/internal/report"
	"tpcd/internal/wlan"
)

// AP is what is known of one AP of the layout. What is unknown is nil or empty.
type AP struct {
	Name  string `json:"name"`
	State State  `json:"state"`
	// Band is the layout's, and Channel what the radio reports.
	Band    layout.Band `json:"band,omitempty"`
	Channel int         `json:"channel,omitempty"`
	// Up is the result of the last poll; nil before the first, and without a device.
	Up *bool `json:"up"`
	// Observed is the last reading; nil once the AP is silent past the grace time.
	Observed *layout.Setting `json:"observed"`
	Planned  *layout.Setting `json:"planned"`
	// InSync is nil unless both settings are known.
	InSync *bool `json:"in_sync"`
	// Refusing is true from a write that the AP did not take until one that it does.
	Refusing bool `json:"refusing"`
	// Restarting is true while its radio is on and may be silent after a write.
	Restarting bool `json:"restarting"`
	// Bridge is true while it is raised or on only for the duration of a change.
	Bridge bool `json:"bridge"`

	LastRead time.Time  `json:"last_read,omitzero"`
	Fault    wlan.Fault `json:"fault,omitempty"`
	Error    string     `json:"error,omitempty"`
	// Note says why a plan is not free to choose this AP's setting.
	Note string `json:"note,omitempty"`
}

// State sums an AP up.
type State string

// The states. The first that fits applies.
const (
	StateUnmanaged   State = "unmanaged"   // the configuration has no device of that name
	StateUnknown     State = "unknown"     // not polled yet
	StateDown        State = "down"        // silent past the grace time, so it covers nothing
	StateUnreachable State = "unreachable" // silent, within the grace time
	StateOtherBand   State = "other_band"  // reports another band than the layout's
	StateRecovering  State = "recovering"  // back, and not relied on until it is stable
	StateRefusing    State = "refusing"    // answers, and does not take a change
	StateOutOfSync   State = "out_of_sync" // differs from the newest plan
	StateOK          State = "ok"
)

// States lists every State.
func States() []State {
	return []State{StateUnmanaged, StateUnknown, StateDown, StateUnreachable, StateOtherBand, StateRecovering, StateRefusing, StateOutOfSync, StateOK}
}

// Waiting is a plan that is held back, as its difference from the observed settings.
type Waiting struct {
	// ID is the plan's history entry. It is 0 between a rollback or restore and the resume.
	ID      uint64        `json:"id"`
	Since   time.Time     `json:"since"`
	Cause   history.Cause `json:"cause"`
	Detail  string        `json:"detail"`
	Reason  Reason        `json:"reason"`
	Message string        `json:"message"` // the reason in words, with what to do
	// Approvable says whether Approve would take it.
	Approvable bool             `json:"approvable"`
	Until      time.Time        `json:"until,omitzero"` // when the next maintenance window opens
	Changes    []history.Change `json:"changes"`
	// Rollout is how the changes would be made. It is nil for the moment that it takes to find out.
	*report.Rollout
}

// Progress is a change that is being written.
type Progress struct {
	ID   uint64 `json:"id"`   // of the plan; 0 while only bridges are removed
	Step int    `json:"step"` // the one at hand, counted from 1
	*report.Rollout
}

// Reason is why a plan waits.
type Reason string

// The reasons.
const (
	ReasonObserve      Reason = "observe"      // the mode never writes
	ReasonPaused       Reason = "paused"       // until resumed
	ReasonSuspicious   Reason = "suspicious"   // the edit may be a mistake
	ReasonApproval     Reason = "approval"     // the mode waits for a person
	ReasonStorage      Reason = "storage"      // a change could not be recorded
	ReasonBlackout     Reason = "blackout"     // most APs do not answer, so no power is lowered
	ReasonInterruption Reason = "interruption" // it only lowers interference, and would darken a protected point
	ReasonContested    Reason = "contested"    // something else controls the APs too, so nothing is lowered
	ReasonWindow       Reason = "window"       // it only lowers interference, and no window is open
)

// Reasons lists every Reason.
func Reasons() []Reason {
	return []Reason{ReasonObserve, ReasonPaused, ReasonSuspicious, ReasonApproval, ReasonStorage, ReasonBlackout, ReasonWindow, ReasonInterruption, ReasonContested}
}

// Pause says who stopped control, and why.
type Pause struct {
	Since  time.Time `json:"since"`
	Who    string    `json:"who"`
	Detail string    `json:"detail"` // such as "after a rollback"; may be empty
}

// Refusal is an operation that the daemon's state does not allow. Nothing was changed.
type Refusal string

func (r Refusal) Error() string { return string(r) }

// Previous is a plan that was in force, as its difference from the observed settings.
type Previous struct {
	ID      uint64           `json:"id"` // 0 for the settings before the first plan
	Changes []history.Change `json:"changes"`

	// Settings are what the APs of the floor in control, if there is one, would send afterwards.
	Floor    *Floor           `json:"-"`
	Settings []layout.Setting `json:"-"`
}
