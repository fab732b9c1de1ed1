package heatmap

import (
	"fmt"
	"image/color"
)

// Color is 0xRRGGBB. In JSON it is a CSS colour.
type Color uint32

// RGBA implements color.Color.
func (c Color) RGBA() (r, g, b, a uint32) { return c.opaque().RGBA() }

// MarshalText implements encoding.TextMarshaler.
func (c Color) MarshalText() ([]byte, error) { return fmt.Appendf(nil, "#%06x", uint32(c)), nil }

func (c Color) opaque() color.RGBA {
	return color.RGBA{R: uint8(c >> 16), G: uint8(c >> 8), B: uint8(c), A: 255}
}

func (c Color) faded(opacity float64) color.NRGBA {
	rgb := c.opaque()
	return color.NRGBA{R: rgb.R, G: rgb.G, B: rgb.B, A: uint8(opacity * 255)}
}

// No meaning rests on hue alone: holes are striped, zones are dashed, and an AP's
// marker carries its power or a sign.
const (
	ink         Color = 0x16202c
	muted       Color = 0x5d6877
	paper       Color = 0xffffff
	bareFloor   Color = 0xeef0f3
	obstacle    Color = 0x566170
	zone        Color = 0x16202c
	critical    Color = 0x7a1fa2
	uncovered   Color = 0xd5401a
	unreachable Color = 0x4a1208
	warning     Color = 0xf2a900
	selection   Color = 0x0b5fd3
)

// Palette returns the colours of all that is drawn over a layer, by name.
func Palette() map[string]Color {
	return map[string]Color{
		"ink": ink, "muted": muted, "paper": paper, "floor": bareFloor, "obstacle": obstacle, "zone": zone,
		"critical": critical, "uncovered": uncovered, "unreachable": unreachable, "warning": warning,
		"selection": selection,
	}
}

// The ramps darken from step to step, so their order survives any kind of
// colour blindness, and a grey print.

func signalColors() []Color {
	return []Color{0xd9dde3, 0xfbf8c4, 0xe2f1b0, 0xbce4b0, 0x8fd3b6, 0x62c0c0, 0x40a7c6, 0x2f8ac0, 0x2a6bb0, 0x274e9b}
}

func interferenceColors() []Color {
	return []Color{0xf8f9fc, 0xe9eef7, 0xd6e0f0, 0xc1cee8, 0xb0b8de, 0xa59fd2, 0x9f84c4, 0x9866b3, 0x8b479c, 0x732a7c}
}

func heardColors() []Color {
	return []Color{0xd9dde3, 0xfbf8c4, 0xbce4b0, 0x62c0c0, 0x2f8ac0, 0x274e9b}
}

// servingColors are from Paul Tol's "light" scheme, made for colour-blind
// readers, with a lilac for its orange and grey, which would pass for holes.
func servingColors() []Color {
	return []Color{0x77aadd, 0xeedd88, 0x44bb99, 0xffaabb, 0x99ddff, 0xbbcc33, 0xcbbbe8, 0xaaaa00}
}

func holeColors() []Color { return []Color{0xd7ebf2, 0xf6dc8f, uncovered, unreachable} }
