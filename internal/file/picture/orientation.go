package picture

import (
	"bytes"
	"encoding/binary"
	"image"
	"image/color"
)

// orientation is the Exif tag that says how stored pixels are turned and
// mirrored. Browsers heed it and Go's decoders do not, so without it a photo of
// a drawing would lie differently on the page and in an exported map.
type orientation struct{ transposed, mirrorX, mirrorY bool }

// orientations is by the tag's value.
var orientations = map[uint16]orientation{
	2: {mirrorX: true},
	3: {mirrorX: true, mirrorY: true},
	4: {mirrorY: true},
	5: {transposed: true},
	6: {transposed: true, mirrorX: true},
	7: {transposed: true, mirrorX: true, mirrorY: true},
	8: {transposed: true, mirrorY: true},
}

// exifOfJPEG walks the segments before the pixels.
func exifOfJPEG(data []byte) []byte {
	const app1, startOfScan = 0xe1, 0xda
	for rest := data[2:]; len(rest) >= 4 && rest[0] == 0xff && rest[1] != startOfScan; {
		end := min(2+max(int(binary.BigEndian.Uint16(rest[2:])), 2), len(rest))
		if exif, ok := bytes.CutPrefix(rest[4:end], []byte("Exif\x00\x00")); ok && rest[1] == app1 {
			return exif
		}
		rest = rest[end:]
	}
	return nil
}

// exifOfPNG walks the chunks before the pixels.
func exifOfPNG(data []byte) []byte {
	for rest := data[8:]; len(rest) >= 12 && string(rest[4:8]) != "IDAT"; {
		end := 8 + min(int64(binary.BigEndian.Uint32(rest)), int64(len(rest)-12))
		if string(rest[4:8]) == "eXIf" {
			return rest[8:end]
		}
		rest = rest[end+4:]
	}
	return nil
}

// orientationIn looks through the first directory of Exif data.
func orientationIn(exif []byte) orientation {
	const tag, entrySize = 0x0112, 12
	if len(exif) < 8 {
		return orientation{}
	}
	var order binary.ByteOrder = binary.BigEndian
	if exif[0] == 'I' {
		order = binary.LittleEndian
	}
	directory := exif[min(int64(order.Uint32(exif[4:])), int64(len(exif)-2)):]
	entries := directory[2:]
	for i := range min(int(order.Uint16(directory)), len(entries)/entrySize) {
		if entry := entries[i*entrySize:]; order.Uint16(entry) == tag {
			return orientations[order.Uint16(entry[8:])]
		}
	}
	return orientation{}
}

func (o orientation) size(stored image.Point) image.Point {
	if o.transposed {
		return image.Pt(stored.Y, stored.X)
	}
	return stored
}

func (o orientation) apply(stored image.Image) image.Image {
	if o == (orientation{}) {
		return stored
	}
	return upright{stored, o, o.size(stored.Bounds().Size())}
}

// upright is a view of stored pixels that costs no second copy.
type upright struct {
	image.Image
	orientation
	shown image.Point
}

func (u upright) Bounds() image.Rectangle { return image.Rectangle{Max: u.shown} }

func (u upright) At(x, y int) color.Color {
	if u.mirrorX {
		x = u.shown.X - 1 - x
	}
	if u.mirrorY {
		y = u.shown.Y - 1 - y
	}
	if u.transposed {
		x, y = y, x
	}
	return u.Image.At(x, y)
}
