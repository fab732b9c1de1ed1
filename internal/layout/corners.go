package layout

import (
	"errors"
	"fmt"
	"math"

	"tpcd/internal/file/tomlfile"
	"tpcd/internal/layout/geometry"
)

// corners is a polygon as a file holds it.
type corners geometry.Polygon

// UnmarshalTOML takes a list of [x, y] pairs.
func (c *corners) UnmarshalTOML(value any) error {
	list, _ := value.([]any)
	if len(list) < 3 {
		return errors.New("needs at least three corners, such as [[0, 0], [4, 0], [0, 3]]")
	}
	if len(list) > MaxCorners {
		return fmt.Errorf("has more than the limit of %d corners", MaxCorners)
	}
	polygon := make(geometry.Polygon, len(list))
	for i, item := range list {
		pair, _ := item.([]any)
		if len(pair) != 2 {
			return fmt.Errorf("corner %d must be [x, y]: two numbers, with points for decimals", i+1)
		}
		x, okX := tomlfile.Number(pair[0])
		y, okY := tomlfile.Number(pair[1])
		if !okX || !okY {
			return fmt.Errorf("corner %d must be two finite numbers", i+1)
		}
		if err := coordinate(max(math.Abs(x), math.Abs(y))); err != nil {
			return fmt.Errorf("corner %d %w", i+1, err)
		}
		polygon[i] = geometry.Point{X: x, Y: y}
	}
	if !polygon.Simple() {
		return errors.New("the outline crosses or touches itself, or encloses nothing; list the corners in order around the edge")
	}
	*c = corners(polygon)
	return nil
}

// MarshalTOML writes a long outline on several lines.
func (c *corners) MarshalTOML() ([]byte, error) {
	return wrappedList(*c, 6, func(corner geometry.Point) string {
		return fmt.Sprintf("[%s, %s]", tomlfile.Decimal(corner.X), tomlfile.Decimal(corner.Y))
	}), nil
}

// wrappedList spells a list, on several lines if it has more than perLine items.
func wrappedList[T any](items []T, perLine int, spell func(T) string) []byte {
	wrap := len(items) > perLine
	text := []byte("[")
	for i, item := range items {
		if i > 0 {
			text = append(text, ',')
		}
		if wrap && i%perLine == 0 {
			text = append(text, "\n  "...)
		} else if i > 0 {
			text = append(text, ' ')
		}
		text = append(text, spell(item)...)
	}
	if wrap {
		text = append(text, ",\n"...)
	}
	return append(text, ']')
}
