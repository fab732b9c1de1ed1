package rollout

import (
	"cmp"
	"time"

	"go.uber.org/zap"

	"tpcd/internal/config"
	"tpcd/internal/daemon/history"
)

// planner knows which plan is wanted: the layout in control, an edit that waits
// for approval, and the newest plan for each.
type planner struct {
	*env
	monitor *monitor
	journal *journal

	current   plannedFloor  // the layout in control
	held      *plannedFloor // a suspicious edit that waits for approval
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
	suspicion string
	earlier   earlier

	failed    *Search // not run again until the inputs change
	searchErr error
}

// floors returns those with a floor, the one in control first.
func (p *planner) floors() []*plannedFloor {
	var floors []*plannedFloor
	for _, f := range []*plannedFloor{&p.current, p.held} {
		if f != nil && f.floor != nil {
			floors = append(floors, f)
		}
	}
	return floors
}

// newest returns the newest good layout.
func (p *planner) newest() *plannedFloor {
	if p.held != nil && p.held.floor != nil {
		return p.held
	}
	return &p.current
}

func (p *planner) heldJob() *job {
	if p.held == nil {
		return nil
	}
	return p.held.job
}

func (p *planner) recall(floor *Floor) {
	p.current.floor = floor
	if last := p.current.plan; last != nil && last.Floor == floor.meaning {
		p.current.earlier.layout = floor.Layout
	}
}

func (p *planner) setFloor(now time.Time, floor *Floor, editor string) {
	if held := p.held; held != nil && held.isFor(floor) {
		held.floor = floor
		return
	}
	p.dropHeld(now)
	if suspicion := p.baseline(now).judge(floor); suspicion != "" {
		p.held = &plannedFloor{floor: floor, editor: editor, suspicion: suspicion, earlier: p.current.earlier}
		p.log.Warn("suspicious layout waits for approval; the one before stays in control", zap.String("why", suspicion))
		return
	}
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

func (f *plannedFloor) isFor(floor *Floor) bool {
	if f.floor != nil {
		return f.floor.meaning == floor.meaning
	}
	return f.plan != nil && f.plan.Floor == floor.meaning
}

func (p *planner) dropHeld(now time.Time) {
	if p.held != nil {
		p.journal.supersede(now, p.held.job, p.monitor)
		p.held = nil
		p.journal.touch()
	}
}

// promote puts the suspicious layout in control.
func (p *planner) promote(now time.Time) {
	p.journal.supersede(now, p.current.job, p.monitor)
	p.keepFallbacks(p.current.plan, p.held.plan)
	p.current, p.held = *p.held, nil
}

func (p *planner) adopt(now time.Time, f *plannedFloor, found *plan, edit string) {
	cause, detail := history.CauseLayout, cmp.Or(edit, "the layout changed")
	switch {
	case f == p.held:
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
	f.job = p.journal.open(now, history.Entry{
		Cause: cause, Detail: detail, Who: who,
		APs: f.plan.Settings, CoverageRatio: &f.plan.CoverageRatio, InterferenceDBm: f.plan.InterferenceDBm,
	}, f.floor)
	p.journal.list(f.job, p.monitor.unlisted(f.job))
	p.log.Info("new plan", zap.Uint64("plan", f.job.ID), zap.String("cause", string(cause)), zap.String("detail", detail), zap.Int("changes", len(f.job.Changes)))
}
