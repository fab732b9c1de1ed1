package placement

import (
	"fmt"

	"tpcd/internal/design/columns"
	"tpcd/internal/file/sheet"
	"tpcd/internal/file/tomlfile"
	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
)

// Mount is a place where an AP can be mounted.
type Mount struct {
	Name   string // for an AP there; may be empty
	At     geometry.Point
	Height float64 // 0 leaves that of the layout's defaults
	Line   int     // in its table
}

// ReadMounts reads a table with the columns x and y, and perhaps name and
// height. notes say what was assumed or left out.
func ReadMounts(path, floor string) (mounts []Mount, notes []string, err error) {
	t, err := sheet.Read(path, "")
	if err != nil {
		return nil, nil, err
	}
	if err := t.FindHeader(sheet.Coordinate("x"), sheet.Coordinate("y")); err != nil {
		return nil, nil, err
	}
	if err := columns.KeepFloor(t, floor); err != nil {
		return nil, nil, err
	}
	columns.FindStatus(t)
	if len(t.Rows) == 0 || len(t.Rows) > maxCandidates {
		return nil, nil, fmt.Errorf("%s has %d mounting points; it needs between 1 and %d", path, len(t.Rows), maxCandidates)
	}
	x, y, height := t.Column(sheet.Coordinate("x")), t.Column(sheet.Coordinate("y")), t.Column(sheet.Length("height", "mounting height", "z"))
	name := t.Column(sheet.Text("name", "id", "label"))
	for _, row := range t.Rows {
		mount := Mount{At: geometry.Point{X: x.Number(row), Y: y.Number(row)}, Line: row.Line}
		if name.Filled(row) {
			mount.Name = name.Text(row)
		}
		if mistakes := t.Mistakes(); height.Filled(row) {
			if mount.Height = height.Number(row); t.Mistakes() == mistakes && (mount.Height <= 0 || mount.Height > 1000) {
				height.Mistake(row, "%g is not above 0 and at most 1000 m", mount.Height)
			}
		}
		mounts = append(mounts, mount)
	}
	for _, column := range t.OtherColumns() {
		t.Notes = append(t.Notes, fmt.Sprintf("left out the column %q", column.Heading()))
	}
	return mounts, t.Notes, t.Err()
}

// mountCandidates returns the mounts that an AP may take, and what is wrong with the
// others. One that already has an AP, or one beside it, needs no remark.
func (f *floor) mountCandidates(mounts []Mount) (candidates []candidate, unusable []string) {
	const onFace = 0.001 // an AP may be fixed to a wall or a rack
	for _, mount := range mounts {
		ap := layout.AP{Name: mount.Name, Band: f.band, X: mount.At.X, Y: mount.At.Y, Radio: f.radio}
		if mount.Height != 0 {
			ap.Height = mount.Height
		}
		switch k := f.obstacleAround(ap, onFace); {
		case !f.layout.Area.Bounds().Grow(f.reach).Contains(mount.At):
			unusable = append(unusable, fmt.Sprintf("line %d: x = %g, y = %g is out of range of the floor", mount.Line, ap.X, ap.Y))
		case k >= 0:
			unusable = append(unusable, fmt.Sprintf("line %d: it is inside %s", mount.Line, tomlfile.ItemName("obstacle", f.layout.Obstacles[k].Name, k+1)))
		case !f.crowded(mount.At):
			candidates = f.appendTurned(candidates, ap)
		}
	}
	return candidates, unusable
}
