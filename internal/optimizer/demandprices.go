package optimizer

import "math"

// shareRate lets a share cross its whole range while a mandatory price moves a tenth.
const shareRate = 10

// demandPrices are the prices λ and μ of the relaxation.
type demandPrices struct {
	*problem
	apCostMW float64
	prices   []ascent // λ: in apCostMW if mandatory, else as a share of its limit
	logSpare ascent   // the logarithm of μ
	heardMW  []float64
}

// ascent is a number that climbs a gradient with momentum, at a pace that does
// not depend on the gradient's scale (Adam).
type ascent struct{ value, mean, meanSquare float64 }

func (a *ascent) climb(gradient, rate float64) {
	a.mean += 0.2 * (gradient - a.mean)
	a.meanSquare += 0.02 * (gradient*gradient - a.meanSquare)
	a.value += rate * a.mean / (math.Sqrt(a.meanSquare) + 1e-3)
}

func newDemandPrices(p *problem, apCostMW float64) *demandPrices {
	return &demandPrices{
		problem: p, apCostMW: apCostMW, prices: make([]ascent, len(p.demands.list)), heardMW: make([]float64, p.slots()),
		logSpare: ascent{value: math.Log(apCostMW * float64(len(p.aps)) / float64(p.tables.Grid().Cells()))},
	}
}

// step moves the prices up the gradient. It takes what each slot earns under
// them from costMW, and returns their own part of the bound.
func (d *demandPrices) step(atLeast []float64, rate float64, costMW []float64) (ownMW float64) {
	clear(d.heardMW)
	pointMW, givenUp := math.Exp(d.logSpare.value), 0.0
	for i, dm := range d.demands.list {
		options, price := d.demands.options.of(i), &d.prices[i]
		lacking := float64(dm.need)
		for _, slot := range options {
			lacking -= atLeast[slot]
		}
		var priceMW float64
		if dm.weight == mandatory {
			price.climb(lacking, rate)
			price.value = max(price.value, 0)
			priceMW = price.value * d.apCostMW
		} else {
			price.climb(lacking, rate*shareRate)
			price.value = min(max(price.value, 0), 1)
			share := price.value * float64(dm.weight) / float64(dm.need)
			priceMW, givenUp = share*pointMW, givenUp+share*lacking
		}
		if priceMW > 0 {
			ownMW += priceMW * float64(dm.need)
			for _, slot := range options {
				d.heardMW[slot] += priceMW
			}
		}
	}
	for j, ap := range d.aps {
		earnedMW := 0.0
		for level := 1; level <= ap.top; level++ {
			earnedMW += d.heardMW[d.slot(j, level)]
			costMW[d.slot(j, level)] -= earnedMW
		}
	}
	d.logSpare.climb(givenUp-float64(d.demands.spare), rate)
	return ownMW - pointMW*float64(d.demands.spare)
}
