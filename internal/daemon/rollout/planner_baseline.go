package rollout

import (
	"context"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"time"

	"tpcd/internal/config"
	"tpcd/internal/layout"
	"tpcd/internal/radio"
	"tpcd/internal/report"
)

// everydayObstacles is how many obstacles an edit may move, add or remove and be taken as true.
const everydayObstacles = 3

// baseline is what an edit is measured against: the floor in control.
type baseline struct {
	floor   *Floor
	size    size
	limits  map[string]limit
	from    layout.Settings
	maxLoss float64 // as a share of the floor
}

// baseline is empty while tpcd only observes: no edit can do harm then.
func (p *planner) baseline(now time.Time) baseline {
	floor := p.current.floor
	if floor == nil || p.cfg.Mode == config.ModeObserve {
		return baseline{}
	}
	return baseline{
		floor: floor, size: p.sizes.greatest(now).atLeast(floor.size), maxLoss: p.cfg.MaxCoverageLoss,
		limits: inputsFor(floor, p.cfg.Search, p.monitor.limitOf).Limits, from: p.monitor.observed(),
	}
}

func (b baseline) concerns(edited *Floor) bool {
	return b.floor != nil && edited.meaning != b.floor.meaning
}

func joined(signs ...string) string {
	return strings.Join(slices.DeleteFunc(signs, func(sign string) bool { return sign == "" }), "; ")
}

// loss judges the searched floor as an edit. A typo in an AP that counts as off
// would show only in a later plan, so that plan is made and judged now.
func (s *Search) loss(ctx context.Context, p *plan) (string, error) {
	loss, err := s.baseline.loss(ctx, s.floor, p)
	if loss != "" || err != nil || !s.baseline.concerns(s.floor) {
		return loss, err
	}
	before := map[string]layout.AP{}
	for _, ap := range s.baseline.floor.Layout.APs {
		before[ap.Name] = ap
	}
	later, b := *s, s.baseline
	later.Limits, later.baseline, b.limits = maps.Clone(s.Limits), baseline{}, maps.Clone(b.limits)
	for _, ap := range s.floor.Layout.APs {
		if m := s.Limits[ap.Name]; m.countsAsOff() && !reflect.DeepEqual(ap, before[ap.Name]) {
			m.Hold = ""
			later.Limits[ap.Name], b.limits[ap.Name] = m, m
		}
	}
	if maps.Equal(later.Limits, s.Limits) {
		return "", nil
	}
	found, err := later.Run(ctx)
	if err != nil {
		return "", err
	}
	return b.loss(ctx, s.floor, found.plan)
}

// loss scores an edit's plan on the floor before the edit. It says what would be
// lost if the edit is wrong, or returns "" if that is too little to ask a person.
func (b baseline) loss(ctx context.Context, edited *Floor, p *plan) (string, error) {
	if !b.concerns(edited) {
		return "", nil
	}
	t, before := b.floor.Tables, b.floor.Layout
	if everyday(before.Obstacles, edited.Layout.Obstacles) && slices.Equal(before.Bands(), edited.Layout.Bands()) {
		before = before.Clone()
		before.Obstacles = edited.Layout.Obstacles
		if layout.Checksum(layout.Format(before.WithoutBackground())) == edited.meaning {
			return "", nil
		}
		var err error
		if t, err = t.Update(ctx, before); err != nil {
			return "", err
		}
	}
	planned, best := b.settings(edited, p)
	lost, critical := lostCells(t, planned, best)
	share := 0.0
	for _, band := range t.Bands() {
		could, would := band.Tables.Coverage(radio.Pick(band, best)), band.Tables.Coverage(radio.Pick(band, planned))
		share = max(share, float64(min(could.Covered, could.Required)-would.Covered)/float64(max(could.Points, 1)))
	}
	if share <= b.maxLoss && critical == nil {
		return "", nil
	}
	text := fmt.Sprintf("%s; if the edit is wrong, its plan leaves %s uncovered", layout.Compare(b.floor.Layout, edited.Layout), report.AreaOf(t, lost))
	if critical != nil {
		text += fmt.Sprintf(", with %s of critical zone %s", report.Points(len(critical)), strings.Join(report.ZonesOf(t, critical), ", "))
	}
	return text, nil
}

// settings returns, for the APs of the floor before an edit, what they would send
// under its plan, and the most that they can. One that the edit drops stays as it is.
func (b baseline) settings(edited *Floor, p *plan) (planned, best []layout.Setting) {
	named := maps.Clone(b.from)
	for k, s := range p.effective(edited.Layout) {
		named[edited.Layout.APs[k].Name] = s
	}
	planned = named.InOrder(b.floor.Layout)
	for k, ap := range b.floor.Layout.APs {
		r := b.limits[ap.Name].narrow(ap.Radio)
		if best = append(best, r.Setting(r.TopLevel())); b.limits[ap.Name].countsAsOff() {
			planned[k] = layout.Setting{}
		}
	}
	return planned, best
}

// lostCells returns those that the best settings cover and the planned ones do not.
func lostCells(t *radio.Tables, planned, best []layout.Setting) (lost, critical []int) {
	could := t.Statuses(best)
	for cell, status := range t.Statuses(planned) {
		if status == radio.Uncovered && could[cell] == radio.Covered {
			if lost = append(lost, cell); t.Grid().Rule(cell).Critical {
				critical = append(critical, cell)
			}
		}
	}
	return lost, critical
}

// everyday reports whether only a few obstacles were moved, added or removed.
// Another size, height or loss could be a typo.
func everyday(before, after []layout.Obstacle) bool {
	unmatched := map[string]int{} // above 0 for the obstacles before, below for those after
	for _, o := range before {
		unmatched[fmt.Sprint(o)]++
	}
	for _, o := range after {
		unmatched[fmt.Sprint(o)]--
	}
	left := func(all []layout.Obstacle, sign int) []layout.Obstacle {
		return slices.DeleteFunc(slices.Clone(all), func(o layout.Obstacle) bool {
			matched := sign*unmatched[fmt.Sprint(o)] <= 0
			if !matched {
				unmatched[fmt.Sprint(o)] -= sign
			}
			return matched
		})
	}
	gone, come := left(before, 1), left(after, -1)
	if max(len(gone), len(come)) > everydayObstacles {
		return false
	}
	edits := len(gone)
	for _, o := range come {
		switch i := slices.IndexFunc(gone, func(old layout.Obstacle) bool { return unplaced(old) == unplaced(o) }); {
		case i >= 0:
			gone = slices.Delete(gone, i, i+1)
		case o.Name != "" && slices.ContainsFunc(gone, func(old layout.Obstacle) bool { return old.Name == o.Name }):
			return false
		default:
			edits++
		}
	}
	return edits <= everydayObstacles
}

// unplaced describes an obstacle without where it stands.
func unplaced(o layout.Obstacle) string {
	corners := len(o.Polygon)
	o.X, o.Y, o.RotationDeg, o.Polygon, o.Source = 0, 0, 0, nil, ""
	return fmt.Sprint(o, corners)
}
