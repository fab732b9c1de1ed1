package list

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"tpcd/internal/design/importer/draft"
	"tpcd/internal/file/sheet"
	"tpcd/internal/file/tomlfile"
	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
)

// obstacleColumns are those of a list of obstacles.
type obstacleColumns struct {
	name, x, y, width, depth, rotation, polygon sheet.Column
	base, height, walkable                      sheet.Column
	loss, lossPerM                              lossColumns
	// byEdges is true if width and depth are the columns of the upper edges.
	byEdges bool
}

func findObstacleColumns(t *sheet.Table) obstacleColumns {
	side := t.Require
	if t.Has(sheet.Text("polygon")) {
		side = t.Column
	}
	width, depth := sheet.Length("width"), sheet.Length("depth")
	byEdges := !t.Has(width) && t.Has(upperEdge("x"))
	if byEdges {
		width, depth = upperEdge("x"), upperEdge("y")
	}
	return obstacleColumns{
		byEdges: byEdges,

		name: t.Column(sheet.Text("name", "obstacle", "rack", "label", "id")),
		x:    side(lowerEdge("x")), y: side(lowerEdge("y")), width: side(width), depth: side(depth),
		rotation: t.Column(sheet.Field{Names: []string{"rotation", "angle"}, Unit: sheet.Degrees()}),
		polygon:  t.Column(sheet.Text("polygon")),
		base:     t.Column(sheet.Length("base")), height: t.Column(sheet.Length("height", "rack height", "höhe")),
		loss:     findLoss(t, sheet.Ratio("loss", "attenuation")),
		lossPerM: findLoss(t, sheet.Field{Names: []string{"loss_db_per_m", "loss per m", "attenuation_db_per_m"}, Unit: sheet.DBPerMetre()}),
		walkable: t.Column(sheet.Text("walkable")),
	}
}

// ReadObstacles lists the obstacles of a table whose header has been found.
func ReadObstacles(d *draft.Draft, t *sheet.Table, floor string) error {
	r := reader{Draft: d}
	status, err := r.beginList(t, floor, layout.MaxObstacles, "obstacles")
	if err != nil {
		return err
	}
	listed := len(t.Rows)
	t.Rows = slices.DeleteFunc(t.Rows, func(row sheet.Row) bool {
		off, _ := status.Off(row)
		return off
	})
	r.LeftOut(listed-len(t.Rows), "obstacle", "that the table calls disabled")
	if err := r.keepBand(t); err != nil {
		return err
	}
	c := findObstacleColumns(t)
	headerValid := t.Mistakes() == 0
	if (!c.width.Present() || !c.depth.Present()) && !c.polygon.Present() {
		return fmt.Errorf("%w; name the column of the size along x \"width\" and that along y \"depth\", whichever is the longer", t.Err())
	}
	trial := draft.BlankLayout()
	noHeight, noLoss := 0, 0
	for _, row := range t.Rows {
		before := t.Mistakes()
		found := r.obstacleOf(t, c, row)
		r.Obstacles = append(r.Obstacles, found)
		if t.Mistakes() == before {
			checkThickness(t, row, found.Shape)
		}
		if headerValid && t.Mistakes() == before {
			found.Set(&found.Obstacle)
			found.Name, found.ByBand = trialName(row, 0), nil
			trial.Obstacles = append(trial.Obstacles, found.Obstacle)
		}
		if !c.height.Filled(row) && r.Height == 0 {
			noHeight++
		}
		if !c.loss.filled(row) && !c.lossPerM.filled(row) && r.LossDB == nil {
			noLoss++
		}
	}
	if c.x.Present() {
		r.Notef("read x and y as each rectangle's corner with the lowest coordinates, not as its centre")
	}
	if noHeight > 0 {
		r.Notef("assumed %d m for %s without a height, if new; add a column \"height\" or use --height", draft.RackHeight, tomlfile.Count(noHeight, "obstacle"))
	}
	if noLoss > 0 {
		r.Notef("assumed %g dB for %s without a loss, if new; add a column \"loss_db\" or use --loss", draft.RackLossDB, tomlfile.Count(noLoss, "obstacle"))
	}
	return r.endList(t, trial, "obstacle", "name", "rotation_deg", "polygon", "base", "height", "loss_db", "loss_db_per_m", "walkable")
}

// checkThickness is stricter than a layout, since a 0 in an export tends to
// stand for a size that nobody knew.
func checkThickness(t *sheet.Table, row sheet.Row, shape layout.Shape) {
	const remedy = "= 0 would block nothing; give the real size, or delete the row"
	switch {
	case shape.Polygon != nil:
	case shape.Width == 0:
		t.Mistake(row, "width "+remedy)
	case shape.Depth == 0:
		t.Mistake(row, "depth "+remedy)
	}
}

func (r reader) obstacleOf(t *sheet.Table, c obstacleColumns, row sheet.Row) draft.Obstacle {
	found := r.Rack("obstacle", shapeOf(t, c, row))
	found.Name = c.name.Text(row)
	given := layout.Obstacle{
		Base: numberOrZero(c.base, row), Height: numberOrZero(c.height, row),
		Walkable: c.walkable.YesNo(row),
	}
	loss, lossPerM := r.lossesOf(c.loss, row), r.lossesOf(c.lossPerM, row)
	setFlags := found.Set
	found.Set = func(o *layout.Obstacle) {
		setFlags(o)
		if c.base.Present() {
			o.Base = given.Base
		}
		if c.walkable.Present() {
			o.Walkable = given.Walkable
		}
		if c.height.Filled(row) {
			o.Height = given.Height
		}
		if c.loss.filled(row) || c.lossPerM.filled(row) {
			draft.SetByBand(&o.LossDB, &o.ByBand, "loss_db", loss)
			draft.SetByBand(&o.LossDBPerM, &o.ByBand, "loss_db_per_m", lossPerM)
		}
	}
	return found
}

func shapeOf(t *sheet.Table, c obstacleColumns, row sheet.Row) layout.Shape {
	if !c.polygon.Filled(row) {
		if c.polygon.Present() && (!c.x.Present() || !c.y.Present()) {
			c.polygon.Mistake(row, "is empty, and there are no columns for a rectangle")
		}
		shape := layout.Shape{
			X: number(c.x, row), Y: number(c.y, row), Width: number(c.width, row), Depth: number(c.depth, row),
			RotationDeg: numberOrZero(c.rotation, row),
		}
		if c.byEdges {
			shape.Width, shape.Depth = math.Round((shape.Width-shape.X)*1e6)/1e6, math.Round((shape.Depth-shape.Y)*1e6)/1e6
		}
		return shape
	}
	var pairs [][]float64
	err := json.Unmarshal([]byte(c.polygon.Text(row)), &pairs)
	if err != nil || len(pairs) < 3 || slices.ContainsFunc(pairs, func(pair []float64) bool { return len(pair) != 2 }) {
		c.polygon.Mistake(row, "write three or more corners in metres, such as [[0, 0], [4.5, 0], [0, 3]]")
		return layout.Shape{}
	}
	if c.width.Filled(row) || c.depth.Filled(row) {
		t.Mistake(row, "give either a polygon, or x, y, width and depth")
	}
	var shape layout.Shape
	for _, pair := range pairs {
		shape.Polygon = append(shape.Polygon, geometry.Point{X: pair[0], Y: pair[1]})
	}
	return shape
}
