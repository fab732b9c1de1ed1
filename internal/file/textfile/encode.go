package textfile

import (
	"bytes"
	"strings"

	"golang.org/x/text/encoding/charmap"
)

// EncodeLike is the reverse of Decode: it gives text the encoding, byte-order
// mark and prevailing line ends of original. Text that the encoding cannot hold
// comes out in UTF-8.
func EncodeLike(original []byte, text string) []byte {
	before, _ := DecodeVerbatim(original)
	crlf := strings.Count(before, "\r\n")
	cr, lf := strings.Count(before, "\r")-crlf, strings.Count(before, "\n")-crlf
	switch {
	case crlf > lf && crlf >= cr:
		text = strings.ReplaceAll(text, "\n", "\r\n")
	case cr > lf:
		text = strings.ReplaceAll(text, "\n", "\r")
	}

	encoding := wideEncoding(original)
	mark := []byte(byteOrderMark)
	if encoding != nil {
		mark, _ = encoding.NewEncoder().Bytes(mark)
	}
	marked := text
	if bytes.HasPrefix(original, mark) {
		marked = byteOrderMark + text
	}
	if encoding == nil && !mostlyUTF8(original) {
		encoding = charmap.Windows1252
	}
	if encoding != nil {
		data, err := encoding.NewEncoder().Bytes([]byte(marked))
		if back, _ := DecodeVerbatim(data); err == nil && back == text {
			return data
		}
	}
	return []byte(marked)
}
