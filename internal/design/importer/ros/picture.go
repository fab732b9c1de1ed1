package ros

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/png"
	"strconv"
)

const (
	pngMagic = "\x89PNG\r\n\x1a\n"
	// maxPixels is a floor of 400 × 400 m at 5 cm.
	maxPixels       = 64_000_000
	maxPictureBytes = 128 << 20
)

var errPictureCutOff = errors.New("the picture is cut off or damaged; if it was being saved, import it again")

// IsPGM reports whether a file is a grey map of Netpbm, as mappers write them.
func IsPGM(content []byte) bool {
	return len(content) > 2 && content[0] == 'P' && (content[1] == '2' || content[1] == '5') && (isSpace(content[2]) || content[2] == '#')
}

func isSpace(b byte) bool { return b == ' ' || '\t' <= b && b <= '\r' }

func decodePicture(content []byte) (image.Image, error) {
	if IsPGM(content) {
		return decodePGM(content)
	}
	if !bytes.HasPrefix(content, []byte(pngMagic)) {
		return nil, errors.New("the picture is neither PGM nor PNG")
	}
	size, err := png.DecodeConfig(bytes.NewReader(content))
	if err != nil {
		return nil, errPictureCutOff
	}
	if err := checkPixels(size.Width, size.Height); err != nil {
		return nil, err
	}
	picture, err := png.Decode(bytes.NewReader(content))
	if err != nil {
		return nil, errPictureCutOff
	}
	return picture, nil
}

func checkPixels(width, height int) error {
	const maxSide = 50_000
	if min(width, height) < 1 || max(width, height) > maxSide || width > maxPixels/height {
		return fmt.Errorf("the picture has %d × %d pixels, and the limit is %d million, or %d a side; crop it or lower its resolution",
			width, height, maxPixels/1_000_000, maxSide)
	}
	return nil
}

// decodePGM reads Netpbm's grey map, in binary (P5) or in text (P2).
func decodePGM(content []byte) (image.Image, error) {
	rest := pgmText(content[2:])
	width, height, white := rest.number(), rest.number(), rest.number()
	if width < 0 || height < 0 || white < 1 || white > 0xffff {
		return nil, errPictureCutOff
	}
	if err := checkPixels(width, height); err != nil {
		return nil, err
	}
	sample := rest.number
	if content[1] == '5' && len(rest) > 0 {
		rest = rest[1:] // one space ends the header
		sample = func() int { return rest.binary(white) }
	}
	if len(rest) < width*height {
		return nil, errPictureCutOff
	}
	picture := image.NewGray(image.Rect(0, 0, width, height))
	for i := range picture.Pix {
		value := sample()
		if value < 0 || value > white {
			return nil, errPictureCutOff
		}
		picture.Pix[i] = uint8((value*255 + white/2) / white)
	}
	return picture, nil
}

// pgmText is what is left to read. Its methods return -1 if no value follows.
type pgmText []byte

func (t *pgmText) number() int {
	rest := *t
	for len(rest) > 0 && (isSpace(rest[0]) || rest[0] == '#') {
		if rest[0] == '#' {
			_, rest, _ = bytes.Cut(rest, []byte("\n"))
		} else {
			rest = rest[1:]
		}
	}
	*t = bytes.TrimLeft(rest, "0123456789")
	value, err := strconv.Atoi(string(rest[:len(rest)-len(*t)]))
	if err != nil {
		return -1
	}
	return value
}

func (t *pgmText) binary(white int) int {
	rest := *t
	switch {
	case white <= 0xff && len(rest) >= 1:
		*t = rest[1:]
		return int(rest[0])
	case len(rest) >= 2:
		*t = rest[2:]
		return int(rest[0])<<8 | int(rest[1])
	}
	return -1
}
