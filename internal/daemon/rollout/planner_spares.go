package rollout

import (
	"context"
	"sort"

	"tpcd/internal/layout"
	"tpcd/internal/optimizer/steps"
	"tpcd/internal/radio"
)

// preferSpares returns the plan before with some spares switched on, if that
// closes its holes and the way to the best settings would darken something.
// tables are those of the narrowed layout.
func (s *Search) preferSpares(ctx context.Context, tables *radio.Tables, best []layout.Setting) ([]layout.Setting, error) {
	before := allowed(tables.Layout(), s.earlier.settings)
	if before == nil || tables.Coverage(before).Feasible() {
		return best, nil
	}
	darkens := func(settings []layout.Setting) (bool, error) {
		order, err := s.aps.whole(s.floor, &plan{inputs: s.inputs, Settings: s.byName(settings, nil)}, s.options.Seed).Run(ctx)
		return err == nil && order.rollout.InterruptedPoints > 0, err
	}
	if dark, err := darkens(best); !dark {
		return best, err
	}
	inUse := map[string]bool{}
	for k, ap := range tables.Layout().APs {
		host := s.aps[ap.Name].host
		inUse[host] = inUse[host] || before[k].On
	}
	var spares []int
	for k, ap := range tables.Layout().APs {
		if !inUse[s.aps[ap.Name].host] {
			spares = append(spares, k)
		}
	}
	if withSpares := steps.AddSpares(tables, before, spares); withSpares != nil {
		return withSpares, nil
	}
	return best, nil
}

// raiseAbsent sets each absent AP so high that it covers what it can of the holes
// that a plan leaves. That relies on nothing: it is written only if it answers.
func (s *Search) raiseAbsent(named layout.Settings, planned []layout.Setting) layout.Settings {
	t := s.floor.Tables
	if t.Coverage(planned).Feasible() {
		return named
	}
	heard, dispensable := t.Heard(planned), t.Dispensable(planned)
	for k, ap := range t.Layout().APs {
		m := s.Limits[ap.Name]
		if m.Hold != holdAbsent {
			continue
		}
		r := m.configured(ap.Radio)
		helped := func(level int) (points int) {
			for cell := range t.Hearing(k, r.Setting(layout.Level(level))) {
				if int(heard[cell]) < t.Need(cell) && !dispensable(cell) {
					points++
				}
			}
			return points
		}
		if most := helped(int(r.TopLevel())); most > 0 {
			least := sort.Search(int(r.TopLevel()), func(level int) bool { return helped(level) == most })
			named[ap.Name] = named[ap.Name].Max(r.Setting(layout.Level(least)))
		}
	}
	return named
}
