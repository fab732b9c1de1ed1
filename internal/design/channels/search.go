package channels

import (
	"context"
	"slices"

	"tpcd/internal/radio"
)

// A gain below this is not worth a changed channel.
const negligibleDB = 0.01

// search returns the colours that change least among those as good as the best found.
func (g *graph) search(ctx context.Context, seed uint64, effort float64, progress func(done float64)) ([]int, error) {
	best, err := g.anneal(ctx, seed, effort, progress)
	if err != nil {
		return nil, err
	}
	limitMW := g.costMW(best) * radio.MW(negligibleDB)
	if kept := g.completed(g.given).colours; g.costMW(kept) <= limitMW {
		return kept, nil
	}
	return g.reverted(g.relabelled(best, limitMW), limitMW), nil
}

// completed gives each open AP without a colour its cheapest.
func (g *graph) completed(colours []int) *colouring {
	c := g.newColouring(colours)
	for _, j := range g.open {
		if c.colours[j] == none {
			c.set(j, c.cheapest(j))
		}
	}
	return c
}

// relabelled swaps two channels all over the floor wherever that spares changes.
// Among channels that do not overlap, it costs nothing.
func (g *graph) relabelled(colours []int, limitMW float64) []int {
	for improved := true; improved; {
		improved = false
		for a, first := range g.channels {
			for _, second := range g.channels[:a] {
				swapped := g.swapped(colours, first.Number, second.Number)
				if g.changes(swapped) < g.changes(colours) && g.costMW(swapped) <= limitMW {
					colours, improved = swapped, true
				}
			}
		}
	}
	return colours
}

func (g *graph) swapped(colours []int, a, b int) []int {
	swapped := slices.Clone(colours)
	for _, j := range g.open {
		own := g.channels[colours[j]].Number
		if own != a && own != b {
			continue
		}
		if i := slices.IndexFunc(g.choices[j], func(colour int) bool { return g.channels[colour].Number == a+b-own }); i >= 0 {
			swapped[j] = g.choices[j][i]
		}
	}
	return swapped
}

// reverted gives single APs their channel back, the cheapest first, while the limit allows.
func (g *graph) reverted(colours []int, limitMW float64) []int {
	c, roomMW := g.newColouring(colours), limitMW-g.costMW(colours)
	for {
		cheapest := none
		for _, j := range g.open {
			if g.given[j] != none && g.given[j] != c.colours[j] && (cheapest == none || c.riseMW(j, g.given[j]) < c.riseMW(cheapest, g.given[cheapest])) {
				cheapest = j
			}
		}
		if cheapest == none || c.riseMW(cheapest, g.given[cheapest]) > roomMW {
			return c.colours
		}
		roomMW -= c.riseMW(cheapest, g.given[cheapest])
		c.set(cheapest, g.given[cheapest])
	}
}
