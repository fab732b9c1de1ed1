package layout

import (
	"bytes"
	"strings"
	"testing"

	"tpcd/internal/file/tomlfile/tomltest"
)

func withBackground(t *testing.T, text string, b Background) string {
	t.Helper()
	l, err := Parse("", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	l.Background = b
	data, err := Rewrite([]byte(text), l)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestABackgroundComesAndGoesWithoutATrace(t *testing.T) {
	plain := tomltest.Read(t, "testdata/released/v1.toml")
	drawing := Background{File: "hall.png", X: -2, Width: 104, Opacity: DefaultOpacity}
	added := withBackground(t, plain, drawing)
	if section := "\n\n[background]\nfile = \"hall.png\"\nx = -2.0\nwidth = 104.0"; strings.Replace(added, section, "", 1) != plain {
		t.Fatalf("the file is now:\n%s", added)
	}
	before, _ := Parse("", []byte(plain))
	after, _ := Parse("site/layout.toml", []byte(added))
	if drawing.Folder = "site"; after.Background != drawing || Compare(before, after).String() != "background picture added" {
		t.Errorf("read %+v, which is told as %q", after.Background, Compare(before, after))
	}
	if !bytes.Equal(Format(after.WithoutBackground()), Format(before)) || !bytes.Contains(Format(after), []byte("hall.png")) {
		t.Errorf("it is written as:\n%s", Format(after))
	}

	drawing.Opacity = 0
	for _, text := range []string{
		added,
		"background = { file = \"hall.png\", width = 1 }\n" + plain,
		"background.file = \"hall.png\"\nbackground.width = 1\n" + plain,
	} {
		faded := withBackground(t, text, drawing)
		if removed := withBackground(t, faded, Background{}); !strings.Contains(faded, "opacity = 0.0") || strings.TrimSpace(removed) != strings.TrimSpace(plain) {
			t.Errorf("faded:\n%s\nand removed:\n%s", faded, removed)
		}
	}
}

func TestABackgroundIsNeverAPath(t *testing.T) {
	plain := tomltest.Read(t, "testdata/released/v1.toml")
	for _, name := range []string{"../hall.png", "/etc/hall.png", `maps\hall.png`, ".."} {
		_, err := Parse("", []byte(plain+"[background]\nwidth = 1\nfile = '"+name+"'\n"))
		if err == nil || !strings.Contains(err.Error(), "must be a plain name") {
			t.Errorf("%s gives %v", name, err)
		}
	}
}
