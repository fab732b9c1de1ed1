package textfile

import (
	"bytes"
	"errors"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/unicode/norm"
)

const byteOrderMark = "\ufeff"

var (
	errNotText = errors.New("this is not a text file; save it as plain text in UTF-8")
	errCutOff  = errors.New("the file ends in the middle of a UTF-16 character; save it again")
)

// Decode turns the bytes of a file in UTF-8, UTF-16, UTF-32 or Windows-1252
// into text with "\n" for line ends and no byte-order mark. Accents are
// composed (NFC), so a name compares equal wherever it was typed.
func Decode(data []byte) (string, error) {
	text, err := DecodeVerbatim(data)
	if err != nil {
		return "", err
	}
	// DOS ends a file with Ctrl-Z, and joining files leaves marks between them.
	text = strings.TrimSuffix(text, "\x1a")
	text = strings.ReplaceAll(text, "\n"+byteOrderMark, "\n")
	if strings.Contains(text, "\r") {
		text = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text)
	}
	return norm.NFC.String(text), nil
}

// DecodeVerbatim undoes the encoding alone, for text in which every character
// counts, such as a password.
func DecodeVerbatim(data []byte) (string, error) {
	if wide := wideEncoding(data); wide != nil {
		if len(data)%2 != 0 {
			return "", errCutOff
		}
		var err error
		if data, err = wide.NewDecoder().Bytes(data); err != nil {
			return "", err
		}
	}
	if bytes.IndexByte(data, 0) >= 0 {
		return "", errNotText
	}
	data = bytes.TrimPrefix(data, []byte(byteOrderMark))
	if utf8.Valid(data) {
		return strings.TrimLeft(string(data), byteOrderMark), nil
	}
	return decodeLegacy(data)
}

// wideEncoding returns the form of UTF-16 or UTF-32 that data is in, or nil.
// The encoding leaves a byte-order mark in the text.
func wideEncoding(data []byte) encoding.Encoding {
	// Without a mark, UTF-16 shows in the zero half of every ASCII character.
	var zeros [2]int
	sample := data[:min(len(data), 4096)]
	for i, b := range sample {
		if b == 0 {
			zeros[i%2]++
		}
	}
	mostly := func(half int) bool { return zeros[half] > len(sample)/8 && zeros[half] > 8*zeros[1-half] }
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	switch {
	case starts("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case starts("\xff\xfe"), mostly(1) && !starts("\xfe\xff"):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case starts("\xfe\xff"), mostly(0):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}
