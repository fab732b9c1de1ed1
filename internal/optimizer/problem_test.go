package optimizer

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"tpcd/internal/radio"
	"tpcd/internal/testfloor"
)

func mustProblem(tb testing.TB, tables *radio.Tables) *problem {
	tb.Helper()
	p, err := newProblem(tb.Context(), newNetwork(tables))
	if err != nil {
		tb.Fatal(err)
	}
	return p
}

func TestTheEmptyWarehouseBoilsDown(t *testing.T) {
	left := 0
	for _, group := range mustProblem(t, referenceTables(t, "warehouse-empty")).demands.groups {
		left += len(group.cells)
	}
	if want := 1732; left != want {
		t.Errorf("%d demands are left of 83,616 points, want %d", left, want)
	}
}

func TestCoverAgreesWithTheTables(t *testing.T) {
	feasible, infeasible := 0, 0
	for seed := range uint64(12) {
		p, rng := mustProblem(t, mediumFloor(t, seed)), rand.New(rand.NewPCG(seed, 7))
		c := newCover(p.network, p.demands)
		c.load(p.fullPower())
		for range 60 {
			// Going to an AP's lowest level, or one below, keeps the walk on the edge.
			j := rng.IntN(len(p.aps))
			was, lowest := c.levels[j], c.lowestLevel(j)
			level := []int{p.aps[j].top, lowest, max(lowest-1, p.aps[j].bottom)}[rng.IntN(3)]
			c.set(j, level)
			want := p.tables.Coverage(p.settings(c.levels)).Feasible()
			if c.feasible() != want || want != (level >= lowest) {
				t.Fatalf("seed %d: cover says %v at level %d of at least %d, the tables %v", seed, c.feasible(), level, lowest, want)
			}
			if want {
				feasible++
			} else {
				infeasible++
				c.set(j, was)
			}
		}
	}
	if min(feasible, infeasible) < 50 {
		t.Errorf("the walk saw %d feasible and %d infeasible plans", feasible, infeasible)
	}
}

func TestReceptionFollowsChangesAndTakesThemBack(t *testing.T) {
	p, rng := mustProblem(t, referenceTables(t, "warehouse-racks")), rand.New(rand.NewPCG(1, 8))
	r, fresh := newReception(p.network, p.blocks), newReception(p.network, p.blocks)
	r.load(p.fullPower())
	for step := range 100 {
		before := slices.Clone(r.levels)
		for range 3 {
			r.set(rng.IntN(len(p.aps)), rng.IntN(14))
		}
		if step%2 == 0 {
			r.commit()
		} else if r.revert(); !slices.Equal(r.levels, before) {
			t.Fatal("revert left other levels")
		}
	}
	if fresh.load(r.levels); math.Abs(r.interferenceMW/fresh.interferenceMW-1) > 1e-9 {
		t.Errorf("%g mW after the changes, %g from scratch", r.interferenceMW, fresh.interferenceMW)
	}
	r.load(p.lowered(p.fullPower()))
	if exact := interferenceDBm(t, p.tables, p.settings(r.levels)); math.Abs(radio.DBm(r.interferenceMW)-exact) > 0.02 {
		t.Errorf("pooled %.3f dBm, exact %.3f", radio.DBm(r.interferenceMW), exact)
	}
}

// farReaching is a hall in which every point hears most APs.
func farReaching(t *testing.T, target float64) *radio.Tables {
	t.Helper()
	l := testfloor.Load(t, "warehouse-racks")
	l.Coverage.Target = target
	for j := range l.APs {
		l.APs[j].MaxPowerDBm = 20
	}
	return testfloor.Tables(t, l)
}

func TestASampleLearnsTheHolesThatAPlanLeavesInIt(t *testing.T) {
	p := mustProblem(t, farReaching(t, 1))
	s, err := newSample(t.Context(), p)
	if err != nil || s.kept == nil {
		t.Fatalf("the floor is not sampled: %v", err)
	}
	seemsFeasible := func(levels plan) bool {
		c := newCover(s.network, s.demands)
		c.load(levels)
		return c.feasible()
	}
	var holed []member
	for seed := range uint64(10) {
		w, rng := newWalker(s.problem), rand.New(rand.NewPCG(seed, 12))
		if w.start(s.randomLevels(rng), rng); seemsFeasible(w.levels) && !p.tables.Coverage(p.settings(w.levels)).Feasible() {
			holed = append(holed, w.member())
		}
	}
	if err := s.tighten(t.Context(), holed); err != nil || len(holed) == 0 {
		t.Fatalf("%d plans have holes: %v", len(holed), err)
	}
	if slices.ContainsFunc(holed, func(m member) bool { return seemsFeasible(m.plan) }) {
		t.Error("a plan with holes still seems feasible")
	}
}

func TestASampledSearchEndsFeasible(t *testing.T) {
	for _, target := range []float64{1, 0.9999} {
		tables := farReaching(t, target)
		checkAllowedAndFeasible(t, target, tables, mustSearch(t, tables, Options{Effort: 0.02}).Settings)
	}
}
