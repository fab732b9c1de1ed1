package rollout

import (
	"time"

	"tpcd/internal/daemon/history"
	"tpcd/internal/layout"
	"tpcd/internal/wlan"
)

// Memory is what a restart needs to carry on. Its JSON is part of the state's format.
type Memory struct {
	LastID    uint64       `json:"last_id"`
	Pause     *Pause       `json:"pause,omitempty"`
	Current   trackMemory  `json:"current"`
	Held      *trackMemory `json:"held,omitempty"`
	Manual    *job         `json:"manual,omitempty"`
	Fallbacks []*plan      `json:"fallbacks,omitempty"`
	InForce   []pastPlan   `json:"in_force,omitempty"`
	Sizes     pastSizes    `json:"sizes,omitempty"`
	// Doubts are the settings that may have been on their way to an AP.
	Doubts layout.Settings `json:"doubts,omitempty"`
}

type trackMemory struct {
	Plan      *plan           `json:"plan,omitempty"`
	Job       *job            `json:"job,omitempty"`
	Best      layout.Settings `json:"best,omitempty"`
	Suspicion string          `json:"suspicion,omitempty"`
}

func (c *Controller) memory() Memory {
	m := Memory{
		LastID: c.lastID, Pause: c.pause, Current: c.current.memory(), Manual: c.manual.clone(),
		Fallbacks: c.fallbacks, InForce: c.inForce, Sizes: c.sizes, Doubts: c.doubts(),
	}
	if c.held != nil {
		m.Held = new(c.held.memory())
	}
	return m
}

func (t *track) memory() trackMemory {
	return trackMemory{Plan: t.plan, Job: t.job.clone(), Best: t.earlier.best, Suspicion: t.suspicion}
}

func (j *job) clone() *job {
	if j == nil {
		return nil
	}
	return &job{Entry: j.Clone(), Begun: j.Begun, Forced: j.Forced}
}

// doubts lists the lowerings that are under way, or may be before the next save.
func (c *Controller) doubts() layout.Settings {
	doubts := layout.Settings{}
	add := func(name string, s layout.Setting) {
		if earlier, ok := doubts[name]; ok {
			s = lower(s, earlier)
		}
		doubts[name] = s
	}
	for name, ap := range c.byName {
		if ap.doubt != nil {
			add(name, *ap.doubt)
		}
		if write := ap.writing(); write != nil && !write.raise {
			add(name, write.setting())
		}
	}
	for _, j := range []*job{c.current.job, c.manual} {
		if j == nil || !j.Begun {
			continue
		}
		for _, change := range j.Changes {
			if change.Result != history.Done {
				add(change.Name, change.To)
			}
		}
	}
	return doubts
}

func (c *Controller) remember(now time.Time, m Memory) {
	c.lastID, c.pause, c.fallbacks, c.inForce, c.sizes = m.LastID, m.Pause, m.Fallbacks, m.InForce, m.Sizes
	c.current, c.manual = m.Current.track(), m.Manual.clone()
	if m.Held != nil {
		c.held = new(m.Held.track())
	}
	for _, j := range []*job{c.current.job, c.manual} {
		if j != nil && j.Begun {
			c.latest = j
		}
	}
	for name, ap := range c.byName {
		if s, ok := m.Doubts[name]; ok {
			ap.addDoubt(s, now.Add(c.cfg.SSH.Timeout))
		}
		if p := c.current.plan; p != nil {
			c.assume(now, ap, p.Limits[name])
		}
	}
	c.watch()
}

// assume takes an AP to be as the last plan found it, so that a restart alone brings no new plan.
func (c *Controller) assume(now time.Time, ap *accessPoint, m limit) {
	ap.reading = wlan.Reading{On: m.At.On, PowerDBm: m.At.PowerDBm, IPCF: m.Hold == holdIPCF}
	switch m.Hold {
	case holdAbsent:
		ap.absent = true
		if ap.original != nil {
			ap.absences = 1
		}
	case holdRefusing:
		ap.pinned, ap.refusals, ap.retryAt = true, 1, now.Add(c.retryWait())
		ap.writeErr = Refusal("it did not take a raise before tpcd was restarted")
	default:
	}
}

func (m trackMemory) track() track {
	t := track{plan: m.Plan, job: m.Job.clone(), suspicion: m.Suspicion, earlier: earlier{best: m.Best}}
	if m.Plan != nil {
		t.earlier.settings, t.earlier.limits = m.Plan.Settings, m.Plan.Limits
	}
	return t
}
