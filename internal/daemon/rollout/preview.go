package rollout

import (
	"context"

	"tpcd/internal/daemon/history"
	"tpcd/internal/layout"
)

// Preview is the plan that a floor would get.
type Preview struct {
	Observed, Planned []layout.Setting // in the floor's order; what is unknown is off
	Changes           []history.Change
	Suspicion         string
}

// Try plans a floor as the controller would if it came now.
func (v *View) Try(ctx context.Context, floor *Floor) (*Preview, error) {
	limitOf := func(name string) limit {
		if m, ok := v.limits[name]; ok {
			return m
		}
		return limit{Hold: holdUnmanaged}
	}
	l := floor.Layout
	preview := &Preview{Observed: v.from.InOrder(l), Changes: []history.Change{}, Suspicion: v.baseline.judge(floor)}
	if v.Planned != nil && floor.meaning == v.Floor.meaning {
		preview.Planned = v.Planned
	} else {
		search := Search{inputs: inputsFor(floor, v.options, limitOf), floor: floor, options: v.options, from: v.from, earlier: v.earlier}
		found, err := search.Run(ctx)
		if err != nil {
			return nil, err
		}
		preview.Planned = found.plan.effective(l)
	}
	for j, ap := range l.APs {
		from, read := v.from[ap.Name]
		change := history.Change{Name: ap.Name, To: preview.Planned[j], Result: history.Pending}
		switch {
		case limitOf(ap.Name).countsAsOff():
			preview.Observed[j] = layout.Setting{}
		case !read:
			preview.Changes = append(preview.Changes, change)
		case from != change.To:
			change.From = &from
			preview.Changes = append(preview.Changes, change)
		}
	}
	return preview, nil
}
