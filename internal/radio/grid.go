package radio

import (
	"cmp"
	"math"
	"slices"

	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
)

// Rule is what a layout asks of a grid point.
type Rule struct {
	Dropped      bool // under an obstacle or in an ignored zone: not a point at all
	ThresholdDBm float64
	Redundancy   int
	Critical     bool
	Zone         int // index into the layout's zones, or −1
	// The link limits are +Inf where the layout sets none.
	ClientPowerDBm, MaxDistanceM float64

	thresholdMW float64 // +Inf where dropped
}

// ThresholdMW returns the threshold in mW.
func (r *Rule) ThresholdMW() float64 { return r.thresholdMW }

// Grid is the points of a floor and the rule at each. In the tables of several
// bands it has Columns × Rows cells for each band.
type Grid struct {
	Area          layout.Area
	Columns, Rows int

	rules   []Rule
	ruleAt  []int32  // for each cell, an index into rules
	dropped [][]span // for each row
	limited bool     // some rule has a link limit
}

// The first rules of every grid; one for each zone follows.
const (
	siteRule = iota
	obstacleRule
	firstZoneRule
)

// NewGrid lays the zones and obstacles of a plain layout over its area.
func NewGrid(l *layout.Layout) *Grid {
	g := &Grid{Area: l.Area, Columns: l.Area.Columns(), Rows: l.Area.Rows(), rules: newRules(l)}
	g.limited = slices.ContainsFunc(g.rules, func(r Rule) bool { return r.limited() })
	g.ruleAt = make([]int32, g.Columns*g.Rows)
	for z, zone := range l.Zones {
		g.paint(zone.Outline(), int32(firstZoneRule+z))
	}
	for _, o := range l.Obstacles {
		if o.Excludes(l.Client) {
			g.paint(o.Outline(), obstacleRule)
		}
	}
	g.dropped = make([][]span, g.Rows)
	for row := range g.dropped {
		g.dropped[row] = g.droppedRuns(row)
	}
	return g
}

func newRules(l *layout.Layout) []Rule {
	site := Rule{ThresholdDBm: l.Client.ThresholdDBm, Redundancy: l.Coverage.Redundancy, Zone: -1}
	site.ClientPowerDBm, site.MaxDistanceM = math.Inf(1), cmp.Or(l.Coverage.MaxDistanceM, math.Inf(1))
	if l.Client.HasPower {
		site.ClientPowerDBm = l.Client.PowerDBm
	}
	rules := []Rule{siteRule: site, obstacleRule: {Dropped: true, Zone: -1}}
	for z, zone := range l.Zones {
		rule := site
		rule.Dropped, rule.Critical, rule.Zone = zone.Ignore, zone.Critical, z
		if zone.ThresholdDBm != 0 {
			rule.ThresholdDBm = zone.ThresholdDBm
		}
		if zone.Redundancy != 0 {
			rule.Redundancy = zone.Redundancy
		}
		rule.MaxDistanceM = cmp.Or(zone.MaxDistanceM, site.MaxDistanceM)
		rules = append(rules, rule)
	}
	for i := range rules {
		rules[i].thresholdMW = MW(rules[i].ThresholdDBm)
		if rules[i].Dropped {
			rules[i].thresholdMW = math.Inf(1)
		}
	}
	return rules
}

func (g *Grid) paint(outline geometry.Polygon, rule int32) {
	columns, rows := g.within(outline.Bounds().Grow(2 * geometry.Tolerance))
	for row := rows.first; row < rows.end; row++ {
		for column := columns.first; column < columns.end; column++ {
			if outline.Contains(g.Area.Point(column, row)) {
				g.ruleAt[row*g.Columns+column] = rule
			}
		}
	}
}

func (g *Grid) droppedRuns(row int) []span {
	var runs []span
	for column := range g.Columns {
		switch last := len(runs) - 1; {
		case !g.Rule(row*g.Columns + column).Dropped:
		case last >= 0 && runs[last].end == column:
			runs[last].end++
		default:
			runs = append(runs, span{column, column + 1})
		}
	}
	return runs
}

// within returns the columns and rows of the grid points in box.
func (g *Grid) within(box geometry.Box) (columns, rows span) {
	a := g.Area
	return span{0, g.Columns}.between((box.Min.X-a.X)/a.Grid, (box.Max.X-a.X)/a.Grid),
		span{0, g.Rows}.between((box.Min.Y-a.Y)/a.Grid, (box.Max.Y-a.Y)/a.Grid)
}

// Cells returns the number of grid points, dropped ones included.
func (g *Grid) Cells() int { return len(g.ruleAt) }

// Point returns the position of a cell.
func (g *Grid) Point(cell int) geometry.Point {
	row := cell / g.Columns
	if row >= g.Rows {
		row %= g.Rows
	}
	return g.Area.Point(cell%g.Columns, row)
}

// Nearest returns the cell nearest to p, and whether p is within half a step of it.
func (g *Grid) Nearest(p geometry.Point) (cell int, ok bool) {
	column, row := math.Round((p.X-g.Area.X)/g.Area.Grid), math.Round((p.Y-g.Area.Y)/g.Area.Grid)
	onColumn, onRow := min(max(column, 0), float64(g.Columns-1)), min(max(row, 0), float64(g.Rows-1))
	return int(onRow)*g.Columns + int(onColumn), column == onColumn && row == onRow
}

// Rule returns what is asked of a cell. The caller must not change it.
func (g *Grid) Rule(cell int) *Rule { return &g.rules[g.ruleAt[cell]] }

// RuleAt returns what is asked at any position, on the grid or between its points,
// whatever stands there.
func (g *Grid) RuleAt(l *layout.Layout, position geometry.Point) *Rule {
	for z, zone := range slices.Backward(l.Zones) {
		if zone.Outline().Contains(position) {
			return &g.rules[firstZoneRule+z]
		}
	}
	return &g.rules[siteRule]
}

// leastThresholdDBm returns the weakest signal that any point could use.
func (g *Grid) leastThresholdDBm() float64 {
	least := g.rules[siteRule].ThresholdDBm
	for _, rule := range g.rules {
		if !rule.Dropped {
			least = min(least, rule.ThresholdDBm)
		}
	}
	return least
}
