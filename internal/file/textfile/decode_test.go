package textfile

import (
	"encoding/binary"
	"strings"
	"testing"
	"unicode/utf16"
	"unicode/utf8"
)

const sample = "name = \"Süd €\"\nx = 1\n"

func inUTF16(order binary.AppendByteOrder, text string) string {
	var data []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		data = order.AppendUint16(data, unit)
	}
	return string(data)
}

// savedForms are the ways of saving sample that EncodeLike keeps.
func savedForms() map[string]string {
	crlf := strings.ReplaceAll(sample, "\n", "\r\n")
	utf32, _ := binary.Append(nil, binary.LittleEndian, []rune("\ufeff"+sample))
	return map[string]string{
		"UTF-8":               sample,
		"UTF-8 with mark":     "\ufeff" + crlf,
		"old Mac line ends":   strings.ReplaceAll(sample, "\n", "\r"),
		"Windows-1252":        "name = \"S\xfcd \x80\"\r\nx = 1\r\n",
		"UTF-16 LE with mark": inUTF16(binary.LittleEndian, "\ufeff"+crlf),
		"UTF-16 BE with mark": inUTF16(binary.BigEndian, "\ufeff"+sample),
		"UTF-16 LE":           inUTF16(binary.LittleEndian, sample),
		"UTF-16 BE":           inUTF16(binary.BigEndian, crlf),
		"UTF-32":              string(utf32),
	}
}

func TestEveryFormReadsTheSameAndIsWrittenBack(t *testing.T) {
	for name, data := range savedForms() {
		if text, err := Decode([]byte(data)); text != sample {
			t.Errorf("%s: got %q, %v", name, text, err)
		}
		if back := EncodeLike([]byte(data), sample); string(back) != data {
			t.Errorf("%s: written as %q", name, back)
		}
	}
}

func TestDecodeTidies(t *testing.T) {
	for data, want := range map[string]string{
		"Su\u0308d":              "Süd",
		"a\r\nb\rc\nd\r\r\n":     "a\nb\nc\nd\n",
		"Süd\nS\xfcd\n":          "Süd\nSüd\n",
		"\ufeffa\n\ufeffb\n\x1a": "a\nb\n",
		"S\xfcd Lömä":            "Süd Lömä",
		"\x84Gr\xf6\xdfe\x93 gro\xdf\x93 \x97\x97\x97\x97\x97": "„Größe“ groß“ —————",
		"": "",
	} {
		if text, err := Decode([]byte(data)); text != want || err != nil {
			t.Errorf("%q: got %q, %v", data, text, err)
		}
	}
}

func TestDecodeRefusesWhatIsNotText(t *testing.T) {
	for _, data := range []string{"PK\x03\x04\x14\x00\x00\x00", sample + "\x00\x00\x00", "\xff\xfea\x00b"} {
		if text, err := Decode([]byte(data)); err == nil {
			t.Errorf("%q: got %q", data, text)
		}
	}
}

func TestDecodeRefusesOtherCodePages(t *testing.T) {
	for name, word := range map[string]string{"Windows-1251": "\xd1\xea\xeb\xe0\xe4", "GBK": "\xb2\xd6\xbf\xe2", "Shift JIS": "\x91\x71\x8c\xc9\x81\x42"} {
		if text, err := Decode([]byte("x = 1\n" + word)); err == nil || !strings.Contains(err.Error(), "line 2 is in a code page") {
			t.Errorf("%s: got %q, %v", name, text, err)
		}
	}
}

func FuzzEncodeLike(f *testing.F) {
	for _, data := range savedForms() {
		f.Add([]byte(data), "倉庫\n")
		f.Add([]byte(data), "Ã¼\n")
	}
	f.Fuzz(func(t *testing.T, original []byte, edit string) {
		if text, _ := Decode(original); !utf8.ValidString(text) || strings.ContainsAny(text, "\r\x00") {
			t.Fatalf("decoded to %q", text)
		}
		if tidy, _ := Decode([]byte(edit)); tidy != edit {
			return
		}
		if back, err := Decode(EncodeLike(original, edit)); back != edit {
			t.Errorf("%q came back as %q, %v", edit, back, err)
		}
	})
}
