package importer

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"tpcd/internal/design/importer/draft"
	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
	"tpcd/internal/testfloor"
)

const mapFile = "image: map.pgm\nresolution: 0.1\norigin: [-10, 5, 0]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.25\n"

// drawnMap is a map of 40 × 30 m from (−10, 5), as mapFile describes it.
type drawnMap struct{ *image.Gray }

func (m drawnMap) fill(shape layout.Shape, shade uint8) {
	pixel := func(metres float64) int { return int(math.Round(metres * 10)) }
	area := image.Rect(pixel(shape.X+10), pixel(35-shape.Y), pixel(shape.X+shape.Width+10), pixel(35-shape.Y-shape.Depth))
	area = area.Intersect(m.Rect)
	row := bytes.Repeat([]byte{shade}, area.Dx())
	for y := area.Min.Y; y < area.Max.Y; y++ {
		copy(m.Pix[m.PixOffset(area.Min.X, y):], row)
	}
}

func (m drawnMap) outline(shape layout.Shape, inside uint8) {
	m.fill(shape, 0)
	m.fill(box(shape.X+0.1, shape.Y+0.1, shape.Width-0.2, shape.Depth-0.2), inside)
}

// newHall draws an L-shaped hall, with its top right corner missing, and racks.
func newHall(racks ...layout.Shape) drawnMap {
	m := drawnMap{image.NewGray(image.Rect(0, 0, 400, 300))}
	m.fill(box(-10, 5, 40, 30), 205)
	m.outline(box(-6, 8, 32, 14), 254)
	m.outline(box(-6, 20, 16, 12), 254)
	m.fill(box(-5.9, 19, 16.5, 2.9), 254)
	for _, rack := range racks {
		m.outline(rack, 205)
	}
	return m
}

func (m drawnMap) pgm() string { return "P5\n# a comment\n400 300\n255\n" + string(m.Pix) }

func (m drawnMap) save(tb testing.TB) string {
	return write(tb, "map.yaml", mapFile, "map.pgm", m.pgm())
}

func blocksOf(l *layout.Layout) []layout.Obstacle {
	return slices.DeleteFunc(slices.Clone(l.Obstacles), func(o layout.Obstacle) bool { return draft.KindOf(o.Name) == "wall" })
}

func TestROSMap(t *testing.T) {
	m := newHall(box(0, 10, 8, 2), box(14, 8, 2, 6)) // the second stands against the wall
	m.outline(box(-3, 26, 6, 2), 254)                // the scanner saw into this one
	m.fill(box(-1, 26, 0.3, 0.1), 254)               // through a gap in its outline
	m.fill(box(20, 18, 0.2, 0.2), 0)                 // a speck
	m.fill(box(0, 16, 2, 2), 205)                    // floor that it missed
	l, notes := mustImport(t, m.save(t), nil, Options{Height: 6})

	blocks := blocksOf(l)
	if len(blocks) != 3 {
		t.Fatalf("got %+v", blocks)
	}
	wantEqual(t, blocks[1], layout.Obstacle{Name: "block-2", Shape: box(0, 10, 8, 2), Height: 6, LossDB: 7.37, Source: "map"})
	wantEqual(t, blocks[2].Shape, box(-3, 26, 6, 2))
	wantEqual(t, l.Area, layout.Area{X: -6, Y: 8, Width: 32, Depth: 24, Grid: 0.5})
	wantEqual(t, []float64{lossBetween(l, 4, 9, 4, 14), lossBetween(l, 12, 11, 18, 11), lossBetween(l, 8, 30, 24, 20)}, []float64{7.37, 7.37, 24})
	wantEqual(t, []bool{counts(l, 20, 28), counts(l, 5, 30), counts(l, 1, 17), counts(l, 25.5, 8.5)}, []bool{false, true, true, true})
	wantText(t, notes, "1 speck", "1 unseen spot", "read grey (205)")
}

func TestROSMapKeepsARoomBehindAClosedDoor(t *testing.T) {
	m := newHall()
	m.outline(box(-2, 11, 7, 7), 254)
	l, _ := mustImport(t, m.save(t), nil, Options{})
	wantEqual(t, []any{counts(l, 1, 14), lossBetween(l, 1, 14, 10, 14), lossBetween(l, -4, 14, 10, 14)}, []any{true, 7.37, 14.74})
}

func TestROSMapReadsTheSameInEveryForm(t *testing.T) {
	m := newHall(box(0, 10, 8, 2))
	want, _ := mustImport(t, m.save(t), nil, Options{})
	mapped := func(header string, sample func(shade uint8) string) string {
		var samples [256]string
		for shade := range samples {
			samples[shade] = sample(uint8(shade))
		}
		content := []byte(header)
		for _, shade := range m.Pix {
			content = append(content, samples[shade]...)
		}
		return string(content)
	}
	var asPNG bytes.Buffer
	if err := png.Encode(&asPNG, m.Gray); err != nil {
		t.Fatal(err)
	}
	for name, files := range map[string][2]string{
		"PNG":      {mapFile, asPNG.String()},
		"text":     {mapFile, mapped("P2 400 300 255\n", func(v uint8) string { return fmt.Sprintln(v) })},
		"16 bits":  {mapFile, mapped("P5 400 300 65535\n", func(v uint8) string { return string([]byte{v, v}) })},
		"negated":  {strings.Replace(mapFile, "negate: 0", "negate: true", 1), mapped("P5 400 300 255\n", func(v uint8) string { return string([]byte{255 - v}) })},
		"raw":      {mapFile + "mode: raw\n", mapped("P5 400 300 255\n", func(v uint8) string { return map[uint8]string{0: "d", 205: "\xff", 254: "\x00"}[v] })},
		"its path": {strings.Replace(mapFile, "map.pgm", "/no/such/vehicle/map.pgm", 1), m.pgm()},
	} {
		got, err := Import(write(t, "map.yaml", files[0], "map.pgm", files[1]), nil, Options{})
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if changes := layout.Compare(want, got.Layout); !changes.Empty() {
			t.Errorf("%s: %v", name, changes)
		}
	}
}

func TestROSMapTurnsByItsYaw(t *testing.T) {
	turned := strings.Replace(mapFile, "5, 0]", fmt.Sprint("5, ", math.Pi/2, "]"), 1)
	l, _ := mustImport(t, write(t, "map.yaml", turned, "map.pgm", newHall(box(0, 10, 8, 2)).pgm()), nil, Options{})
	wantEqual(t, blocksOf(l)[0].Shape, box(-17, 15, 2, 8))
}

func TestRepeatedImportFollowsTheMap(t *testing.T) {
	l, _ := mustImport(t, newHall(box(0, 10, 8, 2), box(0, 15, 8, 2)).save(t), nil, Options{})
	l.Obstacles[0].LossDB, l.Obstacles[1].LossDB, l.Obstacles[0].Name = 3, 3, "press"
	typed := layout.Obstacle{Name: "block-1", Shape: box(20, 10, 1, 1), Height: 2, LossDB: 1}
	l.Obstacles = append(l.Obstacles, typed)
	l.Zones = append(l.Zones, layout.Zone{Name: "dock", Shape: box(20, 10, 4, 4), Critical: true})

	// One rack is scanned a little differently, and the other has moved.
	after, _ := mustImport(t, newHall(box(0.1, 10, 8, 2), box(12, 15, 8, 2)).save(t), l, Options{})
	wantEqual(t, blocksOf(after), []layout.Obstacle{
		l.Obstacles[0], typed, {Name: "block-3", Shape: box(12, 15, 8, 2), Height: 9, LossDB: 3, Source: "map"},
	})
	wantEqual(t, after.Zones, l.Zones)
}

func TestNoiseGoesButADottedWallStays(t *testing.T) {
	m, rng := newHall(), rand.New(rand.NewPCG(1, 1))
	for range 300 {
		m.fill(box(-5+0.4*float64(rng.IntN(70)), 9+0.4*float64(rng.IntN(30)), 0.1, 0.1), 0)
	}
	for i := range 40 {
		m.fill(box(-3+0.2*float64(i), 26, 0.1, 0.1), 0)
	}
	l, _ := mustImport(t, m.save(t), nil, Options{})
	wantEqual(t, blocksOf(l), []layout.Obstacle{{Name: "block-1", Shape: box(-3, 26, 7.9, 0.1), Height: 9, LossDB: 7.37, Source: "map"}})
}

func TestHalfAMapIsRefusedUnlessForced(t *testing.T) {
	var racks []layout.Shape
	for i := range 12 {
		racks = append(racks, box(float64(2*i), 12, 1, 3))
	}
	l, _ := mustImport(t, newHall(racks...).save(t), nil, Options{})
	unfinished := newHall(racks...)
	unfinished.fill(box(-1, 16, 30, 5), 205)
	unfinished.fill(box(-1, 20, 30, 15), 205)
	for want, m := range map[string]drawnMap{"where the last import had 18": newHall(), "% of the floor would no longer need coverage": unfinished} {
		if _, err := Import(m.save(t), l, Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
		if _, err := Import(m.save(t), l, Options{Force: true}); err != nil {
			t.Error(err)
		}
	}
}

func TestROSMistakes(t *testing.T) {
	hall := newHall().pgm()
	wantError(t, write(t, "map.yaml", "image: map.pgm\nresolution: 0,05\norigin: [1,5, 2, 0]\nnegate: maybe\nfree_thresh: 0.2\n"), Options{},
		`map.yaml:2: "resolution" must be a number`, `map.yaml:3: "origin"`, `map.yaml:4: "negate"`, `"occupied_thresh" is missing`)
	wantError(t, write(t, "map.yaml", mapFile), Options{}, "map.pgm: no such file")
	wantError(t, write(t, "map.yaml", mapFile, "map.pgm", hall[:len(hall)/2]), Options{}, "cut off")
	wantError(t, write(t, "map.yaml", mapFile, "map.pgm", "P5 40000 40000 255 "), Options{}, "the limit is 64 million")
	wantError(t, write(t, "map.yaml", mapFile, "map.pgm", "P2 2 1 255 0 0"), Options{}, "no free floor")
	wantError(t, write(t, "map.yaml", "origin: "+strings.Repeat("[", 20_000)), Options{}, "depth")
}

func TestNav2Depot(t *testing.T) {
	l, _ := mustImport(t, testfloor.Published(t, "nav2-depot/depot.yaml"), nil, Options{})
	wantEqual(t, l.Area, layout.Area{Width: 30.2, Depth: 15.35, Grid: 0.5})
	// Eleven pallets, three columns and a barrier. A fourth column is one with a pallet.
	wantEqual(t, len(blocksOf(l)), 15)
	for _, centre := range []geometry.Point{{X: 18.3, Y: 3.1}, {X: 15.4, Y: 5.5}, {X: 26.5, Y: 5.5}, {X: 14, Y: 12}} {
		if counts(l, centre.X, centre.Y) {
			t.Errorf("the pallet at %v is hollow", centre)
		}
	}
	wantEqual(t, []any{counts(l, 18.3, 12), lossBetween(l, 18.3, 1, 18.3, 4.3), lossBetween(l, 1, 8, 29, 8)}, []any{true, 7.37, 0.0})
}

func FuzzROSMap(f *testing.F) {
	coarse := strings.Replace(mapFile, "0.1", "0.5", 1)
	f.Add(coarse, "P2 5 4 9 9 9 9 9 9 9 0 0 9 9 9 9 0 9 9 9 9 9 9 9")
	f.Add(coarse+"mode: scale\n", "P5 8 6 255\n"+strings.Repeat("\xfe\xfe\xfe\x00\xcd\xfe\xfe", 7))
	f.Fuzz(func(t *testing.T, file, picture string) {
		if !strings.HasPrefix(file, "image: map.pgm\n") {
			t.Skip("the fuzzer must not choose which file is read")
		}
		path := write(t, "map.yaml", file, "map.pgm", picture)
		if result, err := Import(path, nil, Options{}); err == nil {
			checkRepeatable(t, path, result.Layout, Options{})
		}
	})
}

// BenchmarkROSMap imports a warehouse of 400 × 200 m with 380 racks, at 5 cm.
func BenchmarkROSMap(b *testing.B) {
	picture := image.NewGray(image.Rect(0, 0, 8000, 4000))
	fill := func(r image.Rectangle, shade uint8) {
		draw.Draw(picture, r, image.NewUniform(color.Gray{Y: shade}), image.Point{}, draw.Src)
	}
	fill(picture.Rect.Inset(3), 254)
	for i := range 380 {
		rack := image.Rect(0, 0, 600, 50).Add(image.Pt(200+i%10*760, 100+i/10*100))
		fill(rack, 0)
		fill(rack.Inset(2), 205)
	}
	path := write(b, "map.yaml", strings.Replace(mapFile, "0.1", "0.05", 1), "map.pgm", "P5 8000 4000 255\n"+string(picture.Pix))
	b.ReportAllocs()
	for b.Loop() {
		if result, err := Import(path, nil, Options{}); err != nil || len(blocksOf(result.Layout)) != 380 {
			b.Fatal(result.Summary, err)
		}
	}
}
