package optimizer

import (
	"context"

	"tpcd/internal/parallel"
)

// pointPrices are the prices u of the relaxation. The best one for a point is a
// signal that, on average, exactly one AP tops there.
type pointPrices struct {
	*network
	links   lists[pricedLink] // for each cell
	priceMW []float64
	// floorMW keeps the links that the tables left out from topping any price.
	floorMW float64
	powerMW []float64 // for each slot
	bands   [8]priceBand
}

type pricedLink struct {
	gain float32
	// slot is the AP's least level that tops the price, or its top level if none does.
	slot int32
}

// priceBand has the sums of one part of the floor, so that cores share nothing.
type priceBand struct {
	toppedAt []struct{ gain, priceMW float64 } // for each slot, over the links that it is the least of
	priceMW  float64
}

func newPointPrices(s *network) *pointPrices {
	cells := s.tables.Grid().Cells()
	p := &pointPrices{network: s, priceMW: make([]float64, cells), floorMW: s.tables.FloorMW(), powerMW: make([]float64, s.slots())}
	lengths := make([]int32, cells)
	s.eachLink(func(_, cell int, _ float32) { lengths[cell]++ })
	var put func(int, pricedLink)
	p.links, put = newLists[pricedLink](lengths)
	s.eachLink(func(j, cell int, gain float32) { put(cell, pricedLink{gain, s.slot(j, s.aps[j].top)}) })

	for cell := range p.priceMW {
		if rule := s.tables.Grid().Rule(cell); !rule.Dropped {
			p.priceMW[cell] = rule.ThresholdMW()
		}
	}
	for j, ap := range s.aps {
		copy(p.powerMW[s.slot(j, 0):], ap.powerMW)
	}
	for i := range p.bands {
		p.bands[i].toppedAt = make([]struct{ gain, priceMW float64 }, s.slots())
	}
	return p
}

func (s *network) eachLink(visit func(ap, cell int, gain float32)) {
	for j, ap := range s.aps {
		for _, strip := range ap.strips {
			for i, gain := range strip.Gains {
				if gain > 0 && ap.top > 0 {
					visit(j, strip.FirstCell+i, gain)
				}
			}
		}
	}
}

// step moves the prices up the gradient. It sets costMW to each slot's
// interference under them, and returns their own part of the bound.
func (p *pointPrices) step(ctx context.Context, atLeast []float64, rate float64, costMW []float64) (ownMW float64, err error) {
	err = parallel.For(ctx, len(p.bands), func(i int) {
		cells := len(p.priceMW)
		p.stepBand(&p.bands[i], i*cells/len(p.bands), (i+1)*cells/len(p.bands), atLeast, rate)
	})
	for j, ap := range p.aps {
		gain, priceMW := ap.totalGain, 0.0
		for level, powerMW := range ap.powerMW {
			slot := p.slot(j, level)
			for i := range p.bands {
				gain -= p.bands[i].toppedAt[slot].gain
				priceMW += p.bands[i].toppedAt[slot].priceMW
			}
			costMW[slot] = powerMW*gain + priceMW
		}
	}
	for i := range p.bands {
		ownMW -= p.bands[i].priceMW
	}
	return ownMW, err
}

func (p *pointPrices) stepBand(band *priceBand, firstCell, endCell int, atLeast []float64, rate float64) {
	clear(band.toppedAt)
	powerMW, totalMW := p.powerMW, 0.0
	for cell := firstCell; cell < endCell; cell++ {
		priceMW, links := p.priceMW[cell], p.links.of(cell)
		if priceMW == 0 {
			continue
		}
		topping := 0.0
		for _, link := range links {
			if powerMW[link.slot]*float64(link.gain) > priceMW {
				topping += atLeast[link.slot]
			}
		}
		if priceMW *= 1 + rate*(topping-1); priceMW < p.floorMW {
			priceMW = p.floorMW
		}
		p.priceMW[cell] = priceMW
		totalMW += priceMW

		for i, link := range links {
			// Level 0 has no power, so the walk down ends within the AP's slots.
			slot, gain := link.slot, float64(link.gain)
			for powerMW[slot-1]*gain > priceMW {
				slot--
			}
			for powerMW[slot]*gain <= priceMW && p.levelOf(slot) < p.aps[p.apOf(slot)].top {
				slot++
			}
			links[i].slot = slot
			if powerMW[slot]*gain > priceMW {
				band.toppedAt[slot].gain += gain
				band.toppedAt[slot].priceMW += priceMW
			}
		}
	}
	band.priceMW = totalMW
}
