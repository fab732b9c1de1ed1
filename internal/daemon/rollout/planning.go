package rollout

import (
	"cmp"
	"slices"
	"time"

	"go.uber.org/zap"

	"tpcd/internal/config"
	"tpcd/internal/daemon/history"
	"tpcd/internal/layout"
)

// limitOf returns the limit of an AP of a layout.
func (c *Controller) limitOf(name string) limit {
	if ap := c.byName[name]; ap != nil {
		return ap.limit()
	}
	return limit{Hold: holdUnmanaged}
}

// holds reports whether a plan or search with these inputs is still what the floor needs.
func (c *Controller) holds(in inputs, floor *Floor) bool {
	if in.Floor != floor.meaning || in.Options != c.options {
		return false
	}
	for _, ap := range floor.Layout.APs {
		if in.Limits[ap.Name] != c.limitOf(ap.Name) {
			return false
		}
	}
	return true
}

// planned reports whether a track's plan is for the inputs as they are.
func (c *Controller) planned(t *track) bool {
	return t.floor != nil && t.plan != nil && c.holds(t.plan.inputs, t.floor)
}

func inputsFor(floor *Floor, options config.Search, limitOf func(name string) limit) inputs {
	in := inputs{Floor: floor.meaning, Options: optionsKey(options), Limits: map[string]limit{}}
	for _, ap := range floor.Layout.APs {
		if m := limitOf(ap.Name); m != (limit{}) {
			in.Limits[ap.Name] = m
		}
	}
	return in
}

// replan asks for a search if a plan's inputs have changed.
func (c *Controller) replan(now time.Time) {
	running := c.search
	c.search = nil
	for _, t := range c.tracks() {
		if t.fresh = c.planned(t); t.fresh {
			t.failed, t.searchErr = nil, nil
			continue
		}
		if c.search != nil || !c.allVisited(t.floor) || t.failed != nil && c.holds(t.failed.inputs, t.floor) {
			continue
		}
		if running != nil && c.holds(running.inputs, t.floor) {
			c.search = running
			continue
		}
		search := &Search{inputs: inputsFor(t.floor, c.cfg.Search, c.limitOf), floor: t.floor, options: c.cfg.Search, from: c.observed(), earlier: t.earlier}
		// When a fault ends, the neighbours step down even if little is gained by it.
		if fallback := c.fallback(t, search.inputs); fallback == nil {
			c.search = search
		} else if c.holds(fallback.inputs, t.floor) {
			c.adopt(now, t, fallback, "")
		} else {
			search.from, c.search = fallback.Settings, search
		}
	}
}

func (c *Controller) allVisited(floor *Floor) bool {
	for _, ap := range floor.Layout.APs {
		if device := c.byName[ap.Name]; device != nil && device.visited.IsZero() {
			return false
		}
	}
	return true
}

// observed returns the settings as read, or as they are being written.
func (c *Controller) observed() layout.Settings {
	settings := make(layout.Settings, len(c.aps))
	for _, ap := range c.aps {
		if write := ap.writing(); write != nil {
			settings[ap.Name] = write.setting()
		} else if ap.read() {
			settings[ap.Name] = ap.setting()
		}
	}
	return settings
}

// faultsWithin reports whether every AP at fault in a is so in b too.
func faultsWithin(a, b inputs) bool {
	for name, m := range a.Limits {
		if m.passing() && !b.Limits[name].passing() {
			return false
		}
	}
	return true
}

// fallback returns the plan from before the faults that have just ended, if any.
func (c *Controller) fallback(t *track, next inputs) *plan {
	if t != &c.current || t.plan == nil || faultsWithin(t.plan.inputs, next) {
		return nil
	}
	for _, p := range slices.Backward(c.fallbacks) {
		if faultsWithin(p.inputs, next) {
			return p
		}
	}
	return nil
}

// keepFallbacks keeps the plans with fewer faults than next, oldest first.
func (c *Controller) keepFallbacks(old, next *plan) {
	const most = 4
	kept := slices.Clone(c.fallbacks)
	if old != nil {
		kept = append(kept, old)
	}
	kept = slices.DeleteFunc(kept, func(p *plan) bool {
		return !faultsWithin(p.inputs, next.inputs) || faultsWithin(next.inputs, p.inputs)
	})
	if len(kept) > most {
		kept = slices.Delete(kept, 1, 2)
	}
	c.fallbacks = kept
}

// Searched takes the answer to a search. One that is no longer wanted is dropped.
func (c *Controller) Searched(now time.Time, s *Search, found *Found, err error) {
	if s != c.search {
		return
	}
	c.search = nil
	for _, t := range c.tracks() {
		switch {
		case !c.holds(s.inputs, t.floor):
		case err != nil:
			t.failed, t.searchErr = s, err
			c.log.Error("search failed; the APs stay as they are", zap.Error(err))
		default:
			t.earlier = found.next
			c.adopt(now, t, found.plan, found.edit)
		}
	}
}

func (c *Controller) adopt(now time.Time, t *track, p *plan, edit string) {
	cause, detail := history.CauseLayout, cmp.Or(edit, "the layout changed")
	switch {
	case t == c.held:
	case t.plan == nil:
		cause, detail = history.CauseStart, "first plan"
	case t.plan.Floor == p.Floor:
		cause, detail = causeOf(t.plan.inputs, p.inputs, t.floor)
	}
	if t == &c.current {
		c.keepFallbacks(t.plan, p)
	}
	who := ""
	if cause == history.CauseLayout {
		who = t.editor
	}
	t.plan, t.fresh, t.earlier.settings, t.failed, t.searchErr = p, true, p.Settings, nil, nil
	c.openPlan(now, t, cause, detail, who)
}
