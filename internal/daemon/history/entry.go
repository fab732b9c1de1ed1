package history

import (
	"slices"
	"time"

	"tpcd/internal/layout"
)

// Entry is one plan, and what became of it. A pause or resume is an entry without APs.
type Entry struct {
	ID     uint64    `json:"id"` // rises, and is never used again
	Time   time.Time `json:"time"`
	Cause  Cause     `json:"cause"`
	Detail string    `json:"detail"` // the cause in words, such as `obstacle "rack-7" moved`
	Who    string    `json:"who,omitempty"`
	Layout string    `json:"layout_checksum"` // the file that the plan was made for

	Outcome    Outcome   `json:"outcome"`
	ApprovedBy string    `json:"approved_by,omitempty"`
	Finished   time.Time `json:"finished,omitzero"`

	// The plan's predicted figures. A rollback or restore has none.
	CoverageRatio   *float64 `json:"coverage_ratio"`
	InterferenceDBm *float64 `json:"interference_dbm"`
	// Bands has them for each band, if the layout has bands.
	Bands map[layout.Band]Prediction `json:"bands,omitempty"`

	Changes []Change        `json:"changes"` // the APs that differed from the plan; never nil
	APs     layout.Settings `json:"aps"`     // the whole plan
}

// Prediction is what a plan gives in one band.
type Prediction struct {
	CoverageRatio   float64  `json:"coverage_ratio"`
	InterferenceDBm *float64 `json:"interference_dbm"`
}

// Cause is what led to a plan.
type Cause string

// The causes.
const (
	CauseStart    Cause = "start"      // the first plan of a site
	CauseLayout   Cause = "layout"     // the layout was edited
	CauseConfig   Cause = "config"     // a device, a limit or a search option changed
	CauseAPDown   Cause = "ap_down"    // an AP was silent past the grace time
	CauseAPBack   Cause = "ap_back"    // it is back and stable
	CauseRefused  Cause = "ap_refused" // an AP did not take a raise
	CauseRetry    Cause = "retry"      // that AP is tried again
	CauseDrift    Cause = "drift"      // a setting was changed by hand or by a reboot
	CausePause    Cause = "pause"
	CauseResume   Cause = "resume" // after a rollback or restore, it brings a plan
	CauseRollback Cause = "rollback"
	CauseRestore  Cause = "restore"
)

// Causes lists every Cause.
func Causes() []Cause {
	return []Cause{
		CauseStart, CauseLayout, CauseConfig, CauseAPDown, CauseAPBack, CauseRefused,
		CauseRetry, CauseDrift, CausePause, CauseResume, CauseRollback, CauseRestore,
	}
}

// Outcome is how far a plan has come.
type Outcome string

// The outcomes.
const (
	Waiting    Outcome = "waiting"    // something holds it back
	Applying   Outcome = "applying"   // it is being written
	Applied    Outcome = "applied"    // every AP has read it back
	Incomplete Outcome = "incomplete" // all was done that safely could be, and some APs differ
	Superseded Outcome = "superseded" // a newer plan came before it was applied
)

// Open reports whether more is to come of the plan.
func (o Outcome) Open() bool { return o == Waiting || o == Applying }

// Change is what a plan asks of one AP, and the result.
type Change struct {
	Name   string          `json:"name"`
	From   *layout.Setting `json:"from"` // nil if the AP had not been read
	To     layout.Setting  `json:"to"`
	Result Result          `json:"result"`
	Error  string          `json:"error,omitempty"`
}

// Result is what became of a change.
type Result string

// The results.
const (
	Pending Result = "pending" // not read back yet
	Done    Result = "done"    // read back from the AP
	Failed  Result = "failed"  // see the error
	Held    Result = "held"    // not lowered, since that could open a hole
	Skipped Result = "skipped" // not written: the plan was superseded, or the change no longer needed
)

// Count returns how many changes have a result.
func (e *Entry) Count(result Result) int {
	n := 0
	for _, change := range e.Changes {
		if change.Result == result {
			n++
		}
	}
	return n
}

// Clone returns a copy that later results do not reach.
func (e *Entry) Clone() Entry {
	clone := *e
	clone.Changes = slices.Clone(e.Changes)
	return clone
}

// Original is the state of a radio before tpcd first wrote to it.
type Original struct {
	Name     string    `json:"name"`
	Address  string    `json:"address"`
	Radio    int       `json:"radio"`
	On       bool      `json:"on"`
	PowerDBm float64   `json:"power_dbm"` // stored even while the radio is off
	Time     time.Time `json:"time"`
	// Tentative is set while tpcd has never written to the radio, so the entry still follows the readings.
	Tentative bool `json:"tentative,omitempty"`
}
