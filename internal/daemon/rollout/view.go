package rollout

import (
	"fmt"
	"maps"
	"time"

	"tpcd/internal/config"
	"tpcd/internal/daemon/history"
	"tpcd/internal/layout"
	"tpcd/internal/wlan"
)

// View is the controller's state for others to look at. It never changes.
type View struct {
	FloorView // of the newest good layout
	// InControl is there while that is not the one in control.
	InControl *FloorView

	Waiting  *Waiting
	Progress *Progress
	Latest   *history.Entry
	Previous *Previous
	Pause    *Pause

	Searching, Blackout, Contested bool
	StorageErr, SearchErr          error
	Warnings                       []string
	Begun                          map[history.Cause]uint64 // history entries, in this run
	Restarts                       uint64                   // that tpcd has caused, in this run
	DarkM2Seconds                  float64                  // likewise

	limits    map[string]limit // of every device
	aps       standings
	protect   config.Interruptions
	from      layout.Settings
	options   config.Search
	earlier   earlier
	baseline  baseline
	suspicion string
}

// FloorView is a layout with its APs.
type FloorView struct {
	Floor *Floor // nil before the first
	APs   []AP
	// Observed and Planned are in the floor's order, and nil while unknown.
	Observed, Planned []layout.Setting

	plan *plan // for Floor, if there is one
}

// View describes the state after the last Step.
func (c *Controller) View(now time.Time) *View {
	f := c.planner.newest()
	v := &View{
		FloorView: c.floorView(f), Contested: c.monitor.contested, suspicion: f.suspicion,
		Pause: c.pause, Blackout: c.monitor.blackout, Searching: c.planner.search != nil,
		StorageErr: c.journal.err, SearchErr: f.searchErr, Warnings: c.monitor.warnings(f.floor), Begun: maps.Clone(c.journal.begun),
		limits: make(map[string]limit, len(c.monitor.byName)), from: c.monitor.observed(), options: c.cfg.Search, earlier: c.planner.current.earlier, baseline: c.planner.baseline(now),
	}
	for name, ap := range c.monitor.byName {
		v.limits[name] = ap.limit()
	}
	v.aps, v.protect = c.monitor.standings(now), c.cfg.Interruptions
	if len(c.cfg.Windows) > 0 { // a plan waits for its window anyway
		v.protect = config.InterruptAnywhere
	}
	v.Restarts, v.DarkM2Seconds, v.Progress = c.monitor.restarts, c.monitor.darkM2Seconds, c.sequencer.progress()
	if c.journal.latest != nil {
		v.Latest = new(c.journal.latest.Clone())
	}
	if past, ok := c.undo.previous(); ok {
		v.Previous = c.wayTo(past)
	}
	if f != &c.planner.current && c.planner.current.floor != nil {
		v.InControl = new(c.floorView(&c.planner.current))
	}
	v.Waiting = c.waiting(f)
	return v
}

func (c *Controller) floorView(f *plannedFloor) FloorView {
	v := FloorView{Floor: f.floor, APs: []AP{}}
	if f.floor == nil {
		return v
	}
	var planned layout.Settings
	if f.plan != nil && f.plan.Floor == f.floor.meaning {
		v.plan = c.planner.wanted(f)
		planned, v.Planned = v.plan.Settings, v.plan.effective(f.floor.Layout)
	}
	known := true
	for _, ap := range f.floor.Layout.APs {
		view := c.monitor.viewOf(ap.Name, planned)
		var setting layout.Setting
		if view.Band = ap.Band; view.Observed != nil && !c.monitor.byName[ap.Name].onOtherBand() {
			setting = *view.Observed
		}
		known = known && (view.Observed != nil || view.State == StateDown || view.State == StateUnmanaged)
		v.APs, v.Observed = append(v.APs, view), append(v.Observed, setting)
	}
	if !known {
		v.Observed = nil
	}
	return v
}

func (m *monitor) viewOf(name string, planned layout.Settings) AP {
	ap := m.byName[name]
	if ap == nil {
		return AP{Name: name, State: StateUnmanaged, Note: "has no device in the configuration, so it counts as off"}
	}
	view := AP{Name: name, Refusing: ap.writeErr != nil, LastRead: ap.readAt, Note: m.noteOn(ap)}
	view.Restarting, view.Bridge = ap.restarting(), ap.bridging()
	if !ap.polled.IsZero() {
		view.Up = new(ap.err == nil)
	}
	if ap.read() && !ap.silent {
		view.Observed = new(ap.setting())
	}
	if ap.read() && !ap.onOtherBand() {
		view.Channel = ap.reading.Channel
	}
	if s, ok := planned[name]; ok && !ap.absent {
		view.Planned = &s
		if view.Observed != nil {
			view.InSync = new(s == *view.Observed)
		}
	}
	for _, err := range []error{ap.writeErr, ap.err} {
		if err != nil {
			view.Fault, view.Error = wlan.FaultOf(err), err.Error()
		}
	}
	switch {
	case view.Up == nil:
		view.State = StateUnknown
	case ap.silent:
		view.State = StateDown
	case ap.err != nil:
		view.State = StateUnreachable
	case ap.onOtherBand():
		view.State = StateOtherBand
	case ap.absent:
		view.State = StateRecovering
	case view.Refusing:
		view.State = StateRefusing
	case view.InSync != nil && !*view.InSync:
		view.State = StateOutOfSync
	default:
		view.State = StateOK
	}
	return view
}

const clockFormat = "Mon 15:04:05 MST"

func (m *monitor) noteOn(ap *accessPoint) string {
	switch {
	case ap.read() && ap.onOtherBand():
		return fmt.Sprintf("reports %s, and the layout says %s; it is left as it is and counts as off", layout.Band(ap.reading.Band).Label(), ap.band.Label())
	case ap.bridging() && ap.restarting():
		return "a bridge for this change, restarting"
	case ap.bridging():
		return "a bridge for this change"
	case ap.restarting():
		return "restarting"
	case ap.absent && ap.answers():
		return "plans will use it again if it keeps answering until " + m.stableAt(ap).Format(clockFormat)
	case ap.absent:
		return "plans do not use it"
	case ap.reading.IPCF && !ap.AllowIPCF:
		return "iPCF radio, left as it is"
	case ap.pinned:
		return "plans leave its setting as it is; next try " + ap.retryAt.Format(clockFormat)
	case ap.limit().ByDevice:
		return fmt.Sprintf("the device accepts no more than %g dBm", *ap.ceilingDBm)
	case ap.MaxPowerDBm != nil && !ap.AllowOff:
		return fmt.Sprintf("capped at %g dBm, and never off", *ap.MaxPowerDBm)
	case ap.MaxPowerDBm != nil:
		return fmt.Sprintf("capped at %g dBm", *ap.MaxPowerDBm)
	case !ap.AllowOff:
		return "never off"
	}
	return ""
}

// difference lists what a job would write now.
func (m *monitor) difference(j *job) []history.Change {
	changes := []history.Change{}
	for _, ap := range m.aps {
		if j.differs(ap) {
			changes = append(changes, changeOf(ap, j.APs[ap.Name]))
		}
	}
	return changes
}

// waitingJob returns the newest floor's job if something holds it back, or nil.
func (c *Controller) waitingJob() *job {
	switch f := c.planner.newest(); {
	case !f.fresh || c.manual != nil:
	case f.job == nil && c.pause != nil:
		return &job{reason: ReasonPaused, Entry: history.Entry{
			Time: c.pause.Since, Cause: history.CauseResume, Detail: "back to the plan for this layout", APs: c.planner.wanted(f).Settings,
		}}
	case f.job != nil && f.job.Outcome == history.Waiting:
		return f.job
	}
	return nil
}

func (s *sequencer) progress() *Progress {
	if !s.stepsLeft() {
		return nil
	}
	p := &Progress{Step: s.step + 1, Rollout: s.order.rollout}
	if s.job != nil && s.ordering.scope != bridgesOnly {
		p.ID = s.job.ID
	}
	return p
}

func (c *Controller) waiting(f *plannedFloor) *Waiting {
	j := c.waitingJob()
	if j == nil {
		return nil
	}
	w := &Waiting{
		ID: j.ID, Since: j.Time, Cause: j.Cause, Detail: j.Detail, Changes: c.monitor.difference(j),
		Reason: j.reason, Message: c.explain(f, j.reason), Approvable: j.reason.approvable(), Rollout: c.sequencer.foreseen,
	}
	if j.reason == ReasonWindow {
		w.Until = c.opens
	}
	if len(w.Changes) == 0 && f != c.planner.edit {
		return nil
	}
	return w
}

func (c *Controller) explain(f *plannedFloor, reason Reason) string {
	return map[Reason]string{
		ReasonObserve:      "tpcd is in observe mode and writes nothing",
		ReasonPaused:       "control is paused",
		ReasonSuspicious:   "the edit may be wrong (" + f.suspicion + "); approve it, or correct the layout",
		ReasonApproval:     "it needs approval",
		ReasonStorage:      "the state cannot be saved",
		ReasonBlackout:     "most APs do not answer, so no power is lowered",
		ReasonInterruption: "it only lowers interference, and would interrupt the network where the configuration (interruptions) does not allow that",
		ReasonContested:    "something else keeps changing the APs, such as a second tpcd, so no power is lowered; stop that, and reload",
		ReasonWindow:       "it only lowers interference, and the next maintenance window opens " + c.opens.Format("Mon 2 Jan 15:04 MST"),
	}[reason]
}
