// Package layout says what a floor is: its area, radio figures, access points,
// obstacles and zones, and how a layout file is read, checked and edited.
//
// Lengths are in metres. x runs along the width, y along the depth, and
// heights start at the floor. docs/layout.md describes the file.
package layout
