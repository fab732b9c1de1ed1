package rollout

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"tpcd/internal/daemon/history"
	"tpcd/internal/layout"
	"tpcd/internal/radio"
	"tpcd/internal/report"
)

// Floor is a good version of the layout file, with its tables. It never changes.
type Floor struct {
	Data     []byte
	Checksum string
	Layout   *layout.Layout
	Tables   *radio.Tables

	meaning string // equal for files that differ only in comments, spelling and background picture
	size    size
}

// NewFloor parses a layout file. It takes from previous, which may be nil, the
// parts of the tables that still hold.
func NewFloor(ctx context.Context, path string, data []byte, previous *Floor) (*Floor, error) {
	l, err := layout.Parse(path, data)
	if err != nil {
		return nil, err
	}
	f, err := FloorOf(ctx, l, previous)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	f.Data, f.Checksum = data, layout.Checksum(data)
	return f, nil
}

// FloorOf is NewFloor for a layout that is in no file.
func FloorOf(ctx context.Context, l *layout.Layout, previous *Floor) (*Floor, error) {
	if len(l.APs) == 0 {
		return nil, errNoAPs
	}
	var old *radio.Tables
	if previous != nil {
		old = previous.Tables
	}
	tables, err := old.Update(ctx, l)
	if err != nil {
		return nil, err
	}
	data := layout.Format(l)
	checksum, meaning := layout.Checksum(data), layout.Checksum(layout.Format(l.WithoutBackground()))
	return &Floor{Data: data, Checksum: checksum, Layout: l, Tables: tables, meaning: meaning, size: sizeOf(tables)}, nil
}

// OnChannels returns the floor with other channels for some APs, by their names.
func (f *Floor) OnChannels(ctx context.Context, channels map[string]int) (*Floor, error) {
	if !slices.ContainsFunc(f.Layout.APs, func(ap layout.AP) bool { return cmp.Or(channels[ap.Name], ap.Channel) != ap.Channel }) {
		return f, nil
	}
	tuned := *f
	tuned.Layout = f.Layout.Clone()
	for j, ap := range f.Layout.APs {
		tuned.Layout.APs[j].Channel = cmp.Or(channels[ap.Name], ap.Channel)
	}
	var err error
	tuned.Tables, err = f.Tables.Update(ctx, tuned.Layout)
	return &tuned, err
}

// predictBands returns what settings give in each band, or nil without bands.
func (f *Floor) predictBands(ctx context.Context, settings []layout.Setting) (map[layout.Band]history.Prediction, error) {
	if f.Layout.Bands() == nil {
		return nil, nil
	}
	bands := map[layout.Band]history.Prediction{}
	for _, band := range f.Tables.Bands() {
		own := radio.Pick(band, settings)
		mW, err := band.Tables.InterferenceMW(ctx, own)
		if err != nil {
			return nil, err
		}
		bands[band.Name] = history.Prediction{CoverageRatio: band.Tables.Coverage(own).Ratio(), InterferenceDBm: report.DBm(mW)}
	}
	return bands, nil
}

const errNoAPs = Refusal("the layout has no APs on its floor; place them with tpcd edit, add [[ap]] entries, or let tpcd place suggest some")
