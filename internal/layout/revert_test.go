package layout

import (
	"slices"
	"strings"
	"testing"
)

func TestRevertTakesOneEditBackAndLeavesALaterOne(t *testing.T) {
	original, err := Load("testdata/released/v1.toml")
	if err != nil {
		t.Fatal(err)
	}
	original.Unplaced = []AP{{Name: "dock", Radio: original.APDefaults}}
	edits := map[string]func(*Layout){
		"threshold":      func(l *Layout) { l.Client.ThresholdDBm = -86 },
		"moved AP":       func(l *Layout) { l.APs[1].X++ },
		"placed AP":      func(l *Layout) { l.APs, l.Unplaced = l.AllAPs(), nil },
		"renamed rack":   func(l *Layout) { l.Obstacles[0].Name = "other" },
		"added obstacle": func(l *Layout) { l.Obstacles = append(l.Obstacles, Obstacle{Name: "new", Height: 1}) },
		"removed zone":   func(l *Layout) { l.Zones = slices.Delete(l.Zones, 0, 1) },
		"added zone":     func(l *Layout) { l.Zones = append(l.Zones, Zone{Name: "new"}) },
		"picture":        func(l *Layout) { l.Background = Background{File: "hall.png", Width: 9} },
	}
	with := func(names ...string) *Layout {
		l := original.Clone()
		for _, name := range names {
			edits[name](l)
		}
		return l
	}
	for first := range edits {
		for later := range edits {
			if first == later {
				continue
			}
			got, err := Revert(with(first, later), original, with(first))
			if err != nil || !Compare(with(later), got).Empty() {
				t.Errorf("%s, then %s: %v, or left over: %v", first, later, err, Compare(with(later), got))
			}
		}
	}

	if _, err := Revert(with("moved AP", "moved AP"), original, with("moved AP")); err == nil || !strings.Contains(err.Error(), `ap "ap-2"`) {
		t.Errorf("an AP that moved again gives %v", err)
	}
	again := with("threshold")
	again.Client.ThresholdDBm = -70
	if _, err := Revert(again, original, with("threshold")); err == nil {
		t.Error("a figure that was changed again is overwritten")
	}
	if got, _ := Revert(with("picture", "moved AP"), original, with("picture", "moved AP")); got.Background.File == "" {
		t.Error("a picture that came between two plans went with the later one")
	}
}
