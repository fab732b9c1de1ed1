package main

import (
	"fmt"
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/yuin/goldmark/ast"
)

var repository = os.DirFS("../..")

func TestTheRepositoryHasNoDeadLink(t *testing.T) {
	for _, dead := range deadLinks(t, repository, "README.md", "CONTRIBUTING.md", "docs") {
		t.Error(dead)
	}
}

func TestTheInstalledManualHasNoDeadLink(t *testing.T) {
	dir := t.TempDir()
	if err := stage(repository, dir); err != nil {
		t.Fatal(err)
	}
	share := os.DirFS(dir)
	for _, dead := range deadLinks(t, share, ".") {
		t.Error(dead)
	}

	// The alerts' runbooks and the examples' comments name pages too.
	mention, runbooks := regexp.MustCompile(`(runbook: )?(docs/[\w/-]+\.md)(?:#([\w-]+))?`), 0
	for _, name := range files(t, share, "tpcd") {
		for _, match := range mention.FindAllStringSubmatch(string(read(t, share, name)), -1) {
			if !exists(t, share, "doc/tpcd/"+match[2], match[3]) {
				t.Errorf("%s: %s leads nowhere", name, match[0])
			}
			if match[1] != "" {
				runbooks++
			}
		}
	}
	if alerts := strings.Count(string(read(t, share, "tpcd/prometheus/alerts.yml")), "- alert:"); runbooks != alerts {
		t.Errorf("checked %d runbooks of %d alerts", runbooks, alerts)
	}
}

func TestRelink(t *testing.T) {
	const unchanged = "[a](../layout.md#zones) [b](#top) [c](https://toml.io) ![d](../images/d.png) `[e](../../e.go)`"
	for source, want := range map[string]string{
		unchanged:                                           unchanged,
		"[it](../../deploy/tpcd.toml)":                      "[it](../../../../tpcd/examples/tpcd.toml)",
		"[it](../../deploy/grafana/dashboards/)":            "[it](../../../../tpcd/grafana/dashboards)",
		"[`a[0]`](../../a.go#L3), [b](../../b.go)":          "`a[0]`, b",
		"| x |\n|---|\n| [é](../../a.go) [b](../../a.go) |": "| x |\n|---|\n| é b |",
		"- one\n  [two\n  lines](../../a.go)":               "- one\n  two\n  lines",
	} {
		got, err := relink("docs/guides/a.md", "doc/tpcd/docs/guides/a.md", []byte(source))
		if string(got) != want || err != nil {
			t.Errorf("%q gives %q and %v, want %q", source, got, err, want)
		}
	}
	for _, source := range []string{"![a](a.png)", `[a](a.go "title") [b](a.go)`, "[a] [b](a.go)\n\n[a]: a.go"} {
		if got, err := relink("README.md", "doc/tpcd/README.md", []byte(source)); err == nil {
			t.Errorf("%q gives %q, want an error", source, got)
		}
	}
}

func TestDeadLinksAreFound(t *testing.T) {
	const headings = "# The `[ssh]` *key*: a_b, 2.4 GHz & Süd\n## Twice\n## Twice\n```\n# Code\n```\n"
	for text, dead := range map[string]bool{
		"[a](b/c.md#the-ssh-key-a_b-24-ghz--süd)": false,
		"[a](b/c.md#twice-1) [b](b) [c](#top)":    false,
		"[a](b/c.md#twice-2)":                     true,
		"[a](b/c.md#code)":                        true,
		"[a](#twice)":                             true,
		"[a](c.md)":                               true,
		"[a](/b/c.md)":                            true,
		"[a](../a.md)":                            true,
		"![a](a.png)":                             true,
		"| x |\n|---|\n| [a][b] |\n\n[b]: c.md":   true,
		`<img src="a.png">`:                       true,
		`see <a href="c.md">this</a>`:             true,
	} {
		tree := fstest.MapFS{"a.md": {Data: []byte("# Top\n\n" + text)}, "b/c.md": {Data: []byte(headings)}}
		if got := deadLinks(t, tree, "."); (len(got) > 0) != dead {
			t.Errorf("%q gives %q", text, got)
		}
	}
}

var htmlLink = regexp.MustCompile(`(?i)\b(href|src)\s*=`)

// deadLinks checks the Markdown files at and below the roots.
func deadLinks(t *testing.T, tree fs.FS, roots ...string) []string {
	var dead []string
	for _, name := range files(t, tree, roots...) {
		if path.Ext(name) != ".md" {
			continue
		}
		p := parse(read(t, tree, name))
		for _, link := range p.links() {
			if path.IsAbs(link.url.Path) || !exists(t, tree, link.file(name), link.url.Fragment) {
				dead = append(dead, fmt.Sprintf("%s: %s leads nowhere", name, link.destination))
			}
		}
		for _, node := range p.nodes {
			var html []byte
			switch node := node.(type) {
			case *ast.HTMLBlock:
				html = node.Lines().Value(p.source)
			case *ast.RawHTML:
				html = node.Segments.Value(p.source)
			}
			if htmlLink.Match(html) {
				dead = append(dead, fmt.Sprintf("%s: %s is not checked or rewritten; write it in Markdown", name, html))
			}
		}
	}
	return dead
}

func exists(t *testing.T, tree fs.FS, name, anchor string) bool {
	if _, err := fs.Stat(tree, name); err != nil {
		return false
	}
	return anchor == "" || path.Ext(name) != ".md" || slices.Contains(anchors(parse(read(t, tree, name))), anchor)
}

var notInAnchor = regexp.MustCompile(`[^\pL\pM\pN_ -]`)

// anchors names the headings by GitHub's rules.
func anchors(p page) []string {
	var names []string
	for _, node := range p.nodes {
		if node.Kind() != ast.KindHeading {
			continue
		}
		var title []byte
		for _, part := range descendants(node) {
			if words, ok := part.(*ast.Text); ok {
				title = append(title, words.Value(p.source)...)
			}
		}
		base := strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(string(title)), ""), " ", "-")
		name := base
		for n := 1; slices.Contains(names, name); n++ {
			name = fmt.Sprintf("%s-%d", base, n)
		}
		names = append(names, name)
	}
	return names
}

func files(t *testing.T, tree fs.FS, roots ...string) []string {
	t.Helper()
	var names []string
	for _, root := range roots {
		err := fs.WalkDir(tree, root, func(name string, entry fs.DirEntry, err error) error {
			if err == nil && !entry.IsDir() {
				names = append(names, name)
			}
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	return names
}

func read(t *testing.T, tree fs.FS, name string) []byte {
	t.Helper()
	data, err := fs.ReadFile(tree, name)
	if err != nil {
		t.Fatal(err)
	}
	return data
}
