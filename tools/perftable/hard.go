package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"

	"tpcd/internal/layout"
)

func printHardTable(dir string, binaries []*binary, only *regexp.Regexp) error {
	campus, campusErr := derive(dir, "campus", at20DBm)
	hall, hallErr := derive(dir, "warehouse-empty", denseHall)
	tiled, tiledErr := derive(dir, "warehouse-aisles", tile)
	tuned, tunedErr := derive(dir, "campus", onEightChannels)
	if err := errors.Join(campusErr, hallErr, tiledErr, tunedErr); err != nil {
		return err
	}
	aisles := referencePath("warehouse-aisles")
	plan := func(path string, seeds int) func(*binary) string {
		return func(b *binary) string {
			o := b.median(path, "gatpc", seeds)
			if o.InterferenceDBm == nil {
				return o.cost() + ", no interference"
			}
			return o.cost() + ", " + dBm(o.InterferenceDBm) + " dBm"
		}
	}
	preview := func(path, layer string) func(*binary) string {
		return func(b *binary) string {
			if b != binaries[0] && b.command(cores, "plan", "--method", "full", path).Run() != nil {
				return "cannot read the layout"
			}
			took, err := b.preview(dir, path, layer)
			b.err = cmp.Or(b.err, err)
			return seconds(took)
		}
	}

	printHeader("Hard floors", []string{"What", "This version", "The other binary"}[:1+len(binaries)]...)
	for _, row := range []struct {
		name    string
		measure func(*binary) string
	}{
		{"`campus` with APs of up to 20 dBm", plan(campus, 1)},
		{"An open hall of 150 × 120 m with 300 such APs", plan(hall, 1)},
		{"`warehouse-aisles` tiled 5 × 2", plan(tiled, 1)},
		{"Only its tables and a score", func(b *binary) string {
			// The two take turns, since the speed of a machine drifts.
			var all, ratios []float64
			for range 9 {
				took := b.median(tiled, "full", 1).seconds
				all, ratios = append(all, took), append(ratios, took/b.median(aisles, "full", 5).seconds)
			}
			return fmt.Sprintf("%s, %.1f times one tile's", seconds(middle(all)), middle(ratios))
		}},
		{"`warehouse-aisles`, median of five seeds", plan(aisles, 5)},
		{"Its bound", func(b *binary) string { return dBm(b.plan(aisles, cores, "--bound").LowerBoundDBm) + " dBm" }},
		{"A preview on `campus` after one rack moves, with its map", preview(referencePath("campus"), "signal")},
		{"That preview with eight channels and the map of interference", preview(tuned, "interference")},
	} {
		if !only.MatchString(row.name) {
			continue
		}
		cells := []string{row.name}
		for _, b := range binaries {
			if cells = append(cells, row.measure(b)); b.err != nil {
				return b.err
			}
		}
		printRow(cells...)
	}
	return nil
}

// derive writes a changed reference layout into dir, and returns its path.
func derive(dir, name string, change func(*layout.Layout)) (string, error) {
	l, err := layout.Load(referencePath(name))
	if err != nil {
		return "", err
	}
	change(l)
	if dir, err = os.MkdirTemp(dir, name); err != nil {
		return "", err
	}
	path := filepath.Join(dir, name+".toml")
	return path, os.WriteFile(path, layout.Format(l), 0o600)
}

func at20DBm(l *layout.Layout) {
	l.APDefaults.MaxPowerDBm = 20
	for j := range l.APs {
		l.APs[j].MaxPowerDBm = 20
	}
}

func onEightChannels(l *layout.Layout) {
	withoutRadar := []int{36, 40, 44, 48, 149, 153, 157, 161}
	for j := range l.APs {
		l.APs[j].Channel = withoutRadar[j%len(withoutRadar)]
	}
}

func denseHall(l *layout.Layout) {
	l.Area.Width, l.Area.Depth, l.APs = 150, 120, nil
	for i := range 300 {
		x, y := 3.75+7.5*float64(i/15), 4+8*float64(i%15)
		l.APs = append(l.APs, layout.AP{Name: fmt.Sprint("ap-", i+1), X: x, Y: y, Radio: l.APDefaults})
	}
	at20DBm(l)
}

func tile(l *layout.Layout) {
	const across, down = 5, 2
	one := l.Clone()
	l.Area.Width, l.Area.Depth, l.APs, l.Obstacles = across*one.Area.Width, down*one.Area.Depth, nil, nil
	for i := range across * down {
		x, y, suffix := float64(i/down)*one.Area.Width, float64(i%down)*one.Area.Depth, fmt.Sprint("-", i+1)
		for _, ap := range one.APs {
			ap.Name, ap.X, ap.Y = ap.Name+suffix, ap.X+x, ap.Y+y
			l.APs = append(l.APs, ap)
		}
		for _, rack := range one.Obstacles {
			rack.Name, rack.X, rack.Y = rack.Name+suffix, rack.X+x, rack.Y+y
			l.Obstacles = append(l.Obstacles, rack)
		}
	}
}
