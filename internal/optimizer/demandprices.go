package optimizer

import (
	"math"
	"math/bits"
)

// shareRate lets a share cross its whole range while a mandatory price moves a tenth.
const shareRate = 10

// negligibleOdds are left out of a gradient, which only steers.
const negligibleOdds = 1e-4

// demandPrices are the prices λ and μ of the relaxation.
type demandPrices struct {
	*problem
	apCostMW float64
	prices   []ascent // λ: in apCostMW if mandatory, else as a share of its limit
	logSpare ascent   // the logarithm of μ
	heardMW  []float64
	options  int // of all demands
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
	d := &demandPrices{
		problem: p, apCostMW: apCostMW, prices: make([]ascent, groupSize*len(p.demands.groups)), heardMW: make([]float64, p.slots()),
		logSpare: ascent{value: math.Log(apCostMW * float64(len(p.aps)) / float64(p.tables.Grid().Cells()))},
	}
	for _, o := range p.demands.options.items {
		d.options += int(count(o.demands))
	}
	return d
}

// step moves the prices up the gradient. It takes what each slot earns under
// them from costMW, and returns their own part of the bound.
func (d *demandPrices) step(atLeast []float64, rate float64, costMW []float64) (ownMW float64) {
	clear(d.heardMW)
	pointMW, givenUp := math.Exp(d.logSpare.value), 0.0
	for g, group := range d.demands.groups {
		var heard, pricesMW [groupSize]float64
		for _, o := range d.demands.options.of(g) {
			if odds := atLeast[o.slot]; odds > negligibleOdds {
				for set := o.demands; set != 0; set &= set - 1 {
					heard[bits.TrailingZeros64(set)%groupSize] += odds
				}
			}
		}
		need, priced := float64(group.need), uint64(0)
		for bit := range group.cells {
			price, lacking := &d.prices[g*groupSize+bit], need-heard[bit]
			if group.weight == mandatory {
				price.climb(lacking, rate)
				price.value = max(price.value, 0)
				pricesMW[bit] = price.value * d.apCostMW
			} else {
				price.climb(lacking, rate*shareRate)
				price.value = min(max(price.value, 0), 1)
				share := price.value * float64(group.weight) / need
				pricesMW[bit], givenUp = share*pointMW, givenUp+share*lacking
			}
			if price.value > 0 {
				ownMW, priced = ownMW+pricesMW[bit]*need, priced|1<<bit
			}
		}
		for _, o := range d.demands.options.of(g) {
			for set := o.demands & priced; set != 0; set &= set - 1 {
				d.heardMW[o.slot] += pricesMW[bits.TrailingZeros64(set)%groupSize]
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
