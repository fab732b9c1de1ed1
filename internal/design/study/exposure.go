package study

import (
	"context"
	"math"

	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
	"tpcd/internal/radio"
)

// exposure knows which points one more obstacle could take out of reach. It
// gives the counts that updated tables would, but follows only the links of
// those points, near the obstacle: a sweep tries hundreds of thousands of places.
type exposure struct {
	tables *radio.Tables
	before radio.Tally
	// lifelines lists the APs that each cell hears at full power, and is empty
	// if one of them would still be heard through the obstacle.
	lifelines [][]int32
	longest   float64 // of the lifelines
}

func newExposure(ctx context.Context, tables *radio.Tables, lossDB float64) (*exposure, error) {
	l, grid := tables.Layout(), tables.Grid()
	e := &exposure{tables: tables, before: tables.Coverage(l.FullPower()).Tally, lifelines: make([][]int32, grid.Cells())}
	safe := make([]bool, grid.Cells())
	for j, ap := range l.APs {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for _, strip := range tables.Strips(j) {
			for i, least := range strip.LeastLevels {
				cell := strip.FirstCell + i
				if safe[cell] || layout.Level(least) > ap.TopLevel() {
					continue
				}
				link := tables.Model().Link(ap, grid.Point(cell))
				if link.GainDB -= lossDB; grid.Rule(cell).Hears(link, ap.MaxPowerDBm) {
					safe[cell], e.lifelines[cell] = true, nil
					continue
				}
				e.lifelines[cell], e.longest = append(e.lifelines[cell], int32(j)), max(e.longest, link.Distance)
			}
		}
	}
	return e, nil
}

// with counts the floor's points, and the reachable ones, once a rack stands on it.
func (e *exposure) with(rack layout.Obstacle) (points, reachable int) {
	l, grid := e.tables.Layout(), e.tables.Grid()
	points, reachable = e.before.Points, e.before.Reachable
	alone := *l
	alone.Obstacles = []layout.Obstacle{rack}
	model := radio.NewModel(&alone)
	footprint := rack.Outline().Bounds().Grow(geometry.Tolerance)
	dropsPoints := rack.Excludes(l.Client)

	around := footprint.Grow(e.longest)
	first, _ := grid.Nearest(around.Min)
	last, _ := grid.Nearest(around.Max)
	for row := first / grid.Columns; row <= last/grid.Columns; row++ {
		for column := first % grid.Columns; column <= last%grid.Columns; column++ {
			switch cell, at := row*grid.Columns+column, l.Area.Point(column, row); {
			case dropsPoints && footprint.Contains(at):
				if !grid.Rule(cell).Dropped {
					points--
					reachable -= min(e.tables.Need(cell), 1)
				}
			case len(e.lifelines[cell]) > 0 && e.cutOff(cell, at, footprint, model):
				reachable--
			}
		}
	}
	return points, reachable
}

// cutOff reports whether a model's one obstacle blocks every lifeline of a cell.
func (e *exposure) cutOff(cell int, at geometry.Point, footprint geometry.Box, model *radio.Model) bool {
	aps := e.tables.Layout().APs
	for _, j := range e.lifelines[cell] {
		if ap := &aps[j]; clearOf(at.X, ap.X, footprint.Min.X, footprint.Max.X) || clearOf(at.Y, ap.Y, footprint.Min.Y, footprint.Max.Y) {
			return false
		}
	}
	for _, j := range e.lifelines[cell] {
		if len(model.Link(aps[j], at).Obstacles) == 0 {
			return false
		}
	}
	return true
}

// clearOf reports whether a and b lie on one side of a range.
func clearOf(a, b, low, high float64) bool { return a < low && b < low || a > high && b > high }

// meets reports whether so many reachable points satisfy a target (Eq. 13).
func meets(target float64, points, reachable int) bool {
	return float64(reachable) >= math.Ceil(target*float64(points)-1e-9)
}
