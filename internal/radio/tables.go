package radio

import (
	"context"
	"sync"
	"sync/atomic"

	"tpcd/internal/layout"
	"tpcd/internal/parallel"
)

// A floor with at most smallFloorLinks pairs of AP and cell keeps them all.
const smallFloorLinks = 500_000

// Tables hold a floor's links, computed once (section 3.6 of the paper). For
// each AP they keep the links near it, and of the others only the sum, so their
// size does not grow with points × APs. They never change, and are safe for
// concurrent use. Those of several bands are a stack: see Bands.
type Tables struct {
	model   *Model // nil for a stack
	stack   *stack
	grid    *Grid
	falloff falloff
	floorMW float64
	reaches []reach // one for each AP

	needs []uint16 // for each cell, the APs it must hear; 0 if dropped or unreachable
	asked Coverage // the counts that do not depend on settings

	counting sync.Mutex
	counted  *count // lately, by Heard
	// original is the last field that was painted whole, by these tables or by others
	// that Update made from them or made them from.
	original *atomic.Pointer[painting]
}

// Build computes the tables of l on all cores. l must not change afterwards.
func Build(ctx context.Context, l *layout.Layout) (*Tables, error) {
	return (*Tables)(nil).Update(ctx, l)
}

// Update returns the tables of l. They equal those from Build, but share with
// t, which may be nil, all that the differences between the layouts leave alone.
func (t *Tables) Update(ctx context.Context, l *layout.Layout) (*Tables, error) {
	if !l.Plain() {
		return t.stacked(ctx, l)
	}
	return t.updateBand(ctx, l, 0)
}

// updateBand is Update for a plain layout, when other bands take some memory.
func (t *Tables) updateBand(ctx context.Context, l *layout.Layout, takenBytes float64) (*Tables, error) {
	if len(l.APs) > 0 {
		t = t.onBand(l.APs[0].Band)
	}
	next := &Tables{model: NewModel(l), grid: NewGrid(l), falloff: newFalloff(l), reaches: make([]reach, len(l.APs))}
	next.floorMW = next.chooseFloorMW()
	if err := next.checkSize(takenBytes); err != nil {
		return nil, err
	}
	changes := compare(t, next)
	if next.original = new(atomic.Pointer[painting]); changes.reaches != nil {
		next.original = t.original
	}
	newBuilder := func() *builder { return next.newBuilder(changes) }
	err := parallel.ForWith(ctx, len(l.APs), newBuilder, func(b *builder, j int) { next.reaches[j] = b.build(l.APs[j]) })
	if err != nil {
		return nil, err
	}
	next.findNeeds()
	return next, nil
}

// chooseFloorMW goes below the threshold where points may be given up, since
// their strongest signal still has to be left out of the interference.
func (t *Tables) chooseFloorMW() float64 {
	if t.grid.Cells()*len(t.reaches) <= smallFloorLinks {
		return 0
	}
	belowDB := min(20*(1-t.Layout().Coverage.Target), 10)
	return MW(t.grid.leastThresholdDBm() - belowDB)
}

// Layout returns the floor that the tables describe.
func (t *Tables) Layout() *layout.Layout {
	if t.stack != nil {
		return t.stack.layout
	}
	return t.model.layout
}

// Model returns the link budget behind the tables of one band.
func (t *Tables) Model() *Model { return t.model }

// Grid returns the floor's points.
func (t *Tables) Grid() *Grid { return t.grid }

// Strips returns the links near an AP, row by row. A strip may be empty, and
// the caller must not change one.
func (t *Tables) Strips(ap int) []Strip { return t.reaches[ap].strips }

// FloorMW is the most that a link outside the strips delivers at full power. It
// is never above a threshold, and 0 if the strips hold every link.
func (t *Tables) FloorMW() float64 { return t.floorMW }

// TotalGain returns the sum of an AP's gains over all points, however far. It
// leaves out only links that obstacles make too faint to count.
func (t *Tables) TotalGain(ap int) float64 { return sum(t.reaches[ap].sums) }

// Need returns how many APs a cell must hear to be covered, or 0 if it is
// dropped or unreachable.
func (t *Tables) Need(cell int) int { return int(t.needs[cell]) }
