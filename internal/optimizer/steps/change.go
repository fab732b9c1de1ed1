package steps

import (
	"cmp"
	"iter"
	"math/rand/v2"
	"slices"

	"tpcd/internal/layout"
)

// heardAt says at which of a radio's settings a point hears it.
type heardAt uint8

const (
	atFrom heardAt = 1 << iota
	atTo
	atBridge

	atPeak = atFrom | atTo // without a bridge
)

type link struct {
	ap int32
	at heardAt
}

// class is points that hear the same radios at the same settings.
type class struct {
	links      []link
	points     int
	critical   bool
	redundancy int
	kept       bool
}

// change is a floor boiled down to what the order of writes depends on.
type change struct {
	radios  []Radio
	devices [][]int
	classes []class
}

// maxBridgeLinks bounds the work where a point could hear a hundred bridges.
const maxBridgeLinks = 12

func newChange(t floor, radios []Radio) *change {
	c := &change{radios: radios, devices: devicesOf(radios)}
	if !slices.ContainsFunc(radios, Radio.changes) {
		return c
	}
	// Cells are told apart by a random mark for each link, so no list is kept for each cell.
	type signature struct {
		mark       uint64
		redundancy int32
		critical   bool
	}
	grid, rng := t.Grid(), rand.New(rand.NewPCG(1, 1))
	linkMarks := make([][2 * atBridge]uint64, len(radios))
	for j := range linkMarks {
		for at := range linkMarks[j] {
			linkMarks[j][at] = rng.Uint64()
		}
	}
	links := c.links(t)
	marks, heard := make([]uint64, grid.Cells()), make([]heardAt, grid.Cells())
	for cell, l := range links {
		marks[cell] += linkMarks[l.ap][l.at]
		heard[cell] |= l.at
	}
	known, stands := map[signature]int{}, make([]int32, grid.Cells()) // for a class, counted from 1
	var last signature
	k := -1
	for cell, mark := range marks {
		if heard[cell] == 0 {
			continue
		}
		if s := (signature{mark, int32(grid.Rule(cell).Redundancy), grid.Rule(cell).Critical}); s != last {
			var seen bool
			if k, seen = known[s]; !seen {
				k = len(c.classes)
				known[s], stands[cell] = k, int32(k+1)
				c.classes = append(c.classes, class{critical: s.critical, redundancy: int(s.redundancy), kept: heard[cell]&atPeak == atPeak})
			}
			last = s
		}
		c.classes[k].points++
	}
	for cell, l := range links {
		if k := stands[cell]; k > 0 {
			c.classes[k-1].links = append(c.classes[k-1].links, l)
		}
	}
	return c
}

// affected returns the cells that a write could affect, and the radios that they may hear.
func (c *change) affected(t floor) (cells []bool, aps []int) {
	written := devicesWith(c.radios, func(r Radio) bool { return r.changes() || r.canBridge() })
	cells = make([]bool, t.Grid().Cells())
	for j, near := range overlapping(c.radios, boundsAtPeak(t, c.radios), written) {
		if near {
			aps = append(aps, j)
		}
		if r := c.radios[j]; written[r.Device] {
			for cell := range t.Hearing(j, r.peak(true)) {
				cells[cell] = true
			}
		}
	}
	return cells, aps
}

// links yields each link of each affected cell, radio by radio. Spares come first,
// since they make the cheapest bridges.
func (c *change) links(t floor) iter.Seq2[int, link] {
	affected, aps := c.affected(t)
	inUse := func(j int) int {
		if c.radios[j].peak(false).On {
			return 1
		}
		return 0
	}
	slices.SortStableFunc(aps, func(j, k int) int { return cmp.Compare(inUse(j), inUse(k)) })
	return func(yield func(int, link) bool) {
		at, bridges := make([]heardAt, t.Grid().Cells()), make([]uint8, t.Grid().Cells())
		for _, j := range aps {
			r := c.radios[j]
			for i, setting := range []layout.Setting{r.From, r.To} {
				for cell := range t.Hearing(j, setting) {
					at[cell] |= atFrom << i
				}
			}
			for cell := range t.Hearing(j, r.peak(true)) {
				l := link{int32(j), at[cell] | atBridge}
				if at[cell] = 0; !affected[cell] || l.at == atBridge && bridges[cell] == maxBridgeLinks {
					continue
				}
				if l.at == atBridge {
					bridges[cell]++
				}
				if !yield(cell, l) {
					return
				}
			}
		}
	}
}

// criticalWeight puts one critical point before any number of others that occurs in practice.
const criticalWeight = 1 << 24

// count returns how many radios the class hears at one of these settings.
func (k *class) count(at heardAt) (radios int) {
	for _, l := range k.links {
		if l.at&at != 0 {
			radios++
		}
	}
	return radios
}

// givenUp reports whether the target leaves the class with fewer radios than it
// asks for and has. Only a floor that is covered enough can afford that.
func (k *class) givenUp() bool { return k.count(atTo) < min(k.redundancy, k.count(atPeak)) }

// weight is the cost of darkening a class until a radio is back, in points × seconds.
func (k *class) weight(r Radio) int64 {
	weight := int64(k.points) * max(int64(r.Silence.Seconds()), 1)
	if k.critical {
		return weight * criticalWeight
	}
	return weight
}
