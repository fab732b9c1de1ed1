package geometry_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"tpcd/internal/layout/geometry"
)

func TestIndexFindsExactlyTheBoxesThatOverlap(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	// Whole numbers make many boxes touch at an edge.
	box := func(most int) geometry.Box {
		corner := geometry.Point{X: float64(rng.IntN(60)), Y: float64(rng.IntN(60))}
		return geometry.Box{Min: corner, Max: corner.Add(geometry.Point{X: float64(rng.IntN(most)), Y: float64(rng.IntN(most))})}
	}
	found := 0
	for _, count := range []int{0, 1, 8, 9, 300} {
		boxes := make([]geometry.Box, count)
		for i := range boxes {
			boxes[i] = box(1 + i%40)
		}
		index := geometry.NewIndex(boxes)
		for range 200 {
			place := box(10)
			var want []int
			for i, b := range boxes {
				if b.Overlaps(place) {
					want = append(want, i)
				}
			}
			if got := slices.Sorted(index.Overlapping(place)); !slices.Equal(got, want) {
				t.Fatalf("of %d boxes, %v overlap %v; want %v", count, got, place, want)
			}
			found += len(want)
		}
	}
	if found < 1000 {
		t.Errorf("only %d overlaps were tried", found)
	}
}
