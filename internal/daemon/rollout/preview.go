package rollout

import (
	"context"

	"tpcd/internal/config"
	"tpcd/internal/daemon/history"
	"tpcd/internal/layout"
	"tpcd/internal/report"
)

// Preview is the plan that a floor would get.
type Preview struct {
	Observed, Planned []layout.Setting // in the floor's order; what is unknown is off
	Changes           []history.Change
	Suspicion         string
	Rollout           *report.Rollout
	Interrupts        bool // some changes would wait, since they darken a protected point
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
	preview := &Preview{Observed: v.from.InOrder(l), Changes: []history.Change{}}
	p := v.plan
	if p != nil && p.Floor == floor.meaning {
		preview.Suspicion = v.suspicion
	} else {
		search := Search{inputs: inputsFor(floor, v.options, limitOf), floor: floor, options: v.options, from: v.from, aps: v.aps, earlier: v.earlier, baseline: v.baseline}
		found, err := search.Run(ctx)
		if err != nil {
			return nil, err
		}
		if p = found.plan; v.baseline.concerns(floor) {
			preview.Suspicion = joined(floor.size.suspicion(v.baseline.size), found.loss)
		}
	}
	preview.Planned = p.effective(l)
	if err := preview.order(ctx, v.aps.whole(floor, p, v.options.Seed), v.protect); err != nil {
		return nil, err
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

func (p *Preview) order(ctx context.Context, o *Ordering, protect config.Interruptions) error {
	order, err := o.Run(ctx)
	if err != nil {
		return err
	}
	p.Rollout = order.rollout
	if o.protect = protect; o.protected(darknessOf(order.steps...)) == 0 {
		return nil
	}
	order, err = o.Run(ctx)
	p.Interrupts = err == nil && order.waits == ReasonInterruption
	return err
}
