package tomlfile

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/BurntSushi/toml"
)

// tree decodes a whole table, in the form that the library gives it.
func (t *Table) tree() (map[string]any, error) {
	tree := map[string]any{}
	for _, e := range t.entries {
		var list []any
		for _, table := range e.tables {
			item, err := table.tree()
			if err != nil {
				return nil, err
			}
			list = append(list, item)
		}
		var err error
		switch {
		case e.list:
			tree[e.key] = list
		case list != nil:
			tree[e.key] = list[0]
		default:
			if tree[e.key], err = decode(t.doc.slice(e.value)); err != nil {
				return nil, err
			}
		}
	}
	return tree, nil
}

func readAll(text string) (map[string]any, error) {
	doc, err := Parse("f", []byte(text), nil)
	if err != nil {
		return nil, err
	}
	if err := doc.Err(); err != nil {
		return nil, err
	}
	return doc.Root.tree()
}

func validDocuments() []string {
	return []string{
		"a = 1 # one\nb = -0.5\nc = 1_000\nd = 0x1f\ne = 1e3\nf = true\ng = 1979-05-27 07:32:00Z",
		`a = "x # \" ] }" # "` + "\nb = 'c:\\'\n\"k e y\" = ''\n'k.2' = \"\"",
		"a = \"\"\"\n[not]\nb = 1 \\\n \"\"\"\"\nc = '''\n''x'''''\nd = 2",
		"p = [ # c ]\n  [0, 0],\n  [1.5, 2], # '\n]\nq = []",
		"[a]\nx = 1\n[[b]]\nx = 2\n[ c . d ]\n[[b]]\nx = 3\n[b.e]\nx = 4\n[c]\ny = 5",
		"a.b = 1\na.c = {d = {e = 'f'}, g.h = [1, 2]}\nl = [\n{x = 1}, # c\n{},\n{x = 2,\n}]",
	}
}

func TestValidTOMLIsAccepted(t *testing.T) {
	for _, text := range validDocuments() {
		if _, err := readAll(text); err != nil {
			t.Errorf("%q: %v", text, err)
		}
	}
}

// What both the scanner and the library accept must mean the same to them.
func FuzzScannerAgreesWithLibrary(f *testing.F) {
	for _, text := range validDocuments() {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got, err := readAll(text)
		if err != nil {
			return
		}
		doc, _ := Parse("f", []byte(text), nil)
		var want map[string]any
		// The library mixes up tables under an empty key.
		if _, err := toml.Decode(doc.text, &want); err != nil || strings.Contains(fmt.Sprintf("%q", want), `"":`) {
			return
		}
		if fmt.Sprint(got) != fmt.Sprint(want) {
			t.Errorf("got  %v\nwant %v", got, want)
		}
	})
}

func TestScannerCarriesOnAfterAMistake(t *testing.T) {
	for text, want := range map[string]string{
		"a: 1":                  "f:1: write a = …, with an equals sign",
		"a b = 1":               `f:1: "a b" is not a key`,
		"hunter2":               "f:1: expected key = value",
		"```toml":               "f:1: remove this line",
		"// note":               "f:1: a comment starts with #",
		"<<<<<<< HEAD":          "f:1: this is the marker of a merge conflict",
		"[a":                    `f:1: "[a" is not a section header`,
		"[a] b = 1":             `f:1: [a]: "b = 1" follows on the same line`,
		"[a]\n[a]":              `f:2: "a" is already defined on line 1`,
		"[[a]]\n[a]":            "f:2: write [[a]] with double brackets, as on line 1",
		"[a]\n[[a]]":            "f:2: [[a]] has double brackets here and single ones on line 1",
		"a = {b = 1}\n[a.c]":    `f:2: "a" is already defined on line 1`,
		"a = [{b = 1} {b = 2}]": "f:1: a 1: a comma is missing",
		"a = '''\n\n'''\na = 2": `f:4: "a" is already set on line 1`,
		"a = [1,\n2\na = 2":     `f:3: "a" is already set on line 1`,
	} {
		doc, err := Parse("f", []byte(text+"\nz = 1\nz = 2"), nil)
		if err != nil {
			t.Fatalf("%q: %v", text, err)
		}
		listed, _ := errors.AsType[*Error](doc.Err())
		got := listed.Mistakes
		if len(got) != 2 || !strings.HasPrefix(got[0].String(), want) || got[1].Line != strings.Count(text, "\n")+3 {
			t.Errorf("%q: got %v, want %s", text, got, want)
		}
	}
}

type absurd struct{ text, want string }

// absurdDocuments are past a limit, and about size bytes long where they can be.
func absurdDocuments(size int) map[string]absurd {
	fill := func(unit string) string { return strings.Repeat(unit, (size-20)/len(unit)) }
	var keys strings.Builder
	for i := 0; keys.Len() < size-20; i++ {
		fmt.Fprintf(&keys, "k%d=1\n", i)
	}
	return map[string]absurd{
		"brackets":      {"a = " + fill("["), "nested more than 8 deep"},
		"braces":        {fill("a={"), "nested more than 8 deep"},
		"lists":         {fill("a=[{"), "nested more than 8 deep"},
		"dotted key":    {fill("a.") + "a = 1", "nested more than 8 deep"},
		"dotted header": {"[" + fill("a.") + "a]", "nested more than 8 deep"},
		"hidden key":    {"a = [1, {" + strings.Repeat("a.", 2000) + "a = 1}]", "braces do not belong"},
		"long list":     {"a = [" + fill("1,\n") + "]", "more than 20000 values in one list"},
		"long text":     {"a = '" + fill("a") + "'", "longer than the limit of 512 KiB"},
		"keys":          {keys.String(), "more than 200 keys"},
		"tables":        {fill("[[a]]\n"), "more than 120000 sections"},
		"inline tables": {"a = [" + fill("{},"), "more than 120000 sections"},
		"mistakes":      {fill("?\n"), "and 1 more"},
		"commas":        {"a = {" + fill(","), "202 errors"},
		"open brace":    {"a = {b = 1\n" + fill("c = 1\n"), "the closing } is missing from what starts on line 1"},
	}
}

func TestAbsurdInputIsRefused(t *testing.T) {
	for name, c := range absurdDocuments(1 << 20) {
		if _, err := readAll(c.text); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %.200v, want %s", name, err, c.want)
		}
	}
	if _, err := Parse("f", make([]byte, MaxBytes+1), nil); err == nil || !strings.Contains(err.Error(), "limit of 32 MiB") {
		t.Errorf("got %v", err)
	}
}

func BenchmarkRefuse32MiB(b *testing.B) {
	for name, c := range absurdDocuments(MaxBytes) {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if _, err := readAll(c.text); err == nil {
					b.Fatal("accepted")
				}
			}
		})
	}
}
