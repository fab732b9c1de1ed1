package optimizer

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"tpcd/internal/layout"
	"tpcd/internal/radio"
	"tpcd/internal/testfloor"
)

func mustOverlaps(t *testing.T, p *problem) overlaps {
	t.Helper()
	o, err := newOverlaps(t.Context(), p.network, p.blocks)
	if err != nil {
		t.Fatal(err)
	}
	return o
}

func wholeScoreboard(t *testing.T, p *problem) *scoreboard {
	t.Helper()
	var all []uint64
	for _, g := range p.demands.groups {
		all = append(all, g.all())
	}
	return newScoreboard(p, mustOverlaps(t, p), all)
}

func rackedFloor(t *testing.T, seed uint64) *radio.Tables {
	t.Helper()
	l := testfloor.Load(t, "warehouse-aisles")
	testfloor.Rack(l, seed)
	return testfloor.Tables(t, l)
}

// recount finds a scoreboard's scores and its unmet demands from its levels alone.
func recount(p *problem, b *scoreboard) (unmet, justMet, listed []int32) {
	unmet, justMet, listed = make([]int32, p.slots()), make([]int32, p.slots()), []int32{}
	demand := int32(0)
	for _, g := range p.demands.groups {
		for range g.cells {
			options, urgency := b.options.of(int(demand)), b.tallies[demand].urgency
			heard := slices.DeleteFunc(slices.Clone(options), func(slot int32) bool { return p.levelOf(slot) > b.levels[p.apOf(slot)] })
			switch {
			case len(heard) < g.need:
				listed = append(listed, demand)
				for _, slot := range options {
					unmet[slot] += urgency
				}
			case len(heard) == g.need:
				for _, slot := range heard {
					justMet[slot] += urgency
				}
			}
			demand++
		}
	}
	return unmet, justMet, listed
}

func TestTheScoreboardKnowsWhatEachChangeWouldMeetAndMiss(t *testing.T) {
	redundant := 0
	for seed := range uint64(8) {
		p, rng := mustProblem(t, mediumFloor(t, seed)), rand.New(rand.NewPCG(seed, 9))
		b, levels := wholeScoreboard(t, p), make(plan, len(p.aps))
		for range 80 {
			j := rng.IntN(len(p.aps))
			levels[j] = rng.IntN(2) * rng.IntN(p.aps[j].top+1)
			if b.set(j, levels[j]); len(b.holes) > 0 {
				b.urge(b.holes[0])
			}
		}
		unmet, justMet, listed := recount(p, b)
		redundant += len(slices.DeleteFunc(slices.Clone(b.tallies), func(t tally) bool { return t.needsOne || t.surplus != 0 }))
		c, missed := newCover(p.network, p.demands), 0
		c.load(levels)
		for _, state := range c.states {
			missed += int(count(state.unmet))
		}
		got := slices.Sorted(slices.Values(slices.Concat(b.holes, b.givenUp)))
		if !slices.Equal(b.unmet, unmet) || !slices.Equal(b.justMet, justMet) || !slices.Equal(got, listed) || len(got) != missed {
			t.Errorf("seed %d: the scores differ from a fresh count; %d demands are unmet, want %d", seed, len(got), missed)
		}
	}
	if redundant == 0 {
		t.Error("no demand needed more than one AP")
	}
}

func TestAnOverlapIsWhatTheWeakerSignalHasAboveTheRival(t *testing.T) {
	p, pairs := mustProblem(t, mediumFloor(t, 1)), 0
	for slot, row := range mustOverlaps(t, p) {
		ap, level := p.apOf(int32(slot)), p.levelOf(int32(slot))
		if level > p.aps[ap].top {
			continue
		}
		gotMW, wantMW := make([]float64, p.slots()), make([]float64, p.slots())
		for _, o := range row {
			gotMW[o.slot], pairs = float64(o.mW), pairs+1
		}
		for _, own := range p.blocks.toBlocks[ap] {
			for _, other := range p.blocks.fromAPs.of(int(own.block)) {
				for otherLevel, powerMW := range p.aps[other.ap].powers() {
					if weakerMW := min(p.aps[ap].powerMW[level]*float64(own.gain), powerMW*float64(other.gain)); int(other.ap) != ap {
						wantMW[p.slot(int(other.ap), otherLevel)] += max(weakerMW-float64(p.blocks.rivalMW[own.block]), 0)
					}
				}
			}
		}
		if !slices.EqualFunc(gotMW, wantMW, func(got, want float64) bool { return math.Abs(got-want) <= 1e-4*want+1e-13 }) {
			t.Fatalf("AP %d at level %d: got %g, want %g", ap, level, gotMW, wantMW)
		}
	}
	if pairs < 1000 {
		t.Errorf("only %d pairs of levels overlap", pairs)
	}
}

func TestOverlapsMakeTheEstimateFollowTheInterference(t *testing.T) {
	p := mustProblem(t, rackedFloor(t, 0))
	b, r := wholeScoreboard(t, p), newReception(p.network, p.blocks)
	var offMW, offAloneMW []float64
	for seed := range uint64(6) {
		search := newTabu(p, b.overlaps, p.meanCostMW(p.fullPower())/4, 0, rand.New(rand.NewPCG(seed, 1)))
		levels := search.search(newRun(t.Context(), Options{}), p.homes.aps, 1e5)
		for j, level := range levels {
			b.set(j, level)
		}
		r.load(levels)
		offMW, offAloneMW = append(offMW, b.totalMW-r.interferenceMW), append(offAloneMW, p.meanCostMW(levels)*float64(levels.on())-r.interferenceMW)
	}
	spreadDB := func(mW []float64) float64 { return radio.DBm(1 + (slices.Max(mW)-slices.Min(mW))/r.interferenceMW) }
	if got, alone := spreadDB(offMW), spreadDB(offAloneMW); got > alone/2 {
		t.Errorf("the estimate's error varies by %.3f dB, and by %.3f without overlaps", got, alone)
	}
}

func TestOverlapsAreLeftOutWhereAllAPsOverlap(t *testing.T) {
	l := farReaching(t, 1).Layout().Clone()
	l.Area.Grid = 4
	for j := range l.APs {
		l.APs[j].PowerStepDB = 0.25
	}
	if o := mustOverlaps(t, mustProblem(t, testfloor.Tables(t, l))); slices.ContainsFunc(o, func(row []overlap) bool { return row != nil }) {
		t.Error("the table was made")
	}
}

func TestATabuSearchCoversALargeFloorAWindowAtATime(t *testing.T) {
	for _, target := range []float64{1, 0.97} {
		l := testfloor.Load(t, "campus")
		l.Area.Grid, l.Coverage.Target = 6, target
		p := mustProblem(t, testfloor.Tables(t, l))
		o, apCostMW := mustOverlaps(t, p), p.meanCostMW(p.fullPower())
		var dBm []float64
		for _, work := range []float64{0, 2e7} {
			search := newTabu(p, o, apCostMW, apCostMW/4, rand.New(rand.NewPCG(1, 1)))
			settings := p.settings(search.search(newRun(t.Context(), Options{}), p.homes.aps, work))
			if c := p.tables.Coverage(settings); float64(c.Required-c.Covered) > 0.1*float64(p.spare) || work > 0 && len(search.window.list) > len(p.aps)/2 {
				t.Errorf("target %g: %d of %d points are covered, with a window of %d APs", target, c.Covered, c.Required, len(search.window.list))
			}
			dBm = append(dBm, interferenceDBm(t, p.tables, settings))
		}
		if dBm[1] > dBm[0]-0.3 {
			t.Errorf("target %g: the search went from %.2f to %.2f dBm", target, dBm[0], dBm[1])
		}
	}
}

func TestSeedsAgreeOnRackedFloors(t *testing.T) {
	for floor, bestKnownDBm := range []float64{-18.18, -16.85} {
		tables := rackedFloor(t, uint64(floor))
		for seed := range uint64(2) {
			if got := interferenceDBm(t, tables, mustSearch(t, tables, Options{Seed: seed}).Settings); math.Abs(got-bestKnownDBm) > 0.15 {
				t.Errorf("floor %d, seed %d: %.3f dBm, and the best known is %.3f", floor, seed, got, bestKnownDBm)
			}
		}
	}
}

// denseHall has APs of 20 dBm every 12 m, each of which could serve most of it.
func denseHall(t *testing.T, redundancy, racks int) *radio.Tables {
	t.Helper()
	l, rng := testfloor.Load(t, "warehouse-empty"), rand.New(rand.NewPCG(2, 3))
	l.Area.Width, l.Area.Depth, l.Area.Grid, l.APs = 150, 120, 3, nil
	l.Coverage.Redundancy, l.APDefaults.MaxPowerDBm = redundancy, 20
	for i := range 120 {
		l.APs = append(l.APs, layout.AP{Name: fmt.Sprint(i), X: 8 + 12*float64(i/10), Y: 5 + 12*float64(i%10), Radio: l.APDefaults})
	}
	for range racks {
		rack := layout.Shape{X: 130 * rng.Float64(), Y: 117 * rng.Float64(), Width: 20, Depth: 2.5}
		l.Obstacles = append(l.Obstacles, layout.Obstacle{Shape: rack, Height: 9, LossDB: 7.37})
	}
	return testfloor.Tables(t, l)
}

func TestATabuSearchStopsWithinAWindow(t *testing.T) {
	p := mustProblem(t, denseHall(t, 2, 0))
	search := func(run *run, work float64) *tabu {
		search := newTabu(p, mustOverlaps(t, p), p.meanCostMW(p.fullPower()), 0, rand.New(rand.NewPCG(1, 1)))
		search.search(run, p.homes.aps, work)
		return search
	}
	const work = 3e7
	if done := float64(search(newRun(t.Context(), Options{}), work).work); done < work || done > 2*work {
		t.Errorf("it did %g of work, and was given %g", done, work)
	}
	asked := 0
	cancelled := &run{over: func() bool { asked++; return asked > 3 }}
	if steps := search(cancelled, math.Inf(1)).step - search(cancelled, 0).step; steps > 3 {
		t.Errorf("it took %d steps, though it was cancelled at the third", steps)
	}
}

func TestStrongAPsDoNotSeemCheapUnderRedundancy(t *testing.T) {
	const bestKnownDBm = -25.15
	tables := denseHall(t, 3, 25)
	if got := interferenceDBm(t, tables, mustSearch(t, tables, Options{}).Settings); got > bestKnownDBm+0.15 {
		t.Errorf("%.3f dBm, and the best known is %.3f", got, bestKnownDBm)
	}
}
