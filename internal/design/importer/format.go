package importer

import (
	"path/filepath"
	"slices"
	"strings"

	"tpcd/internal/design/importer/ekahau"
	"tpcd/internal/design/importer/grid"
	"tpcd/internal/design/importer/list"
	"tpcd/internal/design/importer/msi"
	"tpcd/internal/design/importer/ros"
	"tpcd/internal/file/sheet"
	"tpcd/internal/file/textfile"
	"tpcd/internal/layout"
)

// read tells the format from the content, and calls its reader.
func (j *job) read() error {
	// A project can be far larger than a table, as it holds pictures of the floors.
	if project := ekahau.Open(j.Path); project != nil {
		defer project.Close()
		if err := j.begin("an Ekahau project", "floor", "coverage-areas", "all-bands"); err != nil {
			return err
		}
		return ekahau.Read(j.Draft, &project.Reader, ekahau.Options{Floor: j.options.Floor, Areas: j.options.Areas, AllBands: j.options.AllBands})
	}
	content, err := textfile.Read(j.Path, layout.MaxBytes)
	if err != nil {
		return err
	}
	switch extension := strings.ToLower(filepath.Ext(j.Path)); {
	case ros.IsPGM(content):
		return j.Errorf("a picture alone has no scale; import the map's .yaml file, which names this picture")
	case sheet.Drawing(content) != "":
		return j.refuseDrawing(sheet.Drawing(content))
	case extension == ".msi", extension == ".pln", msi.Is(content):
		if err := j.begin("an antenna pattern", "ap"); err != nil {
			return err
		}
		j.ownsAPs = false
		return j.readPattern(content)
	case extension == ".esx":
		return j.Errorf("this is not a complete Ekahau project (a zip archive with floorPlans.json); save or copy it again")
	case extension == ".toml":
		return j.Errorf("this looks like a layout; import reads tables, Ekahau projects, ROS maps, cell grids and antenna patterns")
	case extension == ".yaml", extension == ".yml", ros.IsMap(content):
		if err := j.begin("a ROS map", "min-size", "height", "loss"); err != nil {
			return err
		}
		return ros.Read(j.Draft, content, j.options.MinSize)
	}
	t, err := sheet.Parse(j.Path, content, j.options.Sheet)
	if err != nil {
		return err
	}
	err = j.readTable(t)
	j.Notes = slices.Concat(t.Notes, j.Notes)
	return err
}

func (j *job) refuseDrawing(format string) error {
	const use = "as the background in tpcd edit, and draw the racks and APs on it"
	switch format {
	case "a PNG picture":
		return j.Errorf("this is %s, which has no scale; load it %s. If it is a ROS map, import the map's .yaml file", format, use)
	case "a JPEG picture":
		return j.Errorf("this is %s, which has no scale; load it %s", format, use)
	}
	return j.Errorf("this is %s, which import cannot read; export it as PNG or JPEG, load that %s", format, use)
}

// readTable tells a list of obstacles, a list of APs and a cell grid apart.
func (j *job) readTable(t *sheet.Table) error {
	kind, err := list.Identify(t)
	switch cells := (grid.Options{CellSize: j.options.CellSize, Codes: j.options.Codes}); {
	case err != nil && (cells.CellSize != 0 || len(cells.Codes) > 0 || grid.LooksLike(t.Rows)):
		if err := j.begin("a cell grid", "sheet", "cell-size", "code", "height", "loss", "mirror"); err != nil {
			return err
		}
		return grid.Read(j.Draft, t, cells)
	case err != nil:
		return err
	case kind == list.Readings:
		return j.Errorf("this is a survey; use it with: tpcd calibrate or tpcd verify")
	case kind == list.Obstacles:
		if err := j.begin("a table of obstacles", "sheet", "floor", "height", "loss", "mirror", "size"); err != nil {
			return err
		}
		return list.ReadObstacles(j.Draft, t, j.options.Floor)
	}
	if err := j.begin("a table of APs", "sheet", "floor", "height", "mirror", "size"); err != nil {
		return err
	}
	return list.ReadAPs(j.Draft, t, j.options.Floor)
}

// begin records the format, and refuses flags that mean nothing for it.
func (j *job) begin(format string, flags ...string) error {
	j.format = format
	o := j.options
	given := []struct {
		flag string
		set  bool
	}{
		{"sheet", o.Sheet != ""}, {"floor", o.Floor != ""}, {"coverage-areas", o.Areas}, {"all-bands", o.AllBands}, {"cell-size", o.CellSize != 0},
		{"code", len(o.Codes) > 0}, {"min-size", o.MinSize != 0}, {"height", o.Height != 0}, {"loss", o.LossDB != nil},
		{"mirror", o.Mirror != ""}, {"size", o.Width != 0}, {"ap", len(o.APs) > 0},
	}
	for _, option := range given {
		if option.set && !slices.Contains(flags, option.flag) {
			return j.Errorf("--%s has no meaning for %s", option.flag, format)
		}
	}
	return nil
}
