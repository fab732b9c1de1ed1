// Package tomltest helps to test the readers that are built on tomlfile.
package tomltest

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"tpcd/internal/file/tomlfile"
)

// Examples runs a subtest for each file in dir. The file marks the lines at
// fault with `# want: text`, and find must report those and no others.
func Examples(t *testing.T, dir string, find func(t *testing.T, text string) []tomlfile.Problem) {
	paths, _ := filepath.Glob(filepath.Join(dir, "*.toml"))
	if len(paths) == 0 {
		t.Fatalf("no examples in %s", dir)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			lines, want := strings.Split(Read(t, path), "\n"), map[int]string{}
			for i, line := range lines {
				if code, message, marked := strings.Cut(line, "  # want: "); marked {
					lines[i], want[i+1] = code, message
				}
			}
			found := find(t, strings.Join(lines, "\n"))
			wrong := slices.ContainsFunc(found, func(p tomlfile.Problem) bool {
				return want[p.Line] == "" || !strings.Contains(p.String(), want[p.Line])
			})
			if wrong || len(found) != len(want) || len(want) == 0 {
				t.Errorf("got %v\nwant %v", found, want)
			}
		})
	}
}

// Mistakes returns those listed in an error, which must be a *tomlfile.Error.
func Mistakes(t testing.TB, err error) []tomlfile.Problem {
	t.Helper()
	listed, ok := errors.AsType[*tomlfile.Error](err)
	if !ok {
		t.Fatalf("want a list of mistakes, got %v", err)
	}
	return listed.Mistakes
}

// Read returns the text of a file.
func Read(t testing.TB, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// Uncomment puts an example's optional lines, "#key = …" and "#[section]", to use.
func Uncomment(example string) string {
	return regexp.MustCompile(`(?m)^#([a-z\[])`).ReplaceAllString(example, "$1")
}

// Documented returns the rows of the key table under a heading of a manual
// page: for each key, its cell in the Default column.
func Documented(page, heading string) map[string]string {
	_, section, _ := strings.Cut(page, "# "+heading+"\n")
	section, _, _ = strings.Cut(section, "\n#")
	defaults := map[string]string{}
	for _, row := range regexp.MustCompile("(?m)^\\| `(\\w+)` \\| ([^|]*) \\|").FindAllStringSubmatch(section, -1) {
		defaults[row[1]] = row[2]
	}
	return defaults
}

// CheckDocumented fails unless the table under the heading lists exactly the
// plain keys among fields, and calls those required that are.
func CheckDocumented(t testing.TB, page, heading string, fields []tomlfile.Field) {
	t.Helper()
	rows := Documented(page, heading)
	for _, field := range fields {
		switch field.Value.(type) {
		case **tomlfile.Table, *[]*tomlfile.Table:
			continue
		}
		if cell, ok := rows[field.Key]; !ok || strings.HasPrefix(cell, "required") != field.Required {
			t.Errorf("%s: %s (required: %v) is documented as %q", heading, field.Key, field.Required, cell)
		}
		delete(rows, field.Key)
	}
	if len(rows) > 0 {
		t.Errorf("%s: no such keys: %v", heading, rows)
	}
}
