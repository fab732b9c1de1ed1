package optimizer

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"tpcd/internal/parallel"
)

func (s *site) fineBlockSide() int {
	if s.tables.Grid().Cells()*len(s.aps) <= 100_000 || s.solvable() {
		return 1
	}
	return s.blockSide(tune("fine", 100))
}

func newFineProblem(s *site) *problem {
	d, _ := newDemands(s)
	return &problem{site: s, demands: d.withoutImplied(s), blocks: newBlocks(s, s.fineBlockSide())}
}

func (p *problem) coarsened() *problem {
	coarse := &problem{site: p.site, demands: p.demands, blocks: newBlocks(p.site, p.blockSide(tune("coarse", 20)))}
	if stride := min(float64(p.demands.spare)/tune("spare", 100), tune("maxstride", 12)); stride > 1.5 {
		coarse.demands = p.demands.sampled(p.site, stride)
	}
	return coarse
}

type member struct {
	individual
	interferenceMW float64
	missed         int64
}

func (w *walker) member() member {
	return member{individual: individual{plan: slices.Clone(w.levels)}, interferenceMW: w.reception.interferenceMW, missed: w.missed}
}

func (w *walker) anneal(work int64, fromMW, toMW float64, adapt float64, seen func()) {
	begun := w.work()
	for done := 0.0; done < 1; done = float64(w.work()-begun) / float64(work) {
		temperatureMW := fromMW * math.Pow(toMW/fromMW, done)
		for range len(w.aps) {
			if w.nudge(w.rng.IntN(len(w.aps)), temperatureMW) && seen != nil {
				seen()
			}
		}
		if spare := float64(w.demands.spare); spare > 0 && adapt > 0 {
			w.priceMW *= math.Exp(adapt * min(max((float64(w.missed)-spare)/spare, -1), 1))
		}
	}
}

func (w *walker) cross(donor plan, temperatureMW float64) {
	w.graft(donor, w.eastOfRandomLine(w.rng), temperatureMW)
	var differing []int
	for j := range donor {
		if donor[j] != w.levels[j] {
			differing = append(differing, j)
		}
	}
	area := w.tables.Layout().Area
	spacing := math.Sqrt(area.Width * area.Depth / float64(len(w.aps)))
	var disc []int
	grafts, rad := tune("grafts", 1), tune("radius", 3)
	for range int(float64(len(differing)) * grafts) {
		centre := differing[w.rng.IntN(len(differing))]
		if donor[centre] == w.levels[centre] {
			continue
		}
		radius := spacing * (1 + rad*w.rng.Float64())
		disc = disc[:0]
		for _, j := range differing {
			if step := w.aps[j].at.Sub(w.aps[centre].at); step.Dot(step) <= radius*radius {
				disc = append(disc, j)
			}
		}
		w.cover.work += int64(len(differing) / 2)
		w.graft(donor, disc, temperatureMW)
	}
}

func evolve(ctx context.Context, fine *problem, run *run, warm plan) (plan, error) {
	coarse := fine.coarsened()
	size, generations := int(tune("pop", 8)), int(tune("gens", 10))
	total := run.effort * tune("work", 4e6) * float64(len(fine.aps))
	newCoarse := func() *walker { return newWalker(coarse) }

	scout := newCoarse()
	points := float64(fine.tables.Grid().Cells())
	scout.priceMW = 0
	for j, ap := range fine.aps {
		scout.priceMW += coarse.blocks.costMW[fine.slot(j, ap.top)] / points
	}
	scout.start(fine.fullPower(), run.rng(0, -1))
	scaleMW := scout.priceMW * points / float64(len(fine.aps))
	scout.anneal(int64(total*0.02), scaleMW*0.003, scaleMW*0.003, 0.3, nil)
	on := 0.0
	scaleMW = 0
	for j, level := range scout.levels {
		scaleMW += coarse.blocks.costMW[fine.slot(j, level)]
		on += float64(min(level, 1))
	}
	scaleMW /= max(on, 1)
	priceMW := scout.priceMW

	first := tune("first", 0.4)
	hot, cold, warmT := scaleMW*tune("hot", 0.08), scaleMW*tune("cold", 0.008), scaleMW*tune("warm", 0.03)
	population := make([]member, size)
	prices := make([]float64, size)
	rank := func() {
		priceMW = 0
		for _, p := range prices {
			priceMW += p / float64(size)
		}
		for i, m := range population {
			population[i].costMW = m.interferenceMW + priceMW*float64(m.missed-coarse.demands.spare)
		}
		slices.SortStableFunc(population, func(a, b member) int { return byCost(a.individual, b.individual) })
		if tune("v", 0) > 0 {
			fmt.Printf("price %.3g:", priceMW)
			for _, m := range population {
				fmt.Printf(" %.3f/%d", 10*math.Log10(m.costMW), m.missed)
			}
			fmt.Println()
		}
	}
	adapt := tune("adapt", 0.05)
	err := parallel.ForWith(ctx, size, newCoarse, func(w *walker, i int) {
		rng := run.rng(0, i)
		w.priceMW = priceMW
		w.start(fine.randomLevels(rng), rng)
		w.anneal(int64(total*first)/int64(size), hot, cold, adapt, nil)
		population[i], prices[i] = w.member(), w.priceMW
	})
	for generation := 1; generation <= generations && err == nil; generation++ {
		rank()
		children := make([]member, size)
		work := int64(total*(0.88-first)) / int64(size*generations)
		err = parallel.ForWith(ctx, size, newCoarse, func(w *walker, i int) {
			rng := run.rng(generation, i)
			w.priceMW = priceMW
			w.start(population[i].plan, rng)
			for range int(tune("mates", 1)) {
				w.cross(population[(i+1+rng.IntN(size-1))%size].plan, scaleMW*tune("xt", 0))
			}
			crossed := w.member()
			w.anneal(max(work-w.work(), work/4), warmT, cold/2, adapt, nil)
			w.cross(crossed.plan, 0)
			children[i], prices[i] = w.member(), w.priceMW
			cost := func(m member) float64 { return m.interferenceMW + priceMW*float64(m.missed) }
			if cost(crossed) < cost(children[i]) {
				children[i] = crossed
			}
		})
		population = children
		run.progress(float64(generation) / float64(generations+1))
	}
	if err != nil {
		return nil, err
	}
	rank()
	finalists := make([]individual, 2)
	err = parallel.ForWith(ctx, len(finalists), func() *walker { return newWalker(fine) }, func(w *walker, i int) {
		w.priceMW, w.strict = priceMW, true
		w.start(population[i].plan, run.rng(generations+1, i))
		seen := func() {
			if finalists[i].plan == nil || w.reception.interferenceMW < finalists[i].costMW {
				finalists[i] = individual{append(finalists[i].plan[:0], w.levels...), w.reception.interferenceMW}
			}
		}
		seen()
		for _, m := range population {
			w.cross(m.plan, 0)
			seen()
		}
		w.priceMW *= tune("endprice", 0.8)
		w.anneal(int64(total*0.05), cold, cold/4, 0, seen)
	})
	return slices.MinFunc(finalists, byCost).plan, err
}

var _ = rand.Int
