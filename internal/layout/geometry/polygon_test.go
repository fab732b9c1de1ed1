package geometry

import (
	"math"
	"slices"
	"testing"
)

var letterL = Polygon{{0, 0}, {4, 0}, {4, 1}, {1, 1}, {1, 3}, {0, 3}}

func TestContainsIncludesTheOutlineAndItsTolerance(t *testing.T) {
	for p, want := range map[Point]bool{
		{0.5, 2}: true, {2, 2}: false, {4, 1}: true, {1, 2}: true, {1 + 0.9e-6, 2}: true, {1 + 1.1e-6, 2}: false, {-1, 1}: false,
	} {
		if got := letterL.Contains(p); got != want {
			t.Errorf("Contains(%v) = %v", p, got)
		}
	}
}

func TestConvex(t *testing.T) {
	if letterL.Convex() || !(Polygon{{0, 0}, {0, 1}, {0, 2}, {2, 0}}).Convex() {
		t.Error("an L is not convex, and a triangle with a straight corner is")
	}
}

func TestShrinkMovesEverySideInWhateverTheDirection(t *testing.T) {
	want := Polygon{{0.1, 0.1}, {3.9, 0.1}, {3.9, 0.9}, {0.9, 0.9}, {0.9, 2.9}, {0.1, 2.9}}
	clockwise := slices.Clone(letterL)
	slices.Reverse(clockwise)
	for _, outline := range []Polygon{letterL, clockwise, append(slices.Clone(letterL), letterL[0])} {
		got := outline.Shrink(0.1)
		if !slices.EqualFunc(got, want, func(a, b Point) bool { return a.Distance(b) < 1e-12 }) {
			t.Errorf("%v shrinks to %v", outline, got)
		}
	}
}

func TestShrinkLeavesNothingOfASliver(t *testing.T) {
	if got := (Polygon{{0, 0}, {5, 0}, {5, 1e-6}, {0, 1e-6}}).Shrink(Tolerance); got != nil {
		t.Errorf("got %v", got)
	}
}

func TestAreaStaysExactFarFromTheOrigin(t *testing.T) {
	far := slices.Clone(letterL)
	for i := range far {
		far[i] = far[i].Rotate(30).Add(Point{5e6, 5e6})
	}
	if got := far.Area(); math.Abs(got-6) > 1e-6 {
		t.Errorf("got %v m², want 6", got)
	}
}
