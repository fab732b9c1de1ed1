package rollout

import (
	"cmp"
	"slices"

	"tpcd/internal/daemon/history"
	"tpcd/internal/layout"
)

// job is a history entry that is being carried out.
type job struct {
	history.Entry
	Begun  bool `json:"begun,omitempty"`  // recorded as in force, before its first write
	Forced bool `json:"forced,omitempty"` // a person said not to wait for a window
	// Accepted is what is left of the darkness that a person has approved.
	Accepted darkness `json:"accepted,omitzero"`

	reason   Reason // what holds it back
	working  bool   // steps are under way for it, or being sought
	turn     uint64 // by hand: only sessions after this one count
	layout   []byte
	revision uint64 // of the journal, at its last change
}

func (j *job) byHand() bool {
	return j != nil && (j.Cause == history.CauseRollback || j.Cause == history.CauseRestore)
}

// restores reports whether the job, which may be nil, puts back an AP's stored power too.
func (j *job) restores(ap *accessPoint) bool {
	return j != nil && j.Cause == history.CauseRestore && ap.original != nil
}

// standing is where an AP is in a job.
type standing int

const (
	outside standing = iota // the job leaves it as it is
	unread
	unsure // a write to it has no outcome yet
	reached
	toRaise
	toLower
)

func (j *job) standing(ap *accessPoint) standing {
	target, planned := j.APs[ap.Name]
	switch setting := ap.setting(); {
	case !planned || ap.leftAlone():
		return outside
	case ap.absent && !j.byHand() && (!ap.answers() || target.Below(setting)):
		return outside
	case ap.writing() != nil:
		return unsure
	case !ap.read() || ap.readTurn <= j.turn && ap.err == nil:
		return unread
	case target.Below(setting):
		return toLower
	case setting != target || j.restores(ap) && ap.reading.PowerDBm != ap.original.PowerDBm:
		return toRaise
	}
	return reached
}

// differs reports whether the job has, or will have, something to write to an AP.
func (j *job) differs(ap *accessPoint) bool {
	if ap.base != nil && *ap.base == j.APs[ap.Name] { // a bridge is no change of the plan's
		return false
	}
	switch j.standing(ap) {
	case toRaise, toLower:
		return true
	case unsure:
		return ap.setting() != j.APs[ap.Name] || ap.writing().Setting() != j.APs[ap.Name]
	case unread:
		return j.byHand() && (ap.err != nil || ap.read() && ap.setting() != j.APs[ap.Name])
	default:
		return false
	}
}

// unlisted returns the APs that differ from a job, and have no open change in it.
func (m *monitor) unlisted(j *job) []*accessPoint {
	var aps []*accessPoint
	for _, ap := range m.aps {
		if j.differs(ap) && j.finished(ap.Name) {
			aps = append(aps, ap)
		}
	}
	return aps
}

// row returns where an AP's change is, or belongs. The changes are sorted by name.
func (j *job) row(name string) (row int, listed bool) {
	return slices.BinarySearchFunc(j.Changes, name, func(c history.Change, name string) int { return cmp.Compare(c.Name, name) })
}

func changeOf(ap *accessPoint, to layout.Setting) history.Change {
	change := history.Change{Name: ap.Name, To: to, Result: history.Pending}
	if ap.read() {
		change.From = new(ap.setting())
	}
	return change
}

// finished reports whether the job has no open change for an AP.
func (j *job) finished(name string) bool {
	row, listed := j.row(name)
	return !listed || j.Changes[row].Result == history.Done || j.Changes[row].Result == history.Skipped
}

// resultOfReaching keeps a plan that has only waited from claiming a change that
// a person or another plan has made.
func (j *job) resultOfReaching() history.Result {
	if j.Begun || j.byHand() {
		return history.Done
	}
	return history.Skipped
}
