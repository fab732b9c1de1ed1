package placement

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
)

// nowhere stands for the candidate that a new AP comes from, or a removed one goes to.
const nowhere = -1

// baseWeight is that of a point that has not been short for long.
const baseWeight = 4

// cover is a choice of candidates, and how well it meets a demand.
type cover struct {
	candidates []candidate
	separation float64
	chosen     []int // indices into candidates

	demand    demand
	surplus   []int16   // for each point, the APs it hears less those it must
	short     footprint // the points whose surplus is below 0
	tight     footprint // those where it is at most 0
	shortfall int       // the sum of what the short points lack
	dark      int       // the short points that hear no AP at all

	shortTiles []int32 // the tiles with a short point
	slots      []int32 // where each of them stands in shortTiles

	weights  []int32 // for each point, the cost of each AP that it lacks
	stressed int     // the raises of a weight since they last fell
	work     int     // the tiles and points looked at so far
}

func newCover(candidates []candidate, d demand, separation float64) *cover {
	all := d.points.window
	c := &cover{
		candidates: candidates, separation: separation, demand: d,
		surplus: make([]int16, len(d.missing)), weights: make([]int32, len(d.missing)),
		short: newFootprint(all), tight: newFootprint(all), slots: make([]int32, all.tiles()),
	}
	for point, missing := range d.missing {
		if missing > 0 {
			c.weights[point] = baseWeight
			c.change(point, -missing)
		}
	}
	return c
}

func (c *cover) heard(s int) *footprint {
	if s == nowhere {
		return &footprint{}
	}
	return &c.candidates[s].heard
}

// load replaces the choice.
func (c *cover) load(chosen []int) {
	for len(c.chosen) > 0 {
		c.move(c.chosen[0], nowhere)
	}
	for _, s := range chosen {
		c.move(nowhere, s)
	}
}

// move takes an AP from one candidate to another. Either may be nowhere.
func (c *cover) move(from, to int) {
	for point := range c.heard(to).common(&c.demand.points, c.heard(from)) {
		c.change(point, +1)
	}
	for point := range c.heard(from).common(&c.demand.points, c.heard(to)) {
		c.change(point, -1)
	}
	c.chosen = slices.DeleteFunc(c.chosen, func(s int) bool { return s == from })
	if to != nowhere {
		c.chosen = append(c.chosen, to)
	}
}

func (c *cover) change(point int, by int16) {
	c.work += 4
	before, after := c.surplus[point], c.surplus[point]+by
	c.surplus[point] = after
	c.tight.set(point, after <= 0)
	if before >= 0 && after >= 0 {
		return
	}
	c.shortfall += int(min(before, 0) - min(after, 0))
	if c.demand.unheard[point] {
		switch -c.demand.missing[point] {
		case after:
			c.dark++
		case before:
			c.dark--
		}
	}
	tile := point / tilePoints
	listed := c.short.words[tile] != 0
	c.short.set(point, after < 0)
	switch last := len(c.shortTiles) - 1; {
	case !listed:
		c.slots[tile] = int32(last + 1)
		c.shortTiles = append(c.shortTiles, int32(tile))
	case c.short.words[tile] == 0:
		slot, moved := c.slots[tile], c.shortTiles[last]
		c.shortTiles[slot], c.slots[moved] = moved, slot
		c.shortTiles = c.shortTiles[:last]
	}
}

// gain returns the weight of the short points that a move would help. It goes
// through the candidate's tiles or the short ones, whichever are fewer.
func (c *cover) gain(from, to int) (weight int) {
	before, after := c.heard(from), c.heard(to)
	if 2*len(c.shortTiles) > after.tiles() {
		return c.weigh(after, &c.short, before, math.MaxInt)
	}
	for _, tile := range c.shortTiles {
		row, column := int(uint32(tile)/uint32(c.short.columns)), int(uint32(tile)%uint32(c.short.columns))
		for word := c.short.words[tile] & after.word(column, row) &^ before.word(column, row); word != 0; word &= word - 1 {
			weight += int(c.weights[int(tile)*tilePoints+bits.TrailingZeros64(word)])
			c.work++
		}
	}
	c.work += 2 * len(c.shortTiles)
	return weight
}

// loss returns the weight of the points that a move would leave short, or
// shorter. It stops counting at limit.
func (c *cover) loss(from, to, limit int) int {
	return c.weigh(c.heard(from), &c.tight, c.heard(to), limit)
}

func (c *cover) weigh(f, set, except *footprint, limit int) (weight int) {
	work := f.tiles()
	for point := range f.common(set, except) {
		work++
		if weight += int(c.weights[point]); weight >= limit {
			break
		}
	}
	c.work += work
	return weight
}

// fits reports whether a moved AP would keep its distance from all others.
func (c *cover) fits(from, to int) bool {
	c.work += len(c.chosen)
	for _, s := range c.chosen {
		if s != from && tooNear(c.candidates[s].Position(), c.candidates[to].Position(), c.separation) {
			return false
		}
	}
	return true
}

// anyShortPoint returns a random short point. There must be one.
func (c *cover) anyShortPoint(rng *rand.Rand) int {
	tile := int(c.shortTiles[rng.IntN(len(c.shortTiles))])
	word := c.short.words[tile]
	for range rng.IntN(bits.OnesCount64(word)) {
		word &= word - 1
	}
	return tile*tilePoints + bits.TrailingZeros64(word)
}

// stress makes every short point weigh more. Whenever there has been as much
// of it as there are points, a quarter is forgotten.
func (c *cover) stress() {
	for _, tile := range c.shortTiles {
		for word := c.short.words[tile]; word != 0; word &= word - 1 {
			c.weights[int(tile)*tilePoints+bits.TrailingZeros64(word)] += baseWeight
			c.stressed++
			c.work++
		}
	}
	if c.stressed < len(c.weights) {
		return
	}
	for point, weight := range c.weights {
		c.weights[point] -= max(weight-baseWeight+3, 0) / 4
	}
	c.stressed = 0
	c.work += len(c.weights)
}
