package rollout

import (
	"cmp"
	"maps"
	"time"

	"go.uber.org/zap"

	"tpcd/internal/config"
	"tpcd/internal/daemon/history"
)

// planner knows which plan is wanted: the layout in control, an edit that is
// not in control yet, and the newest plan for each.
type planner struct {
	*env
	monitor *monitor
	journal *journal

	current   plannedFloor  // the layout in control
	edit      *plannedFloor // a newer one, while it is planned and judged, or waits for approval
	options   string        // of the search
	search    *Search
	fallbacks []*plan // from before the APs that are now at fault were
	sizes     pastSizes
}

// busy reports whether a plan is being searched for, written, or weighed by a person.
func (p *planner) busy() bool {
	j := p.current.job
	return p.search != nil || j != nil && (j.Outcome == history.Applying || j.Outcome == history.Waiting && j.reason == ReasonApproval)
}

// plannedFloor is a layout with its newest plan.
type plannedFloor struct {
	floor *Floor
	plan  *plan
	job   *job // carries the plan out; nil from a rollback or restore until the resume
	fresh bool // planned, as of the last step

	editor    string // who saved the floor, if known
	suspicion string // why the edit waits for approval
	raising   bool   // its raises go ahead meanwhile
	earlier   earlier

	failed    *Search // not run again until the inputs change
	searchErr error
}

// floors returns those with a floor, the one in control first.
func (p *planner) floors() []*plannedFloor {
	var floors []*plannedFloor
	for _, f := range []*plannedFloor{&p.current, p.edit} {
		if f != nil && f.floor != nil {
			floors = append(floors, f)
		}
	}
	return floors
}

// newest returns the newest good layout.
func (p *planner) newest() *plannedFloor {
	if p.edit != nil && p.edit.floor != nil {
		return p.edit
	}
	return &p.current
}

func (p *planner) heldJob() *job {
	if p.edit == nil {
		return nil
	}
	return p.edit.job
}

func (p *planner) recall(floor *Floor) {
	p.current.floor = floor
	if last := p.current.plan; last != nil && last.Floor == floor.meaning {
		p.current.earlier.layout = floor.Layout
	}
}

// setFloor takes a version of the layout file. An edit is planned first, and the
// floor before it stays in control, and is healed, until that plan is found harmless.
func (p *planner) setFloor(now time.Time, floor *Floor, editor string) {
	if p.edit != nil && p.edit.isFor(floor) {
		p.edit.floor = floor
		return
	}
	p.dropEdit(now)
	if b := p.baseline(now); b.concerns(floor) {
		p.edit = &plannedFloor{floor: floor, editor: editor, suspicion: floor.size.suspicion(b.size)}
		return
	}
	p.takeControl(now, floor, editor)
}

func (p *planner) takeControl(now time.Time, floor *Floor, editor string) {
	if old := p.current.floor; old == nil || old.meaning != floor.meaning {
		p.current.editor = editor
		if old != nil && p.cfg.Mode != config.ModeObserve {
			p.sizes = p.sizes.with(old.size, now)
		}
	}
	if old := p.current.floor; old == nil || old.Checksum != floor.Checksum {
		p.journal.touch()
	}
	p.current.floor = floor
}

// weighing reports whether an edit may take control at any moment.
func (p *planner) weighing() bool {
	return p.edit != nil && p.edit.plan == nil && p.edit.searchErr == nil && p.edit.floor != nil
}

// weigh takes the plan of the edit, and returns the floor that it belongs to from now on.
func (p *planner) weigh(now time.Time, found *Found) *plannedFloor {
	edit := p.edit
	if edit.plan != nil { // only a person or another edit ends the wait
		return edit
	}
	if edit.suspicion, edit.raising = joined(edit.suspicion, found.loss), found.loss != ""; edit.suspicion != "" {
		p.log.Warn("suspicious layout waits for approval; the previous one stays in use", zap.String("why", edit.suspicion))
		return edit
	}
	p.edit = nil
	p.takeControl(now, edit.floor, edit.editor)
	return &p.current
}

// wanted returns a floor's plan. For the one in control it includes the raises of
// an edit that waits, as far as this floor's layout allows them.
func (p *planner) wanted(f *plannedFloor) *plan {
	if f == p.edit || p.edit == nil || !p.edit.raising || f.plan == nil {
		return f.plan
	}
	raised := *f.plan
	raised.Settings = maps.Clone(f.plan.Settings)
	for _, ap := range f.floor.Layout.APs {
		if s, planned := raised.Settings[ap.Name]; planned && f.plan.Limits[ap.Name].Hold == "" {
			raised.Settings[ap.Name] = s.Max(p.edit.plan.Settings[ap.Name].Min(f.plan.Limits[ap.Name].most(ap.Radio)))
		}
	}
	if maps.Equal(raised.Settings, f.plan.Settings) {
		return f.plan
	}
	return &raised
}

// followEdit gives a floor a new job when the raises of a waiting edit come or go.
func (p *planner) followEdit(now time.Time, f *plannedFloor) {
	switch wanted := p.wanted(f); {
	case p.weighing() || maps.Equal(wanted.Settings, f.job.APs):
	case wanted == f.plan:
		p.openPlan(now, f, history.CauseLayout, "the waiting edit was withdrawn", "")
	default:
		p.openPlan(now, f, history.CauseLayout, "only the power increases of the waiting edit", p.edit.editor)
	}
}

func (f *plannedFloor) isFor(floor *Floor) bool {
	if f.floor != nil {
		return f.floor.meaning == floor.meaning
	}
	return f.plan != nil && f.plan.Floor == floor.meaning
}

func (p *planner) dropEdit(now time.Time) {
	if p.edit != nil {
		p.journal.supersede(now, p.edit.job, p.monitor)
		p.edit = nil
		p.journal.touch()
	}
}

// promote puts the suspicious layout in control.
func (p *planner) promote(now time.Time) {
	p.journal.supersede(now, p.current.job, p.monitor)
	p.keepFallbacks(p.current.plan, p.edit.plan)
	p.current, p.edit = *p.edit, nil
}

func (p *planner) adopt(now time.Time, f *plannedFloor, found *plan, edit string) {
	cause, detail := history.CauseLayout, cmp.Or(edit, "the layout changed")
	switch {
	case f == p.edit:
	case f.plan == nil:
		cause, detail = history.CauseStart, "first plan"
	case f.plan.Floor == found.Floor:
		cause, detail = causeOf(f.plan.inputs, found.inputs, f.floor)
	}
	if f == &p.current {
		p.keepFallbacks(f.plan, found)
	}
	who := ""
	if cause == history.CauseLayout {
		who = f.editor
	}
	f.plan, f.fresh, f.earlier.settings, f.failed, f.searchErr = found, true, found.Settings, nil, nil
	p.openPlan(now, f, cause, detail, who)
}

// openPlan begins an entry for the plan of a floor, in place of the one before.
func (p *planner) openPlan(now time.Time, f *plannedFloor, cause history.Cause, detail, who string) {
	p.journal.supersede(now, f.job, p.monitor)
	wanted := p.wanted(f)
	entry := history.Entry{Cause: cause, Detail: detail, Who: who, APs: wanted.Settings}
	if wanted == f.plan {
		entry.CoverageRatio, entry.InterferenceDBm, entry.Bands = &wanted.CoverageRatio, wanted.InterferenceDBm, wanted.Bands
	}
	f.job = p.journal.open(now, entry, f.floor)
	p.journal.list(f.job, p.monitor.unlisted(f.job))
	p.log.Info("new plan", zap.Uint64("plan", f.job.ID), zap.String("cause", string(cause)), zap.String("detail", detail), zap.Int("changes", len(f.job.Changes)))
}
