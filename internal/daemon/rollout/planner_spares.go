package rollout

import (
	"context"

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
