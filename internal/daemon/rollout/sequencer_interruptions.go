package rollout

import (
	"cmp"
	"context"
	"slices"

	"tpcd/internal/config"
	"tpcd/internal/layout"
	"tpcd/internal/optimizer/steps"
)

// darkness is the points that lose the network, summed over the steps.
type darkness struct {
	Points   int `json:"points"`
	Critical int `json:"critical"`
}

func darknessOf(found ...steps.Step) darkness {
	points, critical := steps.DarkPoints(found...)
	return darkness{points, critical}
}

func (d darkness) less(used darkness) darkness {
	return darkness{max(d.Points-used.Points, 0), max(d.Critical-used.Critical, 0)}
}

// protected counts the points that only an urgent change may darken.
func (t terms) protected(d darkness) int {
	switch t.protect {
	case config.InterruptAnywhere:
		return 0
	case config.InterruptNowhere:
		return d.Points
	default:
		return d.Critical
	}
}

// avoidDarkness leaves out what would darken a protected point, and what depends
// on that. An urgent change stays in, with the darkness that it needs by itself.
func (o *Ordering) avoidDarkness(ctx context.Context, order *Order, radios []steps.Radio, urgent []bool, found []steps.Step) ([]steps.Step, error) {
	const attempts = 8 // each leaves out all that offend, so two or three are the rule
	wanted, least := slices.Clone(radios), slices.Clone(radios)
	for k := range least {
		if !urgent[k] {
			least[k].To = least[k].From
		}
	}
	o.holdUnsafe(least)
	unavoidable, err := o.find(ctx, least)
	allowed := o.protected(darknessOf(unavoidable...))
	for attempt := 0; err == nil && o.protected(darknessOf(found...)) > allowed; attempt++ {
		if attempt == attempts || !o.leaveOutOffenders(radios, urgent, found) {
			radios, found = least, unavoidable
			break
		}
		o.holdUnsafe(radios)
		found, err = o.find(ctx, radios)
	}
	if !slices.EqualFunc(radios, wanted, func(a, b steps.Radio) bool { return a.To == b.To }) {
		order.waits = cmp.Or(order.waits, ReasonInterruption)
	}
	return found, err
}

// leaveOutOffenders takes from each device that darkens a protected point its
// bridges, or else its changes. It reports whether there was anything to take.
func (o *Ordering) leaveOutOffenders(radios []steps.Radio, urgent []bool, found []steps.Step) (changed bool) {
	offends, bridges := map[int]bool{}, map[int]bool{}
	for _, step := range found {
		for _, outage := range step.Dark {
			if o.protected(darkness{len(outage.Cells), outage.Critical}) > 0 {
				offends[radios[outage.AP].Device] = true
			}
		}
		for _, w := range step.Writes {
			bridges[radios[w.AP].Device] = bridges[radios[w.AP].Device] || w.Bridge
		}
	}
	for k, r := range radios {
		switch {
		case !offends[r.Device]:
		case bridges[r.Device]:
			radios[k].Bridge = layout.Setting{}
		case !urgent[k]:
			radios[k].To = r.From
		}
		changed = changed || radios[k] != r
	}
	return changed
}
