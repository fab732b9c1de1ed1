package radio

import (
	"context"
	"errors"
	"slices"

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
	if t.stack != nil {
		return nil, errSeveralBands
	}
	p := t.newPainting(settings, HasChannels(t.Layout(), settings))
	if touchUp, ok := p.planTouchUp(t.original.Load()); ok {
		if err := touchUp.run(ctx); err != nil || p.accurate() {
			return p.Field, err
		}
	} else if err := p.paint(ctx, nil); err != nil {
		return nil, err
	}
	if err := p.makeAccurate(ctx); err != nil {
		return nil, err
	}
	p.tables = t.withoutLinks()
	t.original.Store(p)
	return p.Field, nil
}

// freshField is Field without co-channel interference, and the same at every call.
func (t *Tables) freshField(ctx context.Context, settings []layout.Setting) (*Field, error) {
	if t.stack != nil {
		return nil, errSeveralBands
	}
	p := t.newPainting(settings, false)
	err := p.paint(ctx, nil)
	if err == nil {
		err = p.makeAccurate(ctx)
	}
	return p.Field, err
}

var errSeveralBands = errors.New("a map shows one band at a time")

// withoutLinks returns what it takes to trace the floor again, so that a field
// does not keep old tables in memory.
func (t *Tables) withoutLinks() *Tables {
	slim := &Tables{model: t.model, grid: t.grid, falloff: t.falloff, floorMW: t.floorMW}
	for _, r := range t.reaches {
		slim.reaches = append(slim.reaches, reach{lit: r.lit})
	}
	return slim
}

// painting is a field with all that it follows from.
type painting struct {
	*Field
	tables   *Tables
	settings []layout.Setting
	// evenFaint says that it has the links which the tables leave out.
	evenFaint bool
}

// accurate reports whether the links that p leaves out are negligible.
func (p *painting) accurate() bool {
	const coChannelSlack = 6 // it is promised to 0.05 dB only
	return p.evenFaint || p.tables.negligibleLeftOut(p.settings, sum(p.InterferenceMW)) &&
		(p.CoChannelMW == nil || p.tables.negligibleLeftOut(p.settings, coChannelSlack*sum(p.CoChannelMW)))
}

// makeAccurate paints p again with even the faint links, if it needs them.
func (p *painting) makeAccurate(ctx context.Context) error {
	if p.accurate() {
		return nil
	}
	p.blank(span{0, p.Grid.Columns}, span{0, p.Grid.Rows})
	p.evenFaint = true
	return p.paint(ctx, nil)
}

// lit returns the columns of a tier in which p has an AP's links.
func (p *painting) lit(ap, tier int) span {
	if p.evenFaint {
		return span{0, p.Grid.Columns}
	}
	return p.tables.reaches[ap].lit[tier]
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
	return &painting{Field: f, tables: t, settings: slices.Clone(settings)}
}

// paint adds every AP to some blank tiles, or to all if tiles is nil.
func (p *painting) paint(ctx context.Context, tiles tileSet) error {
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
				if setting.On {
					with.paint(with.tracer, stroke{aps[j], j, MW(setting.PowerDBm)}, p.lit(j, tier).within(columns), with.receive)
				}
			}
			with.finish()
		}
	})
}

// blank makes a part of a field receive nothing.
func (f *Field) blank(columns, rows span) {
	for row := rows.first; row < rows.end; row++ {
		for cell := row*f.Grid.Columns + columns.first; cell < row*f.Grid.Columns+columns.end; cell++ {
			f.Serving[cell], f.SignalMW[cell], f.InterferenceMW[cell] = -1, 0, 0
			if f.CoChannelMW != nil {
				f.CoChannelMW[cell] = 0
			}
		}
	}
}
