package radio

import (
	"context"
	"fmt"
	"slices"

	"tpcd/internal/layout"
)

// The tables of a layout with several bands are a stack: the cells of the first
// band, then those of the next. No signal crosses between them. Whatever counts
// cells so works on all bands at once, with settings for all APs.

// Band is one band of some tables, as a floor of its own.
type Band struct {
	Name   layout.Band // "" in a layout without bands
	Tables *Tables
	APs    []int // for each AP of its layout, the index in the whole one
}

// Bands returns the floors that the tables hold: one for each band in rising
// order, or only these tables if their layout is plain.
func (t *Tables) Bands() []Band {
	if t.stack != nil {
		return t.stack.bands
	}
	whole := Band{Tables: t, APs: make([]int, len(t.Layout().APs))}
	for j, ap := range t.Layout().APs {
		whole.Name, whole.APs[j] = ap.Band, j
	}
	return []Band{whole}
}

// Pick returns a band's part of a list that is in the order of the whole
// layout's APs. It keeps nil.
func Pick[T any](b Band, all []T) []T {
	if all == nil {
		return nil
	}
	part := make([]T, len(b.APs))
	for i, j := range b.APs {
		part[i] = all[j]
	}
	return part
}

// Put is the reverse of Pick.
func Put[T any](b Band, all, part []T) {
	for i, j := range b.APs {
		all[j] = part[i]
	}
}

// stack is what the tables of several bands have in place of a model.
type stack struct {
	layout *layout.Layout
	bands  []Band
}

// stacked returns the tables of a layout that is not plain.
func (t *Tables) stacked(ctx context.Context, l *layout.Layout) (*Tables, error) {
	next := &Tables{stack: &stack{layout: l}, grid: &Grid{Area: l.Area}, reaches: make([]reach, len(l.APs))}
	next.asked.Zones = make([]Tally, len(l.Zones))
	names := l.Bands()
	if names == nil {
		names = []layout.Band{""}
	}
	takenBytes := 0.0
	for _, name := range names {
		tables, err := t.onBand(name).updateBand(ctx, l.OnBand(name), takenBytes)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name.Label(), err)
		}
		takenBytes += tables.plannedBytes()
		band := Band{Name: name, Tables: tables}
		for j, ap := range l.APs {
			if ap.Band == name {
				next.reaches[j] = tables.reaches[len(band.APs)].shifted(next.grid.Cells())
				band.APs = append(band.APs, j)
			}
		}
		next.stack.bands = append(next.stack.bands, band)
		next.grid.push(tables.grid)
		next.needs = append(next.needs, tables.needs...)
		next.asked.include(tables.asked)
	}
	return next, nil
}

// onBand returns the tables of a band, or nil. t may be nil.
func (t *Tables) onBand(name layout.Band) *Tables {
	if t == nil || t.stack == nil {
		return t
	}
	if i := slices.IndexFunc(t.stack.bands, func(b Band) bool { return b.Name == name }); i >= 0 {
		return t.stack.bands[i].Tables
	}
	return nil
}

// shifted returns a reach with the same links, whose cells come after so many others.
func (r reach) shifted(cells int) reach {
	r.strips = slices.Clone(r.strips)
	for i := range r.strips {
		r.strips[i].FirstCell += cells
	}
	return r
}

// push puts the cells of another band on top of the grid's.
func (g *Grid) push(band *Grid) {
	g.Columns, g.Rows = band.Columns, band.Rows
	for _, rule := range band.ruleAt {
		g.ruleAt = append(g.ruleAt, rule+int32(len(g.rules)))
	}
	g.rules = append(g.rules, band.rules...)
}

func (s *stack) heard(settings []layout.Setting) (heard []uint16) {
	for _, band := range s.bands {
		heard = append(heard, band.Tables.Heard(Pick(band, settings))...)
	}
	return heard
}

func (s *stack) coverage(settings []layout.Setting) Coverage {
	sum := Coverage{Zones: make([]Tally, len(s.layout.Zones))}
	for _, band := range s.bands {
		sum.include(band.Tables.Coverage(Pick(band, settings)))
	}
	return sum
}

func (s *stack) interferenceMW(ctx context.Context, settings []layout.Setting) (sum float64, err error) {
	for _, band := range s.bands {
		mW, err := band.Tables.InterferenceMW(ctx, Pick(band, settings))
		if err != nil {
			return 0, err
		}
		sum += mW
	}
	return sum, nil
}

func (s *stack) score(ctx context.Context, settings []layout.Setting) (Score, error) {
	sum := Score{Coverage: Coverage{Zones: make([]Tally, len(s.layout.Zones))}, HasChannels: HasChannels(s.layout, settings)}
	for _, band := range s.bands {
		score, err := band.Tables.Score(ctx, Pick(band, settings))
		if err != nil {
			return Score{}, err
		}
		sum.include(score.Coverage)
		sum.InterferenceMW += score.InterferenceMW
		sum.FullPowerInterferenceMW += score.FullPowerInterferenceMW
		sum.CoChannelMW += score.CoChannelMW
		sum.Bands = append(sum.Bands, score)
	}
	return sum, nil
}

// include adds the counts of a band.
func (c *Coverage) include(band Coverage) {
	c.Tally.include(band.Tally)
	c.Wanted += band.Wanted
	c.Required += band.Required
	c.CriticalMissed += band.CriticalMissed
	for z, tally := range band.Zones {
		c.Zones[z].include(tally)
	}
	c.bands = append(c.bands, band)
}

func (t *Tally) include(other Tally) {
	t.Points += other.Points
	t.Reachable += other.Reachable
	t.Thin += other.Thin
	t.Covered += other.Covered
}
