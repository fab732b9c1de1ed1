package daemon

import (
	"errors"
	"time"

	"tpcd/internal/config"
	"tpcd/internal/daemon/history"
	"tpcd/internal/daemon/rollout"
	"tpcd/internal/file/tomlfile"
	"tpcd/internal/layout"
	"tpcd/internal/report"
)

// Snapshot is the whole state of the daemon at one moment. Its parts agree with
// each other, and nothing in it may be changed.
type Snapshot struct {
	Status
	Config *config.Config
	// Floor is the newest good layout; nil until Ready. Status.APs is in its order.
	Floor *rollout.Floor
	Work  Work

	view     *rollout.View
	fileRead bool
	replaced chan struct{}
}

// Status is the document of "tpcd status --json" and /api/v1/status. What is
// unknown is null, and a list is never null.
type Status struct {
	Sequence uint64      `json:"sequence"` // rises with each snapshot of one run
	Time     time.Time   `json:"time"`
	Version  string      `json:"version"`
	Mode     config.Mode `json:"mode"`
	// Ready is true once a layout is loaded. It waits for no AP and no search.
	Ready   bool   `json:"ready"`
	Summary string `json:"summary"` // one line for a person

	Paused    bool           `json:"paused"`
	Pause     *rollout.Pause `json:"pause"`
	Searching bool           `json:"searching"`
	// Blackout is true while most APs are silent, and nothing is lowered.
	Blackout bool `json:"blackout"`
	// Contested is true once something else keeps changing the APs, and nothing is lowered.
	Contested bool `json:"contested"`
	// OnReserve is true while the disk is full, and tpcd saves into its reserve.
	OnReserve bool `json:"on_reserve"`

	ConfigError  string `json:"config_error,omitempty"`  // the last reload failed; the one before is in use
	StorageError string `json:"storage_error,omitempty"` // nothing is written to an AP
	SearchError  string `json:"search_error,omitempty"`

	Layout LayoutStatus `json:"layout"`

	// Observed scores what was read back; an AP that is down or has no device
	// covers nothing. It is nil while some AP's setting is still unknown.
	Observed *Score `json:"observed"`
	// Planned scores the newest plan; nil until there is one for this layout.
	Planned *Score `json:"planned"`

	Waiting *rollout.Waiting `json:"waiting"`
	// Progress has the steps of the change that is being written.
	Progress *rollout.Progress `json:"progress"`
	// Latest is the plan, rollback or restore that is being written, or was last.
	Latest *history.Entry `json:"latest"`
	// Previous is the plan that a rollback would return to.
	Previous *WayBack `json:"previous"`

	APs []rollout.AP `json:"aps"`
	// InControl is there while an edit is planned or waits for approval. The
	// figures and APs above then describe that edit.
	InControl *InControl `json:"in_control"`
	// Warnings name the APs without a device, the devices without an AP, and so on.
	Warnings []string `json:"warnings"`
}

// InControl is the layout that tpcd keeps covered.
type InControl struct {
	Checksum string       `json:"checksum"`
	Observed *Score       `json:"observed"`
	Planned  *Score       `json:"planned"`
	APs      []rollout.AP `json:"aps"`

	Floor *rollout.Floor `json:"-"`
}

// InForce returns the status with the figures and APs of the layout in control.
func (s Status) InForce() *Status {
	if c := s.InControl; c != nil {
		s.Observed, s.Planned, s.APs = c.Observed, c.Planned, c.APs
	}
	return &s
}

// InForce returns the snapshot with the floor, figures and APs of the layout in control.
func (s Snapshot) InForce() *Snapshot {
	if s.InControl != nil {
		s.Status, s.Floor = *s.Status.InForce(), s.InControl.Floor
	}
	return &s
}

// WayBack is a plan that a rollback would return to.
type WayBack struct {
	rollout.Previous
	// Coverage scores it on the layout in control, which may have changed since.
	Coverage *Score `json:"coverage"`
	Warning  string `json:"warning,omitempty"` // if that leaves holes
}

// LayoutStatus describes the layout file.
type LayoutStatus struct {
	Path string `json:"path"`
	// Name, Checksum, Loaded and Warnings are those of the newest good version.
	Name     string             `json:"name"`
	Checksum string             `json:"checksum"`
	Loaded   time.Time          `json:"loaded,omitzero"`
	Warnings []tomlfile.Problem `json:"warnings"`
	// Error is set while the file on disk is not that version; Problems has its lines.
	Error string `json:"error,omitempty"`
	// Stale says that the error is that the file hangs, or never rests.
	Stale    bool               `json:"stale"`
	Problems []tomlfile.Problem `json:"problems"`
}

// Reject records why the file on disk cannot be used.
func (s *LayoutStatus) Reject(err error) {
	s.Error, s.Stale = err.Error(), errors.Is(err, layout.ErrStale)
	s.Problems = []tomlfile.Problem{{Message: err.Error()}}
	if invalid, ok := errors.AsType[*tomlfile.Error](err); ok {
		s.Problems = invalid.Mistakes
	}
}

// Score is the model's verdict on some settings.
type Score struct {
	report.Figures
	report.Gaps
	Settings []layout.Setting `json:"-"` // in the layout's order
	// Floor is what they were scored on, with the channels that the APs report.
	Floor    *rollout.Floor `json:"-"`
	floor    *rollout.Floor // the same with the channels of its layout
	crowding []string
}

// Work counts what the daemon has done since it started.
type Work struct {
	// Operations counts SSH sessions.
	Operations map[Operation]uint64
	// Restarts counts the writes that may have restarted a device, and DarkM2Seconds what they darkened.
	Restarts      uint64
	DarkM2Seconds float64
	// Plans counts the history entries that were begun, by cause.
	Plans map[history.Cause]uint64
	// Searches holds the time of each search that ran to its end.
	Searches Histogram
}

// Operation is a kind of SSH session, and how it ended.
type Operation struct {
	Kind   string // "read" or "write"
	Result string // "ok", "interrupted" by a restart, or a wlan.Fault
}

// Histogram counts durations as Prometheus does.
type Histogram struct {
	Count      uint64
	SumSeconds float64
	Buckets    map[float64]uint64 // by upper bound in seconds, cumulative
}

// Preview is what would come of a layout if it were saved now.
type Preview struct {
	// Unchanged scores the observed settings on that layout, and Planned its plan.
	Unchanged *Score           `json:"unchanged"`
	Planned   *Score           `json:"planned"`
	Changes   []history.Change `json:"changes"`
	// Rollout is how the changes would be made, and Interrupts whether some
	// would wait because they darken a protected point.
	*report.Rollout
	Interrupts bool `json:"waits_for_interruption"`
	// Suspicion says why the edit would wait for approval; mostly it is empty.
	Suspicion string             `json:"suspicion,omitempty"`
	Warnings  []tomlfile.Problem `json:"warnings"`

	Floor *rollout.Floor `json:"-"`
}
