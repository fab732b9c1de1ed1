package grid

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"tpcd/internal/design/importer/draft"
	"tpcd/internal/design/importer/raster"
	"tpcd/internal/file/sheet"
	"tpcd/internal/file/tomlfile"
	"tpcd/internal/layout"
)

// Block storage, which forklifts drive into. These are guesses to calibrate.
const (
	storageHeight     = 4
	storageLossDBPerM = 0.5
)

// LooksLike reports whether a table repeats a few codes.
func LooksLike(rows []sheet.Row) bool {
	codes, cells := map[string]bool{}, 0
	for _, row := range rows[len(rows)/2:] {
		for _, cell := range row.Cells {
			if codes[cell] = true; len(codes) > 50 {
				return false
			}
			cells++
		}
	}
	return cells >= 2*len(codes)
}

// cellGrid holds the cells of each code. The file's first row is the top one.
type cellGrid struct {
	width, height int
	cells         map[string]raster.Mask
	firstLine     map[string]int
	others        map[string]bool // the codes that anyCode stands for
}

// Options say what a grid cannot say of itself.
type Options struct {
	CellSize float64 // metres
	Codes    Codes
}

// reader reads one grid into a draft.
type reader struct {
	*draft.Draft
	Options
}

// Read lists the obstacles and the ignored zones of a grid.
func Read(d *draft.Draft, t *sheet.Table, options Options) error {
	r := reader{d, options}
	if t.CheckCells(); t.Mistakes() > 0 {
		return t.Err()
	}
	grid, err := r.cellsOf(t.Rows)
	if err != nil {
		return err
	}
	if err := r.checkCodes(grid); err != nil {
		return err
	}
	r.Area = layout.Area{Width: draft.Round(float64(grid.width) * r.CellSize), Depth: draft.Round(float64(grid.height) * r.CellSize)}
	r.Notef("assumed that the first of %d rows of %d cells is at the top of the map (the greatest y)", grid.height, grid.width)
	for _, code := range slices.Sorted(maps.Keys(grid.cells)) {
		if err := r.addCells(code, grid.cells[code]); err != nil {
			return err
		}
	}
	return nil
}

func (r reader) cellsOf(rows []sheet.Row) (cellGrid, error) {
	const maxCodes, maxCells = 50, 4_000_000
	rows = r.dropRulers(r.dropTitle(rows))
	if _, sparse := r.Codes[emptyCode]; sparse {
		rows = withEmptyRows(rows)
	}
	g := cellGrid{height: len(rows), cells: map[string]raster.Mask{}, firstLine: map[string]int{}, others: map[string]bool{}}
	for _, row := range rows {
		g.width = max(g.width, len(row.Cells))
	}
	if g.width == 0 || g.width*g.height > maxCells {
		return g, r.Errorf("a grid must have 1 to %d cells, and this has %d × %d", maxCells, g.width, g.height)
	}
	_, catchAll := r.Codes[anyCode]
	for i, row := range rows {
		for x := range g.width {
			code := codeOf(row.Cell(x))
			// Never the empty code, or a row that was cut short would pass for floor.
			if _, named := r.Codes[code]; catchAll && !named && code != emptyCode {
				g.others[code], code = true, anyCode
			}
			if _, seen := g.cells[code]; !seen {
				if len(g.cells) == maxCodes {
					return g, r.Errorf("this is neither a table (it has no columns x and y) nor a cell grid (it has more than %d codes)", maxCodes)
				}
				g.cells[code], g.firstLine[code] = raster.NewMask(g.width, g.height), row.Line
			}
			g.cells[code].Add(x, g.height-1-i)
		}
	}
	return g, nil
}

// withEmptyRows puts back the rows between others that have no cells.
func withEmptyRows(rows []sheet.Row) []sheet.Row {
	all := make([]sheet.Row, rows[len(rows)-1].Line-rows[0].Line+1)
	for _, row := range rows {
		all[row.Line-rows[0].Line] = row
	}
	return all
}

// dropTitle drops the first rows while they start with a word that is no code,
// and are shorter than the grid is wide.
func (r reader) dropTitle(rows []sheet.Row) []sheet.Row {
	for len(rows) > 1 {
		first, last := rows[0], rows[len(rows)-1]
		_, isCode := r.Codes[codeOf(first.Cells[0])]
		if isCode || first.Cells[0] == "" || sheet.IsNumber(first.Cells[0]) || len(first.Cells) >= len(last.Cells) {
			break
		}
		r.Notef("read line %d as a title", first.Line)
		rows = rows[1:]
	}
	return rows
}

// dropRulers drops a first row and a first column that only count the others,
// as a spreadsheet's own or a data frame's do.
func (r reader) dropRulers(rows []sheet.Row) []sheet.Row {
	if len(rows) > 1 && isRuler(rows[0].Cells[1:]) {
		r.Notef("read line %d as the column numbers", rows[0].Line)
		rows = rows[1:]
	}
	var firstColumn []string
	for _, row := range rows {
		firstColumn = append(firstColumn, row.Cells[0])
	}
	if isRuler(firstColumn) {
		r.Notef("read the first column as the row numbers")
		for i := range rows {
			rows[i].Cells = rows[i].Cells[1:]
		}
	}
	return rows
}

// isRuler reports whether cells count up or down in ones, or run A, B, C.
func isRuler(cells []string) bool {
	const leastLength = 4 // fewer could be codes
	if len(cells) < leastLength {
		return false
	}
	if letters := strings.Join(cells[:leastLength], ","); letters == "A,B,C,D" || letters == "B,C,D,E" {
		return true
	}
	first, _ := strconv.Atoi(cells[0])
	up, down := true, true
	for i, cell := range cells {
		up, down = up && cell == strconv.Itoa(first+i), down && cell == strconv.Itoa(first-i)
	}
	return up || down
}

// checkCodes asks for all that is missing at once.
func (r reader) checkCodes(grid cellGrid) error {
	var missing []string
	if r.CellSize == 0 {
		missing = append(missing, "--cell-size METRES")
	}
	for _, code := range slices.Sorted(maps.Keys(grid.cells)) {
		if _, known := r.Codes[code]; !known {
			missing = append(missing, fmt.Sprintf("--code %s=MEANING (%s, first on line %d)",
				strings.Trim(strconv.Quote(code), `"`), tomlfile.Count(grid.cells[code].Region().Size(), "cell"), grid.firstLine[code]))
		}
	}
	if len(missing) > 0 {
		return r.Errorf("with no columns x and y, this is a cell grid, which needs:\n  %s\n"+
			"A meaning is free, wall, rack, storage or ignore; '*=free' covers all other codes", strings.Join(missing, "\n  "))
	}
	for _, code := range slices.Sorted(maps.Keys(r.Codes)) {
		if _, used := grid.cells[code]; !used && code != anyCode {
			r.Notef("no cell has the code %s", code)
		}
	}
	if others := slices.Sorted(maps.Keys(grid.others)); len(others) > 0 {
		r.Notef("%s stands for %s, such as %.20q", anyCode, tomlfile.Count(len(others), "code"), others[:min(len(others), 10)])
	}
	return nil
}

func (r reader) addCells(code string, cells raster.Mask) error {
	m := r.Codes[code]
	if m.kind == "free" {
		return nil
	}
	before := len(r.Obstacles)
	for tile := range cells.Tiles() {
		shape := layout.Shape{
			X: draft.Round(float64(tile.X) * r.CellSize), Y: draft.Round(float64(tile.Y) * r.CellSize),
			Width: draft.Round(float64(tile.Width) * r.CellSize), Depth: draft.Round(float64(tile.Height) * r.CellSize),
		}
		if m.kind == "ignore" {
			r.Zones = append(r.Zones, layout.Zone{Name: fmt.Sprintf("%s-ignored-%d", r.Source, len(r.Zones)+1), Shape: shape, Ignore: true})
		} else {
			r.Obstacles = append(r.Obstacles, r.cellObstacle(m, shape))
		}
		if len(r.Obstacles) > layout.MaxObstacles || len(r.Zones) > layout.MaxZones {
			return r.Errorf("code %s is scattered over more shapes than a layout may have; use a coarser grid", code)
		}
	}
	if len(r.Obstacles) > before {
		example := r.Obstacles[before]
		example.Set(&example.Obstacle)
		r.Notef("code %s became %s, if new with height = %g, loss_db = %g and loss_db_per_m = %g; set these as in --code %s=%s:height=5",
			code, tomlfile.Count(len(r.Obstacles)-before, m.kind+" obstacle"), example.Height, example.LossDB, example.LossDBPerM, code, m.kind)
	}
	return nil
}

func (r reader) cellObstacle(m meaning, shape layout.Shape) draft.Obstacle {
	found := r.Rack(m.kind, shape)
	switch m.kind {
	case "wall":
		found = draft.Wall(shape)
	case "storage":
		// A loss for each metre adds up alike however a block is cut into rectangles.
		found.Obstacle = layout.Obstacle{Shape: shape, Height: storageHeight, LossDBPerM: storageLossDBPerM, Walkable: true}
		found.Set = func(o *layout.Obstacle) { draft.SetIf(r.Height != 0, &o.Height, r.Height) }
	}
	setFlags := found.Set
	found.Set = func(o *layout.Obstacle) {
		setFlags(o)
		for key, target := range map[string]*float64{"height": &o.Height, "loss_db": &o.LossDB, "loss_db_per_m": &o.LossDBPerM} {
			value, given := m.values[key]
			draft.SetIf(given, target, value)
		}
	}
	return found
}
