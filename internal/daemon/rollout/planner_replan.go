package rollout

import (
	"slices"
	"time"

	"go.uber.org/zap"

	"tpcd/internal/config"
)

// holds reports whether a plan or search with these inputs is still what the floor needs.
func (p *planner) holds(in inputs, floor *Floor) bool {
	if in.Floor != floor.meaning || in.Options != p.options {
		return false
	}
	for _, ap := range floor.Layout.APs {
		if in.Limits[ap.Name] != p.monitor.limitOf(ap.Name) {
			return false
		}
	}
	return true
}

// planned reports whether a floor's plan is for the inputs as they are.
func (p *planner) planned(f *plannedFloor) bool {
	return f.floor != nil && f.plan != nil && p.holds(f.plan.inputs, f.floor)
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
func (p *planner) replan(now time.Time) {
	running := p.search
	p.search = nil
	for _, f := range p.floors() {
		if f.fresh = p.planned(f); f.fresh {
			f.failed, f.searchErr = nil, nil
			continue
		}
		if p.search != nil || !p.monitor.allPolled(f.floor) || f.failed != nil && p.holds(f.failed.inputs, f.floor) {
			continue
		}
		if running != nil && p.holds(running.inputs, f.floor) {
			p.search = running
			continue
		}
		search := &Search{inputs: inputsFor(f.floor, p.cfg.Search, p.monitor.limitOf), floor: f.floor, options: p.cfg.Search, from: p.monitor.observed(), earlier: f.earlier}
		search.aps = p.monitor.standings(now)
		if f == p.edit && f.plan == nil {
			search.earlier, search.baseline = p.current.earlier, p.baseline(now)
		}
		// When a fault ends, the neighbours step down even if little is gained by it.
		if fallback := p.fallback(f, search.inputs); fallback == nil {
			p.search = search
		} else if p.holds(fallback.inputs, f.floor) {
			p.adopt(now, f, fallback, "")
		} else {
			search.from, p.search = fallback.Settings, search
		}
	}
}

func (p *planner) searched(now time.Time, s *Search, found *Found, err error) {
	if s != p.search {
		return
	}
	p.search = nil
	for _, f := range p.floors() {
		switch {
		case !p.holds(s.inputs, f.floor):
		case err != nil:
			f.failed, f.searchErr = s, err
			p.log.Error("search failed; the APs stay as they are", zap.Error(err))
		default:
			if f == p.edit {
				f = p.weigh(now, found)
			}
			f.earlier = found.next
			p.adopt(now, f, found.plan, found.edit)
			return
		}
	}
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
func (p *planner) fallback(f *plannedFloor, next inputs) *plan {
	if f != &p.current || f.plan == nil || faultsWithin(f.plan.inputs, next) {
		return nil
	}
	for _, kept := range slices.Backward(p.fallbacks) {
		if faultsWithin(kept.inputs, next) {
			return kept
		}
	}
	return nil
}

// keepFallbacks keeps the plans with fewer faults than next, oldest first.
func (p *planner) keepFallbacks(old, next *plan) {
	const most = 4
	kept := slices.Clone(p.fallbacks)
	if old != nil {
		kept = append(kept, old)
	}
	kept = slices.DeleteFunc(kept, func(earlier *plan) bool {
		return !faultsWithin(earlier.inputs, next.inputs) || faultsWithin(next.inputs, earlier.inputs)
	})
	if len(kept) > most {
		kept = slices.Delete(kept, 1, 2)
	}
	p.fallbacks = kept
}
