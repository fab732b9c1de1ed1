package rollout

import (
	"context"
	"slices"

	"tpcd/internal/layout"
	"tpcd/internal/radio"
)

// Check asks the model which of some writes may go ahead.
type Check struct {
	question question
	floor    *Floor
	// In the layout's order: what the APs can be counted on to do before and after
	// the candidates' writes, and what the job wants of them in the end.
	now, after, target []layout.Setting
	candidates         []string // sorted

	evidence uint64
}

type question int

const (
	// whichCloseAHole picks the raises that do not wait for a maintenance window.
	whichCloseAHole question = iota
	// whichKeepTheRequirement picks the lowerings of a plan that open no hole.
	whichKeepTheRequirement
	// whichKeepTheTarget does so for a rollback or restore, which may cover less
	// than the layout asks, and must not cover less on the way than in the end.
	whichKeepTheTarget
)

// Verdict says for each AP of a Check whether its write may go ahead.
type Verdict map[string]bool

func (c *Check) concerns(name string) bool {
	_, found := slices.BinarySearch(c.candidates, name)
	return found
}

// Run counts the floor's points. It takes up to seconds on the largest floors.
func (c *Check) Run(ctx context.Context) (Verdict, error) {
	verdict := verdictOf(c.candidates, false)
	raising := c.question == whichCloseAHole
	var cells []int
	if raising {
		cells = c.holes()
	} else {
		cells = c.endangered()
	}
	for j, ap := range c.floor.Layout.APs {
		if c.concerns(ap.Name) {
			verdict[ap.Name] = c.matters(j, cells) == raising
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	return verdict, nil
}

// holes returns the cells that lack an AP now and that the layout cannot do without.
func (c *Check) holes() []int {
	t := c.floor.Tables
	enough := coversEnough(t, c.now)
	var cells []int
	for cell, heard := range t.Heard(c.now) {
		if int(heard) < t.Need(cell) && (!enough || t.Grid().Rule(cell).Critical) {
			cells = append(cells, cell)
		}
	}
	return cells
}

// endangered returns the cells that would lose an AP that they need. Only a
// floor that still meets its target may give up points, and never critical ones.
// A point that hears fewer APs than its redundancy asks keeps all that it has.
func (c *Check) endangered() []int {
	t := c.floor.Tables
	need := t.Need
	enough := c.question == whichKeepTheRequirement && coversEnough(t, c.after)
	if c.question == whichKeepTheTarget {
		inTheEnd := t.Heard(c.target)
		need = func(cell int) int { return min(int(inTheEnd[cell]), t.Grid().Rule(cell).Redundancy) }
	}
	before := t.Heard(c.now)
	var cells []int
	for cell, heard := range t.Heard(c.after) {
		if heard < before[cell] && int(heard) < need(cell) && (!enough || t.Grid().Rule(cell).Critical) {
			cells = append(cells, cell)
		}
	}
	return cells
}

func coversEnough(t *radio.Tables, settings []layout.Setting) bool {
	coverage := t.Coverage(settings)
	return coverage.Covered >= coverage.Required
}

// matters reports whether the write to AP j changes what one of the cells hears.
func (c *Check) matters(j int, cells []int) bool {
	if len(cells) == 0 {
		return false
	}
	alone := make([]layout.Setting, len(c.now))
	alone[j] = c.now[j]
	before := c.floor.Tables.Heard(alone)
	alone[j] = c.after[j]
	after := c.floor.Tables.Heard(alone)
	for _, cell := range cells {
		if before[cell] != after[cell] {
			return true
		}
	}
	return false
}
