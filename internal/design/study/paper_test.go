package study

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// TestPaperMap keeps docs/paper.md in step with the code. It cites a Go file as
// a link, followed by names from that file in backquotes.
func TestPaperMap(t *testing.T) {
	const docs = "../../../docs"
	page, err := os.ReadFile(filepath.Join(docs, "paper.md"))
	if err != nil {
		t.Fatal(err)
	}
	citations := regexp.MustCompile("\\]\\((\\S+\\.go)\\)((?:[:,] `\\w+`)*)").FindAllStringSubmatch(string(page), -1)
	if len(citations) < 30 {
		t.Errorf("found only %d citations", len(citations))
	}
	for _, citation := range citations {
		declared := declaredIn(t, filepath.Join(docs, citation[1]))
		for _, name := range regexp.MustCompile(`\w+`).FindAllString(citation[2], -1) {
			if !declared[name] {
				t.Errorf("docs/paper.md cites %s in %s, which does not declare it", name, citation[1])
			}
		}
	}
	for kind, last := range map[string]int{"Eq. ": 14, "Algorithm ": 3, "2.": 5, "3.": 6, "4.": 2, "5.": 6} {
		for n := 1; n <= last; n++ {
			if row := fmt.Sprintf("\n| %s%d |", kind, n); !strings.Contains(string(page), row) {
				t.Errorf("docs/paper.md has no row for %s%d", kind, n)
			}
		}
	}
}

func declaredIn(t *testing.T, path string) map[string]bool {
	file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
	if err != nil {
		t.Errorf("docs/paper.md cites a file that cannot be read: %v", err)
		return nil
	}
	names := map[string]bool{}
	ast.Inspect(file, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.FuncDecl:
			names[node.Name.Name] = true
			return false
		case *ast.TypeSpec:
			names[node.Name.Name] = true
		case *ast.ValueSpec:
			for _, name := range node.Names {
				names[name.Name] = true
			}
		}
		return true
	})
	return names
}
