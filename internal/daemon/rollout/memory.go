package rollout

import (
	"time"

	"tpcd/internal/layout"
	"tpcd/internal/wlan"
)

// Memory is what a restart needs to carry on. Its JSON is part of the state's format.
type Memory struct {
	LastID    uint64       `json:"last_id"`
	Pause     *Pause       `json:"pause,omitempty"`
	Current   floorMemory  `json:"current"`
	Held      *floorMemory `json:"held,omitempty"`
	Manual    *job         `json:"manual,omitempty"`
	Fallbacks []*plan      `json:"fallbacks,omitempty"`
	InForce   []pastPlan   `json:"in_force,omitempty"`
	Sizes     pastSizes    `json:"sizes,omitempty"`
	// Doubts are the settings that may have been on their way to an AP.
	Doubts layout.Settings `json:"doubts,omitempty"`
	// Restarts has the latest time at which an AP's device may have begun one.
	Restarts map[string]time.Time `json:"restarts,omitempty"`
	// Ceilings has the highest power in dBm of each device that takes less than its layout allows.
	Ceilings map[string]float64 `json:"ceilings,omitempty"`
	// Bridges has for each the setting that it returns to.
	Bridges layout.Settings `json:"bridges,omitempty"`
}

type floorMemory struct {
	Plan      *plan           `json:"plan,omitempty"`
	Job       *job            `json:"job,omitempty"`
	Best      layout.Settings `json:"best,omitempty"`
	Suspicion string          `json:"suspicion,omitempty"`
	Raising   bool            `json:"raising,omitempty"`
}

func (c *Controller) memory() Memory {
	m := Memory{
		LastID: c.journal.lastID, Pause: c.pause, Current: c.planner.current.memory(), Manual: c.manual.clone(),
		Fallbacks: c.planner.fallbacks, InForce: c.undo.inForce, Sizes: c.planner.sizes, Doubts: c.doubts(),
	}
	m.Restarts, m.Bridges, m.Ceilings = map[string]time.Time{}, layout.Settings{}, map[string]float64{}
	for _, ap := range c.monitor.byName {
		if !ap.restartAt.IsZero() {
			m.Restarts[ap.Name] = ap.restartAt
		}
		if ap.ceilingDBm != nil {
			m.Ceilings[ap.Name] = *ap.ceilingDBm
		}
		if ap.base != nil {
			m.Bridges[ap.Name] = *ap.base
		}
	}
	if c.planner.edit != nil && c.planner.edit.suspicion != "" {
		m.Held = new(c.planner.edit.memory())
	}
	return m
}

func (f *plannedFloor) memory() floorMemory {
	return floorMemory{Plan: f.plan, Job: f.job.clone(), Best: f.earlier.best, Suspicion: f.suspicion, Raising: f.raising}
}

func (j *job) clone() *job {
	if j == nil {
		return nil
	}
	return &job{Entry: j.Clone(), Begun: j.Begun, Forced: j.Forced, Accepted: j.Accepted}
}

// doubts lists the writes that are under way, or may be before the next save.
func (c *Controller) doubts() layout.Settings {
	doubts := layout.Settings{}
	add := func(name string, s layout.Setting) {
		if earlier, ok := doubts[name]; ok {
			s = s.Min(earlier)
		}
		doubts[name] = s
	}
	for name, ap := range c.monitor.byName {
		if ap.doubt != nil {
			add(name, *ap.doubt)
		}
		if write := ap.writing(); write != nil && (!write.raise || write == ap.write) {
			add(name, write.Setting())
		}
	}
	for _, session := range c.sequencer.sessions {
		for _, w := range session.writes {
			if session.turn == 0 {
				add(w.Name, w.Setting())
			}
		}
	}
	return doubts
}

func (c *Controller) remember(now time.Time, m Memory) {
	c.journal.lastID, c.pause, c.planner.fallbacks, c.undo.inForce, c.planner.sizes = m.LastID, m.Pause, m.Fallbacks, numberEdits(m.InForce), m.Sizes
	c.planner.current, c.manual = m.Current.plannedFloor(), m.Manual.clone()
	if m.Held != nil {
		c.planner.edit = new(m.Held.plannedFloor())
	}
	for _, j := range []*job{c.planner.current.job, c.manual} {
		if j != nil && j.Begun {
			c.journal.latest = j
		}
	}
	lastEffect := now.Add(c.cfg.SSH.Timeout) // of a write from before the start
	for name, ap := range c.monitor.byName {
		if s, ok := m.Doubts[name]; ok {
			ap.addDoubt(s, lastEffect)
			ap.restart(lastEffect)
		}
		if at, ok := m.Restarts[name]; ok {
			ap.restart(earliest(at, lastEffect)) // the clock may have been set back
		}
		if ceiling, ok := m.Ceilings[name]; ok {
			ap.ceilingDBm = &ceiling
		}
		if base, ok := m.Bridges[name]; ok {
			ap.base = &base
		}
		if p := c.planner.current.plan; p != nil {
			c.monitor.assume(now, ap, p.Limits[name])
		}
	}
	c.watch()
}

// assume takes an AP to be as the last plan found it, so that a restart alone brings no new plan.
func (m *monitor) assume(now time.Time, ap *accessPoint, planned limit) {
	ap.reading = wlan.Reading{On: planned.At.On, PowerDBm: planned.At.PowerDBm, IPCF: planned.Hold == holdIPCF}
	switch planned.Hold {
	case holdAbsent:
		ap.absent = true
		if ap.original != nil {
			ap.absences = 1
		}
	case holdOtherBand:
		ap.reading.Band = "other"
	case holdRefusing:
		ap.pinned, ap.refusals, ap.retryAt = true, 1, now.Add(m.retryWait())
		ap.writeErr = Refusal("it refused a power increase before tpcd was restarted")
	default:
	}
}

func (m floorMemory) plannedFloor() plannedFloor {
	f := plannedFloor{plan: m.Plan, job: m.Job.clone(), suspicion: m.Suspicion, raising: m.Raising, earlier: earlier{best: m.Best}}
	if m.Plan != nil {
		f.earlier.settings, f.earlier.limits = m.Plan.Settings, m.Plan.Limits
	}
	return f
}
