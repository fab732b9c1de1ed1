package rollout

import (
	"context"
	"fmt"
	"reflect"

	"tpcd/internal/config"
	"tpcd/internal/daemon/history"
	"tpcd/internal/layout"
	"tpcd/internal/optimizer"
	"tpcd/internal/radio"
	"tpcd/internal/report"
)

// inputs are all that a plan depends on. While they stay the same there is no
// search, so a floor never flips between plans.
type inputs struct {
	Floor   string           `json:"floor"`
	Options string           `json:"options"`
	Limits  map[string]limit `json:"limits"` // those that are not zero
}

func optionsKey(o config.Search) string {
	return fmt.Sprintf("seed %d, effort %g, margin %g dB", o.Seed, o.Effort, o.MarginDB)
}

// plan is the result of a search. It never changes.
type plan struct {
	inputs
	// Settings has none for an unmanaged AP. An absent one keeps that of the
	// plan before, which it is raised to if it comes back with less.
	Settings        layout.Settings                    `json:"settings"`
	CoverageRatio   float64                            `json:"coverage_ratio"`
	InterferenceDBm *float64                           `json:"interference_dbm"`
	Bands           map[layout.Band]history.Prediction `json:"bands,omitempty"`
}

// effective lists the settings that the plan counts on.
func (p *plan) effective(l *layout.Layout) []layout.Setting {
	settings := p.Settings.InOrder(l)
	for j, ap := range l.APs {
		if p.Limits[ap.Name].countsAsOff() {
			settings[j] = layout.Setting{}
		}
	}
	return settings
}

// Search is a request to plan a floor.
type Search struct {
	inputs
	floor    *Floor
	options  config.Search
	from     layout.Settings // to change few of
	aps      standings
	earlier  earlier
	baseline baseline // to judge an edit by; may be empty
}

// earlier is what a search takes from the one before. Any part may be missing.
type earlier struct {
	layout   *layout.Layout
	narrowed *layout.Layout // by the limits
	limits   map[string]limit
	settings layout.Settings
	best     layout.Settings
	capped   *radio.Tables
}

// Found is the answer to a Search.
type Found struct {
	plan *plan
	edit string // how the layout differs from the earlier one
	loss string // what the plan would cost the floor in control, if that is too much
	next earlier
}

// Run searches. It may take minutes.
func (s *Search) Run(ctx context.Context) (*Found, error) {
	tables, capped, err := s.tables(ctx)
	if err != nil {
		return nil, err
	}
	options := optimizer.Options{
		Seed: s.options.Seed, Effort: s.options.Effort, TimeLimit: s.options.TimeLimit, MarginDB: s.options.MarginDB,
		From: allowed(tables.Layout(), s.from),
	}
	l, edit := s.floor.Layout, ""
	if s.earlier.layout != nil {
		changes := layout.Compare(s.earlier.layout, l)
		if edit = changes.String(); s.nearEarlier(changes) {
			options.Warm, options.WarmLayout = allowed(tables.Layout(), s.earlier.best), s.earlier.narrowed
		}
	}
	result, err := optimizer.Search(ctx, tables, options)
	if err != nil {
		return nil, err
	}
	if options.Warm != nil {
		if result.Settings, err = s.preferSpares(ctx, tables, result.Settings); err != nil {
			return nil, err
		}
	}
	interferenceMW, err := s.floor.Tables.InterferenceMW(ctx, result.Settings)
	if err != nil {
		return nil, err
	}
	found := &Found{edit: edit, plan: &plan{
		inputs:          s.inputs,
		Settings:        s.raiseAbsent(s.byName(result.Settings, s.earlier.settings), result.Settings),
		CoverageRatio:   s.floor.Tables.Coverage(result.Settings).Ratio(),
		InterferenceDBm: report.DBm(interferenceMW),
	}}
	if found.plan.Bands, err = s.floor.predictBands(ctx, result.Settings); err != nil {
		return nil, err
	}
	if found.loss, err = s.loss(ctx, found.plan); err != nil {
		return nil, err
	}
	found.next = earlier{layout: l, limits: s.Limits, settings: found.plan.Settings, best: s.byName(result.Best, s.earlier.best)}
	if found.next.narrowed = tables.Layout(); capped {
		found.next.capped = tables
	}
	return found, nil
}

// nearEarlier reports whether so little has changed that a brief search from the
// earlier best plan will do. From a floor that differs everywhere, it would end
// far from the best, and the margin would be measured from there.
func (s *Search) nearEarlier(changes layout.Changes) bool {
	was, is := s.earlier.layout, s.floor.Layout
	if was.Area != is.Area || was.Propagation != is.Propagation || was.Client != is.Client ||
		was.Coverage != is.Coverage || was.APDefaults != is.APDefaults || !reflect.DeepEqual(was.ByBand, is.ByBand) ||
		changes.Zones != (layout.Counts{}) || changes.Antennas.Changed > 0 {
		return false
	}
	differences := 0
	for _, counts := range []layout.Counts{changes.APs, changes.Obstacles} {
		differences += counts.Added + counts.Removed + counts.Changed
	}
	for _, ap := range is.APs {
		if s.Limits[ap.Name] != s.earlier.limits[ap.Name] {
			differences++
		}
	}
	return differences <= 2+len(is.APs)/20
}

// tables returns those of the narrowed layout. A cap changes all of an AP's
// links, so tables with caps are worth keeping for the next search.
func (s *Search) tables(ctx context.Context) (tables *radio.Tables, capped bool, err error) {
	tables = s.floor.Tables
	if len(s.Limits) == 0 {
		return tables, false, nil
	}
	for _, m := range s.Limits {
		capped = capped || m.Capped
	}
	if capped && s.earlier.capped != nil {
		tables = s.earlier.capped
	}
	tables, err = tables.Update(ctx, narrowed(s.floor.Tables, s.Limits))
	return tables, capped, err
}

// allowed lists the settings of l that are nearest to the given ones. An AP
// without one is at full power.
func allowed(l *layout.Layout, given layout.Settings) []layout.Setting {
	if len(given) == 0 {
		return nil
	}
	settings := l.FullPower()
	for j, ap := range l.APs {
		if s, ok := given[ap.Name]; ok {
			settings[j] = nearest(ap.Radio, s)
		}
	}
	return settings
}

// byName names the settings. An absent AP keeps its earlier one.
func (s *Search) byName(settings []layout.Setting, earlier layout.Settings) layout.Settings {
	named := make(layout.Settings, len(settings))
	for j, ap := range s.floor.Layout.APs {
		m := s.Limits[ap.Name]
		if kept, ok := earlier[ap.Name]; ok && m.Hold == holdAbsent {
			named[ap.Name] = nearest(m.configured(ap.Radio), kept)
		} else if !m.countsAsOff() {
			named[ap.Name] = settings[j]
		}
	}
	return named
}
