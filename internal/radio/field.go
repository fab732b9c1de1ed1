package radio

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"

	"tpcd/internal/layout"
	"tpcd/internal/parallel"
)

// Field is what every cell receives under some settings: the stuff of maps. It
// must not be changed.
type Field struct {
	Grid           *Grid
	Status         []Status
	Heard          []uint16  // APs at or above the threshold
	Serving        []int16   // the strongest AP, heard or not; −1 if there is none
	SignalMW       []float32 // from the serving AP
	InterferenceMW []float32 // from all the others (Eq. 9); Signals may leave it nil
	CoChannelMW    []float32 // what their channels leave of that; nil unless HasChannels
}

// Field follows each AP that is on over the whole floor, which takes much longer
// than Coverage or InterferenceMW. After that it only touches up what an edit
// changes, so the last digits depend on earlier calls. It is for the tables of one band.
func (t *Tables) Field(ctx context.Context, settings []layout.Setting) (*Field, error) {
	return t.field(ctx, settings, HasChannels(t.Layout(), settings), t.original)
}

// freshField is Field without co-channel interference, and the same at every call.
func (t *Tables) freshField(ctx context.Context, settings []layout.Setting) (*Field, error) {
	return t.field(ctx, settings, false, new(atomic.Pointer[painting]))
}

func (t *Tables) field(ctx context.Context, settings []layout.Setting, coChannel bool, original *atomic.Pointer[painting]) (*Field, error) {
	if t.stack != nil {
		return nil, errors.New("a map shows one band at a time")
	}
	p := t.newPainting(settings, coChannel)
	var err error
	if touchUp, ok := p.planTouchUp(original.Load()); ok {
		err = touchUp.run(ctx)
	} else if err = p.paint(ctx, nil, false); err == nil {
		original.Store(p)
	}
	if err != nil {
		return nil, err
	}
	// Co-channel interference is promised to 0.05 dB only.
	if t.negligibleLeftOut(settings, sum(p.InterferenceMW)) && (!coChannel || t.negligibleLeftOut(settings, 10*sum(p.CoChannelMW))) {
		return p.Field, nil
	}
	p = t.newPainting(settings, coChannel)
	return p.Field, p.paint(ctx, nil, true)
}

// painting is a field with all that it follows from.
type painting struct {
	*Field
	tables   *Tables
	settings []layout.Setting
}

// newPainting returns one in which nothing is received yet.
func (t *Tables) newPainting(settings []layout.Setting, coChannel bool) *painting {
	cells, heard := t.grid.Cells(), t.Heard(settings)
	f := &Field{
		Grid: t.grid, Status: t.statuses(heard), Heard: heard,
		Serving: slices.Repeat([]int16{-1}, cells), SignalMW: make([]float32, cells), InterferenceMW: make([]float32, cells),
	}
	if coChannel {
		f.CoChannelMW = make([]float32, cells)
	}
	return &painting{f, t, slices.Clone(settings)}
}

// paint adds every AP to some blank tiles, or to all if tiles is nil.
func (p *painting) paint(ctx context.Context, tiles tileSet, evenFaint bool) error {
	t, aps := p.tables, p.tables.Layout().APs
	channels := newSpectrum(aps, p.CoChannelMW != nil)
	strongestMW, _ := t.strongestInStrips(p.settings, false)
	type tools struct {
		*painter
		*tracer
	}
	newTools := func() tools { return tools{newPainter(p.Field, channels), t.newTracer()} }
	return parallel.ForWith(ctx, t.grid.tiers(), newTools, func(with tools, tier int) {
		for across := range tiles.runs(t.grid, tier) {
			columns := t.grid.columnsOf(across)
			with.begin(tier, columns, strongestMW)
			for j, setting := range p.settings {
				lit := t.reaches[j].lit[tier].within(columns)
				if evenFaint {
					lit = columns
				}
				if setting.On {
					with.paint(with.tracer, stroke{aps[j], j, MW(setting.PowerDBm)}, lit, with.receive)
				}
			}
			with.finish()
		}
	})
}
