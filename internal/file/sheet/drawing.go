package sheet

import (
	"bytes"
	"regexp"
)

var drawings = []struct {
	format string
	start  *regexp.Regexp
}{
	{"a PDF document", regexp.MustCompile(`^\s*%PDF-`)},
	{"a PNG picture", regexp.MustCompile(`^.PNG\r\n`)},
	{"a GIF picture", regexp.MustCompile(`^GIF8[79]a`)},
	{"a TIFF picture", regexp.MustCompile(`^(II\*\x00|MM\x00\*)`)},
	{"a BMP picture", regexp.MustCompile(`(?s)^BM.{2,4}\x00{4}`)},
	{"a WebP picture", regexp.MustCompile(`(?s)^RIFF.{2,4}WEBP`)},
	{"an SVG drawing", regexp.MustCompile(`(?s)^\s*(<[?!].*)?<svg\b`)},
	{"a DWG drawing", regexp.MustCompile(`^AC10\d\d\x00`)},
	{"a DXF drawing", regexp.MustCompile(`^(AutoCAD Binary DXF|(\s*999\r?\n.*\n)*\s*0\r?\nSECTION\r?\n)`)},
}

// Drawing names the format of a file that is a picture or a drawing, such as
// "a PDF document", and returns "" for any other.
func Drawing(content []byte) string {
	start := bytes.TrimPrefix(content[:min(len(content), 1024)], []byte("\ufeff"))
	if bytes.HasPrefix(start, []byte("\xff\xd8\xff")) {
		return "a JPEG picture"
	}
	for _, drawing := range drawings {
		if drawing.start.Match(start) {
			return drawing.format
		}
	}
	return ""
}
