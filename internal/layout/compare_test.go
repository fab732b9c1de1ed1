package layout

import (
	"slices"
	"testing"
)

func TestCompareTellsWhatChanged(t *testing.T) {
	before, err := Load("../../testdata/layouts/assembly.toml")
	if err != nil {
		t.Fatal(err)
	}
	for i := 3; i < len(before.Obstacles); i++ {
		before.Obstacles[i].Name = ""
	}
	for _, c := range []struct {
		edit      func(l *Layout)
		want      string
		obstacles Counts
	}{
		{func(*Layout) {}, "no change", Counts{}},
		{func(l *Layout) { l.Obstacles[0].X, l.Obstacles[0].Y = 1, 2 }, `obstacle "rack-a" moved`, Counts{Changed: 1}},
		{func(l *Layout) { l.Obstacles[0].Name = "r" }, `obstacle "rack-a" renamed to "r"`, Counts{Changed: 1}},
		{func(l *Layout) { l.Obstacles[1].Width, l.Obstacles[1].LossDB = 1, 2 }, `obstacle "rack-b" resized and changed (loss_db)`, Counts{Changed: 1}},
		{func(l *Layout) {
			l.Obstacles[5].X = 0
			l.Obstacles = slices.Delete(l.Obstacles, 3, 4)
		}, "obstacle 6 moved, obstacle 4 removed", Counts{Removed: 1, Changed: 1}},
		{func(l *Layout) { l.Obstacles = nil }, "6 obstacles removed", Counts{Removed: 6}},
		{func(l *Layout) { l.APs = append(l.APs[1:], AP{Name: "new"}) }, `ap "new" added, ap "dock-west" removed`, Counts{}},
		{func(l *Layout) { slices.Reverse(l.Zones) }, "zones reordered", Counts{}},
		{func(l *Layout) { l.Coverage.Target = 0.5 }, "coverage.target changed from 0.98 to 0.5", Counts{}},
		{func(l *Layout) {
			l.APDefaults.AttenuationDB = 3
			for i := range l.APs {
				l.APs[i].AttenuationDB = 3
			}
		}, "ap_defaults.attenuation_db changed from 10.0 to 3.0", Counts{}},
	} {
		after := before.Clone()
		c.edit(after)
		if got := Compare(before, after); got.String() != c.want || got.Obstacles != c.obstacles {
			t.Errorf("got %q with %+v, want %q with %+v", got, got.Obstacles, c.want, c.obstacles)
		}
	}
}

func TestUnmatchedCountsEachCopy(t *testing.T) {
	if got := Unmatched([]int{1, 2, 2, 3, 3}, []int{4, 3, 3, 2, 4}); !slices.Equal(got, []int{1, 2, 4, 4}) {
		t.Errorf("got %v", got)
	}
}
