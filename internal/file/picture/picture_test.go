package picture

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/color"
	"image/draw"
	"image/jpeg"
	"image/png"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
)

// marked is 32 × 16 pixels and black, but for its upper left corner.
func marked(t testing.TB) (asPNG, asJPEG []byte) {
	pixels := image.NewGray(image.Rect(0, 0, 32, 16))
	draw.Draw(pixels, image.Rect(0, 0, 8, 8), image.White, image.Point{}, draw.Src)
	var p, j bytes.Buffer
	if png.Encode(&p, pixels) != nil || jpeg.Encode(&j, pixels, nil) != nil {
		t.Fatal("cannot encode")
	}
	return p.Bytes(), j.Bytes()
}

func chunk(kind string, content []byte) []byte {
	body := append([]byte(kind), content...)
	return binary.BigEndian.AppendUint32(append(binary.BigEndian.AppendUint32(nil, uint32(len(content))), body...), crc32.ChecksumIEEE(body))
}

// claiming returns the header of a PNG of any size.
func claiming(width, height uint32) []byte {
	header := binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(nil, width), height)
	return append([]byte(formats[0].magic), chunk("IHDR", append(header, 8, 0, 0, 0, 0))...)
}

func TestWhatIsNoUsablePictureIsNamed(t *testing.T) {
	good, _ := marked(t)
	for want, data := range map[string][]byte{
		"neither a PNG nor a JPEG": []byte(`<svg onload="alert(1)"/>`),
		"this is a PDF":            []byte("%PDF-1.7"),
		"cut off":                  good[:20],
		"6001 × 6000 pixels":       claiming(6001, 6000),
		"16001 × 1 pixels":         claiming(16001, 1),
		"limit of 20 MiB":          append(good, make([]byte, MaxBytes)...),
	} {
		if _, err := Parse(data); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	p, err := Parse(claiming(6000, 6000))
	if err != nil {
		t.Fatal(err)
	}
	if _, err := p.Decode(); err == nil || !strings.Contains(err.Error(), "cut off") {
		t.Errorf("a picture without pixels gives %v", err)
	}
}

func TestAPhotoIsTurnedAsItsCameraSays(t *testing.T) {
	asPNG, asJPEG := marked(t)
	// Where the stored upper left corner is shown, by the Exif standard's table.
	for tag, corner := range map[byte]image.Point{1: {0, 0}, 2: {31, 0}, 3: {31, 15}, 4: {0, 15}, 5: {0, 0}, 6: {15, 0}, 7: {15, 31}, 8: {0, 31}} {
		big := []byte("MM\x00\x2a\x00\x00\x00\x08\x00\x01\x01\x12\x00\x03\x00\x00\x00\x01\x00" + string(tag) + "\x00\x00")
		little := []byte("II\x2a\x00\x08\x00\x00\x00\x01\x00\x12\x01\x03\x00\x01\x00\x00\x00" + string(tag) + "\x00\x00\x00")
		for _, data := range [][]byte{
			slices.Concat(asPNG[:33], chunk("eXIf", big), asPNG[33:]),
			slices.Concat(asJPEG[:2], []byte{0xff, 0xe1, 0, byte(8 + len(little))}, []byte("Exif\x00\x00"), little, asJPEG[2:]),
		} {
			p, err := Parse(data)
			if err != nil {
				t.Fatal(err)
			}
			pixels, err := p.Decode()
			if err != nil {
				t.Fatal(err)
			}
			grey := color.GrayModel.Convert(pixels.At(corner.X, corner.Y)).(color.Gray).Y
			if pixels.Bounds().Size() != p.Size || (p.Size.X == 16) != (tag >= 5) || grey < 200 {
				t.Errorf("%s with orientation %d: size %v, and %d at %v", p.MediaType(), tag, p.Size, grey, corner)
			}
		}
	}
}

func TestOnlyFilesInTheFolderAreRead(t *testing.T) {
	outside := t.TempDir()
	folder := filepath.Join(outside, "site")
	data, _ := marked(t)
	p, err := Parse(data)
	for _, err := range []error{
		err, os.Mkdir(folder, 0o700), os.WriteFile(filepath.Join(outside, "secret.png"), data, 0o600),
		os.Symlink("../secret.png", filepath.Join(folder, "link.png")), syscall.Mkfifo(filepath.Join(folder, "pipe.png"), 0o600),
		os.Symlink("../planted.png", filepath.Join(folder, p.Name())), p.Store(folder), p.Store(folder),
	} {
		if err != nil {
			t.Fatal(err)
		}
	}
	if stored, err := Load(folder, p.Name()); err != nil || !bytes.Equal(stored.Data, data) || !IsStoredName(p.Name()) {
		t.Errorf("%s does not load again: %v", p.Name(), err)
	}
	if _, err := os.Stat(filepath.Join(outside, "planted.png")); err == nil {
		t.Error("a link led the picture out of the folder")
	}
	for _, name := range []string{"../secret.png", filepath.Join(outside, "secret.png"), "link.png", "pipe.png", "gone.png"} {
		if _, err := Load(folder, name); err == nil || !strings.Contains(err.Error(), name) {
			t.Errorf("%s gives %v", name, err)
		}
	}
}

func FuzzParse(f *testing.F) {
	asPNG, asJPEG := marked(f)
	f.Add(slices.Concat(asPNG[:33], chunk("eXIf", []byte("MM\x00\x2a\xff\xff\xff\xff")), asPNG[33:]))
	f.Add(asJPEG)
	f.Fuzz(func(t *testing.T, data []byte) {
		if p, err := Parse(data); err == nil && (p.Size.X*p.Size.Y > MaxPixels || !IsStoredName(p.Name())) {
			t.Errorf("took %s with %v pixels", p.Name(), p.Size)
		}
	})
}
