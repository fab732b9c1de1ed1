package radio

import (
	"context"
	"math"
	"slices"

	"tpcd/internal/layout"
	"tpcd/internal/parallel"
)

// touchUp makes a painting from an original that differs little. Where the same AP
// still serves, it takes out the links that were and puts in those that are. The
// other tiles it paints anew. An original is never itself touched up, so rounding
// errors do not pile up.
type touchUp struct {
	was, is     *painting
	renumbered  []int16 // for each AP that was, the one that it is; −1 if it is gone or has changed
	corrections []correction
	spoilt      tileSet // to be painted anew
}

// correction puts in or takes out an AP's links to some tiles, or to all if tiles is nil.
type correction struct {
	ap      int
	takeOut bool // an AP of the original
	tiles   tileSet
}

const (
	// With more of the APs or of their tiles changed, a new original is as fast.
	mostChangedAPs, mostStaleTiles = 0.1, 0.125
	// A sum that falls to this share of what it was has too few good digits left.
	leastLeft = 0.001
)

// emitter is all that an AP's part in a field follows from, but for the floor.
type emitter struct {
	antenna layout.AP
	channel layout.Channel
	setting layout.Setting
}

func (p *painting) emitter(j int) emitter {
	ap := p.tables.Layout().APs[j]
	return emitter{antenna(ap), ap.Occupies(), p.settings[j]}
}

// planTouchUp reports whether p is best made from an original, which may be nil.
func (p *painting) planTouchUp(was *painting) (_ *touchUp, ok bool) {
	if was == nil || (was.CoChannelMW == nil) != (p.CoChannelMW == nil) {
		return nil, false
	}
	changes := compare(was.tables, p.tables)
	if changes.reaches == nil {
		return nil, false
	}
	u := &touchUp{was: was, is: p, renumbered: slices.Repeat([]int16{-1}, len(was.settings)), spoilt: slices.Clone(changes.tiles)}
	numbers := make(map[emitter]int, len(was.settings))
	for i := range was.settings {
		numbers[was.emitter(i)] = i
	}
	on, changed, stale, last := 0, 0, 0, -1
	for j, setting := range p.settings {
		if !setting.On {
			continue
		}
		on++
		// Ties go to the earlier AP, so one that has changed its place counts as new.
		ap := p.tables.Layout().APs[j]
		i, sameEmitter := numbers[p.emitter(j)]
		if _, sameAntenna := changes.reaches[antenna(ap)]; !sameEmitter || !sameAntenna || i <= last {
			u.corrections = append(u.corrections, correction{ap: j})
			changed++
			continue
		}
		u.renumbered[i], last = int16(j), i
		if tiles := changes.staleTiles(ap, p.tables.reaches[j].lit); tiles.count() > 0 {
			u.corrections = append(u.corrections, correction{i, true, tiles}, correction{j, false, tiles})
			stale += tiles.count()
		}
	}
	for i, setting := range was.settings {
		if setting.On && u.renumbered[i] < 0 {
			u.corrections = append(u.corrections, correction{ap: i, takeOut: true})
			changed++
		}
	}
	return u, float64(changed) <= mostChangedAPs*float64(on) && float64(stale) <= mostStaleTiles*float64(on*len(u.spoilt))
}

func (u *touchUp) run(ctx context.Context) error {
	f := u.is.Field
	u.is.evenFaint = u.was.evenFaint
	copy(f.SignalMW, u.was.SignalMW)
	copy(f.InterferenceMW, u.was.InterferenceMW)
	copy(f.CoChannelMW, u.was.CoChannelMW)
	for cell, i := range u.was.Serving {
		if i >= 0 {
			f.Serving[cell] = u.renumbered[i]
		}
	}
	channels := newSpectrum(slices.Concat(u.is.tables.Layout().APs, u.was.tables.Layout().APs), f.CoChannelMW != nil)
	newCorrector := func() *corrector {
		return &corrector{u, newPainter(f, channels), u.was.tables.newTracer(), u.is.tables.newTracer()}
	}
	if err := parallel.ForWith(ctx, f.Grid.tiers(), newCorrector, (*corrector).correct); err != nil || u.spoilt.count() == 0 {
		return err
	}
	return u.is.paint(ctx, u.spoilt)
}

// corrector does the first part of a touch-up, a tier at a time.
type corrector struct {
	*touchUp
	*painter
	before, after *tracer
}

func (c *corrector) correct(tier int) {
	f, grid := c.field, c.field.Grid
	c.begin(tier, span{0, grid.Columns}, c.was.SignalMW)
	for _, correction := range c.corrections {
		j, from, tr, number, sign := correction.ap, c.is, c.after, correction.ap, 1.0
		if correction.takeOut {
			from, tr, number, sign = c.was, c.before, len(c.is.settings)+j, -1
		}
		for tiles := range correction.tiles.runs(grid, tier) {
			s := stroke{from.tables.Layout().APs[j], number, sign * MW(from.settings[j].PowerDBm)}
			c.paint(tr, s, from.lit(j, tier).within(grid.columnsOf(tiles)), c.receiveWeaker)
		}
	}
	c.finish()

	first, end := c.rows.first*grid.Columns, c.rows.end*grid.Columns
	for cell := first; cell < end; cell++ {
		if f.InterferenceMW[cell] < leastLeft*c.was.InterferenceMW[cell] || f.CoChannelMW != nil && f.CoChannelMW[cell] < leastLeft*c.was.CoChannelMW[cell] {
			c.spoilt[grid.tileOf(cell)] = true
		}
	}
	for tiles := range c.spoilt.runs(grid, tier) {
		f.blank(grid.columnsOf(tiles), c.rows)
	}
}

// receiveWeaker takes links one by one. One that may serve spoils its tile.
func (c *corrector) receiveWeaker(first int, s *stroke, gains []float64) {
	firstCell := c.rows.first*c.field.Grid.Columns + first
	signal, own := c.was.SignalMW[firstCell:][:len(gains)], c.layers[c.ofAP[s.number]].nearMW[first:][:len(gains)]
	for i, gain := range gains {
		rx := s.powerMW * gain
		if own[i] += float32(rx); math.Abs(rx) > surelyWeaker*float64(signal[i]) {
			c.spoilt[c.field.Grid.tileOf(firstCell+i)] = true
		}
	}
}
