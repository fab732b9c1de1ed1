package picture

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/jpeg"
	"image/png"
	"io"

	"tpcd/internal/file/textfile"
)

// The limits of a picture. They leave room for an A1 sheet at 200 dpi, and are
// within what a tablet's browser can draw.
const (
	MaxBytes  = 20 << 20
	MaxPixels = 36_000_000
	MaxSide   = 16_000
)

// Picture is a file whose header is that of a PNG or JPEG within the limits.
type Picture struct {
	Data []byte
	// Size is in pixels, as it is shown: a camera may store it on its side.
	Size image.Point

	format      format
	orientation orientation
}

type format struct {
	magic, extension, mediaType string

	config func(io.Reader) (image.Config, error)
	decode func(io.Reader) (image.Image, error)
	exif   func([]byte) []byte
}

var formats = []format{
	{"\x89PNG\r\n\x1a\n", ".png", "image/png", png.DecodeConfig, png.Decode, exifOfPNG},
	{"\xff\xd8\xff", ".jpg", "image/jpeg", jpeg.DecodeConfig, jpeg.Decode, exifOfJPEG},
}

// Parse checks a file's format and size. It decodes no pixels.
func Parse(data []byte) (*Picture, error) {
	if err := textfile.CheckSize(int64(len(data)), MaxBytes); err != nil {
		return nil, err
	}
	for _, f := range formats {
		if !bytes.HasPrefix(data, []byte(f.magic)) {
			continue
		}
		c, err := f.config(bytes.NewReader(data))
		if err != nil {
			return nil, damaged(err)
		}
		if min(c.Width, c.Height) < 1 || max(c.Width, c.Height) > MaxSide || c.Width*c.Height > MaxPixels {
			return nil, fmt.Errorf("the picture has %d × %d pixels, and the limit is %d million, or %d a side; lower its resolution",
				c.Width, c.Height, MaxPixels/1_000_000, MaxSide)
		}
		o := orientationIn(f.exif(data))
		return &Picture{data, o.size(image.Pt(c.Width, c.Height)), f, o}, nil
	}
	if bytes.HasPrefix(data, []byte("%PDF")) {
		return nil, errors.New("this is a PDF; export the page as a PNG or JPEG picture")
	}
	return nil, errors.New("this is neither a PNG nor a JPEG picture; export the drawing as one of them")
}

func damaged(cause error) error {
	return fmt.Errorf("the picture is cut off, damaged or of a rare kind (%w); export it again", cause)
}

// MediaType goes by the content, whatever the file is called.
func (p *Picture) MediaType() string { return p.format.mediaType }

// Decode returns the pixels the way up that a browser shows them.
func (p *Picture) Decode() (image.Image, error) {
	stored, err := p.format.decode(bytes.NewReader(p.Data))
	if err != nil {
		return nil, damaged(err)
	}
	return p.orientation.apply(stored), nil
}
