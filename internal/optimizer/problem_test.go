package optimizer

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"tpcd/internal/radio"
)

func TestTheEmptyWarehouseBoilsDown(t *testing.T) {
	if got := len(newProblem(newNetwork(referenceTables(t, "warehouse-empty"))).demands.list); got != 1395 {
		t.Errorf("%d demands are left of 83,616 points, want 1,395", got)
	}
}

func TestCoverAgreesWithTheTables(t *testing.T) {
	feasible, infeasible := 0, 0
	for seed := range uint64(12) {
		p, rng := newProblem(newNetwork(mediumFloor(t, seed))), rand.New(rand.NewPCG(seed, 7))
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
	p, rng := newProblem(newNetwork(referenceTables(t, "warehouse-racks"))), rand.New(rand.NewPCG(1, 8))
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
