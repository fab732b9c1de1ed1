package web

import (
	"math"

	"tpcd/internal/layout"
	"tpcd/internal/radio"
	"tpcd/internal/report/heatmap"
)

const (
	// maxRasterCells is about what a screen can show. A finer grid is thinned out.
	maxRasterCells = 1_000_000
	// levelsPerBand draws smooth contours, and fits ten bands into a byte.
	levelsPerBand = 24

	blankCell = 255
)

// The values of raster.Holes. The greater is the worse.
const (
	uncoveredCell   = 1
	unreachableCell = 2
)

// raster is a layer at a byte for each cell, row by row from the least y.
type raster struct {
	Checksum string        `json:"checksum"` // of the layout
	Band     layout.Band   `json:"band,omitempty"`
	X        float64       `json:"x"`
	Y        float64       `json:"y"`
	Grid     float64       `json:"grid"`
	Columns  int           `json:"columns"`
	Rows     int           `json:"rows"`
	Scale    heatmap.Scale `json:"scale"`
	// A byte b of Values stands for Scale.Min + b·Resolution.
	Resolution float64               `json:"resolution"`
	Values     []byte                `json:"values"`
	Holes      []byte                `json:"holes"`
	APs        []layout.NamedSetting `json:"aps"`
}

func newRaster(checksum string, m heatmap.Map) raster {
	area, scale := m.Layout.Area, m.Layer.Scale
	columns, rows := area.Columns(), area.Rows()
	stride := int(math.Ceil(math.Sqrt(float64(columns*rows) / maxRasterCells)))
	r := raster{
		Checksum: checksum, X: area.X, Y: area.Y, Grid: area.Grid * float64(stride),
		Columns: (columns-1)/stride + 1, Rows: (rows-1)/stride + 1, Scale: scale,
	}
	levels := float64(levelsPerBand)
	if scale.Classes != nil {
		levels = 1
	}
	r.Resolution = scale.Step / levels
	r.Values, r.Holes = make([]byte, r.Columns*r.Rows), make([]byte, r.Columns*r.Rows)
	for i := range r.Values {
		r.Values[i] = blankCell
		if value := float64(m.Layer.Values[stride*(i/r.Columns*columns+i%r.Columns)]); !math.IsNaN(value) {
			r.Values[i] = byte(scale.Position(value) * levels)
		}
	}
	// Every cell counts here, so that thinning out never hides a hole.
	for cell, status := range m.Status {
		i := cell/columns/stride*r.Columns + cell%columns/stride
		switch status {
		case radio.Uncovered:
			r.Holes[i] = max(r.Holes[i], uncoveredCell)
		case radio.Unreachable:
			r.Holes[i] = unreachableCell
		case radio.Covered, radio.Dropped:
		}
	}
	for j, ap := range m.Layout.APs {
		r.Band, r.APs = ap.Band, append(r.APs, m.Settings[j].Named(ap.Name))
	}
	return r
}
