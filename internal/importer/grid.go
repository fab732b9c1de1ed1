package importer

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"tpcd/internal/importer/raster"
	"tpcd/internal/layout"
	"tpcd/internal/table"
)

// Block storage, which forklifts drive into. These are guesses to calibrate.
const (
	storageHeight     = 4
	storageLossDBPerM = 0.5
)

const (
	anyCode   = "*"
	emptyCode = "empty"
)

// Codes says what the cells of a grid mean. It is a flag value.
type Codes map[string]meaning

// meaning is a kind of cell and the obstacle keys given with it.
type meaning struct {
	kind   string
	values map[string]float64
}

// Set adds a list such as "-1=wall,0=storage:height=5,*=free".
func (c *Codes) Set(list string) error {
	if *c == nil {
		*c = Codes{}
	}
	for item := range strings.SplitSeq(list, ",") {
		code, text, found := strings.Cut(item, "=")
		if !found {
			return fmt.Errorf("%q must be CODE=MEANING, such as 1=rack", item)
		}
		m, err := parseMeaning(text)
		if err != nil {
			return err
		}
		if _, taken := (*c)[codeOf(code)]; taken {
			return fmt.Errorf("code %s is given twice", code)
		}
		(*c)[codeOf(code)] = m
	}
	return nil
}

func (c *Codes) String() string { return strings.Join(slices.Sorted(maps.Keys(*c)), ",") }

// Type names the value in the command's help.
func (*Codes) Type() string { return "CODE=MEANING" }

func parseMeaning(text string) (meaning, error) {
	parts := strings.Split(strings.ToLower(strings.TrimSpace(text)), ":")
	m := meaning{kind: parts[0], values: map[string]float64{}}
	switch m.kind {
	case "wall", "rack", "storage":
	case "free", "ignore":
		if len(parts) > 1 {
			return m, errors.New(m.kind + " takes no values")
		}
	default:
		return m, fmt.Errorf("%q is no meaning; use free, wall, rack, storage or ignore", m.kind)
	}
	for _, part := range parts[1:] {
		key, number, _ := strings.Cut(part, "=")
		value, err := strconv.ParseFloat(number, 64)
		if !slices.Contains([]string{"height", "loss_db", "loss_db_per_m"}, key) || err != nil || !(value >= 0) || math.IsInf(value, 0) {
			return m, fmt.Errorf("%q must be height, loss_db or loss_db_per_m with a number, such as height=4.5", part)
		}
		m.values[key] = value
	}
	return m, nil
}

// codeOf writes a cell's code in one way: "−1", "-1.0" and "-1" are the same.
func codeOf(cell string) string {
	code := strings.ToLower(cleanName(strings.ReplaceAll(cell, "−", "-")))
	if value, err := strconv.ParseFloat(strings.Replace(code, ",", ".", 1), 64); err == nil {
		return strconv.FormatFloat(value+0, 'g', -1, 64)
	}
	if code == "" {
		return emptyCode
	}
	return code
}

// looksLikeGrid reports whether a table repeats a few codes.
func looksLikeGrid(rows []table.Row) bool {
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
}

func (j *job) readGrid(t *table.Table) error {
	if err := j.begin("a cell grid", "sheet", "cell-size", "code", "height", "loss"); err != nil {
		return err
	}
	grid, err := j.cellsOf(t.Rows)
	if err != nil {
		return err
	}
	if err := j.checkCodes(grid); err != nil {
		return err
	}
	j.area = layout.Area{Width: round(float64(grid.width) * j.CellSize), Depth: round(float64(grid.height) * j.CellSize)}
	j.notef("took the first of %d rows of %d cells for the one with the greatest y", grid.height, grid.width)
	for _, code := range slices.Sorted(maps.Keys(grid.cells)) {
		if err := j.addCells(code, grid.cells[code]); err != nil {
			return err
		}
	}
	return nil
}

// meaningOf returns the key of Codes that applies to a code, or the code itself.
func (j *job) meaningOf(code string) string {
	_, named := j.Codes[code]
	if _, catchAll := j.Codes[anyCode]; catchAll && !named {
		return anyCode
	}
	return code
}

func (j *job) cellsOf(rows []table.Row) (cellGrid, error) {
	const maxCodes, maxCells = 50, 4_000_000
	rows = j.dropTitle(rows)
	g := cellGrid{cells: map[string]raster.Mask{}, firstLine: map[string]int{}}
	// Where empty cells have a meaning, so has an empty row.
	_, sparse := j.Codes[emptyCode]
	rowIndex := func(i int) int {
		if sparse {
			return rows[i].Line - rows[0].Line
		}
		return i
	}
	g.height = rowIndex(len(rows)-1) + 1
	for _, row := range rows {
		g.width = max(g.width, len(row.Cells))
	}
	if g.width*g.height > maxCells {
		return g, j.errorf("a grid may have %d cells, and this has %d × %d", maxCells, g.width, g.height)
	}
	lines := make([]table.Row, g.height)
	for i, row := range rows {
		lines[rowIndex(i)] = row
	}
	for i, row := range lines {
		for x := range g.width {
			code := codeOf(row.Cell(x))
			if code != emptyCode { // a row that was cut short must not pass for free floor
				code = j.meaningOf(code)
			}
			if _, seen := g.cells[code]; !seen {
				if len(g.cells) == maxCodes {
					return g, j.errorf("this is no table with columns x and y, and with more than %d codes no cell grid either", maxCodes)
				}
				g.cells[code], g.firstLine[code] = raster.NewMask(g.width, g.height), row.Line
			}
			g.cells[code].Add(x, g.height-1-i)
		}
	}
	return g, nil
}

// dropTitle drops the first rows while they hold only words that are no codes
// and occur nowhere else, in a grid that is wider than they are.
func (j *job) dropTitle(rows []table.Row) []table.Row {
	for len(rows) > 1 {
		first, last := rows[0], rows[len(rows)-1]
		_, isCode := j.Codes[codeOf(first.Cells[0])]
		if isCode || first.Cells[0] == "" || table.IsNumber(first.Cells[0]) || len(first.Cells) >= len(last.Cells) {
			break
		}
		j.notef("took line %d for a title", first.Line)
		rows = rows[1:]
	}
	return rows
}

// checkCodes asks for all that is missing at once.
func (j *job) checkCodes(grid cellGrid) error {
	var missing []string
	if j.CellSize == 0 {
		missing = append(missing, "--cell-size METRES")
	}
	for _, code := range slices.Sorted(maps.Keys(grid.cells)) {
		if _, known := j.Codes[code]; !known {
			missing = append(missing, fmt.Sprintf("--code %s=MEANING (%s, first on line %d)",
				strings.Trim(strconv.Quote(code), `"`), count(grid.cells[code].Region().Size(), "cell"), grid.firstLine[code]))
		}
	}
	if len(missing) > 0 {
		return j.errorf("with no columns x and y, this is a cell grid, which needs:\n  %s\n"+
			"A meaning is free, wall, rack, storage or ignore; '*=free' covers all other codes", strings.Join(missing, "\n  "))
	}
	for _, code := range slices.Sorted(maps.Keys(j.Codes)) {
		if _, used := grid.cells[code]; !used && code != anyCode {
			j.notef("no cell has the code %s", code)
		}
	}
	return nil
}

func (j *job) addCells(code string, cells raster.Mask) error {
	m := j.Codes[code]
	if m.kind == "free" {
		return nil
	}
	before := len(j.obstacles)
	for tile := range cells.Tiles() {
		shape := layout.Shape{
			X: round(float64(tile.X) * j.CellSize), Y: round(float64(tile.Y) * j.CellSize),
			Width: round(float64(tile.Width) * j.CellSize), Depth: round(float64(tile.Height) * j.CellSize),
		}
		if m.kind == "ignore" {
			j.zones = append(j.zones, layout.Zone{Name: fmt.Sprintf("%s-ignored-%d", j.Source, len(j.zones)+1), Shape: shape, Ignore: true})
		} else {
			j.obstacles = append(j.obstacles, j.cellObstacle(m, shape))
		}
		if len(j.obstacles) > layout.MaxObstacles || len(j.zones) > layout.MaxZones {
			return j.errorf("code %s is scattered over more shapes than a layout may have; use a coarser grid", code)
		}
	}
	if len(j.obstacles) > before {
		example := j.obstacles[before]
		example.set(&example.Obstacle)
		j.notef("code %s became %s, if new with height = %g, loss_db = %g and loss_db_per_m = %g; set these as in --code %s=%s:height=5",
			code, count(len(j.obstacles)-before, m.kind+" obstacle"), example.Height, example.LossDB, example.LossDBPerM, code, m.kind)
	}
	return nil
}

func (j *job) cellObstacle(m meaning, shape layout.Shape) obstacle {
	found := j.rack(m.kind, shape)
	switch m.kind {
	case "wall":
		found = wall(shape)
	case "storage":
		// A loss for each metre adds up alike however a block is cut into rectangles.
		found.Obstacle = layout.Obstacle{Shape: shape, Height: storageHeight, LossDBPerM: storageLossDBPerM, Walkable: true}
	}
	setFlags := found.set
	found.set = func(o *layout.Obstacle) {
		setFlags(o)
		for key, target := range map[string]*float64{"height": &o.Height, "loss_db": &o.LossDB, "loss_db_per_m": &o.LossDBPerM} {
			value, given := m.values[key]
			setIf(given, target, value)
		}
	}
	return found
}
