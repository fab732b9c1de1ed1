package main

import (
	"bytes"
	"fmt"
	"net/url"
	"path"
	"slices"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/text"
)

// page is a Markdown file, parsed as GitHub does it.
type page struct {
	source []byte
	nodes  []ast.Node // in the order of the text
}

func parse(source []byte) page {
	parser := goldmark.New(goldmark.WithExtensions(extension.GFM)).Parser()
	return page{source, descendants(parser.Parse(text.NewReader(source)))}
}

func descendants(parent ast.Node) []ast.Node {
	var nodes []ast.Node
	for node := parent.FirstChild(); node != nil; node = node.NextSibling() {
		nodes = append(append(nodes, node), descendants(node)...)
	}
	return nodes
}

// link is a link or an image whose target is a file, and not on the web.
type link struct {
	node        ast.Node
	destination string // as it is written
	url         *url.URL
}

func (p page) links() []link {
	var links []link
	for _, node := range p.nodes {
		var destination string
		switch node := node.(type) {
		case *ast.Link:
			destination = string(node.Destination)
		case *ast.Image:
			destination = string(node.Destination)
		default:
			continue
		}
		target, err := url.Parse(destination)
		if err != nil {
			target = &url.URL{Path: destination}
		}
		if target.Scheme == "" && target.Host == "" {
			links = append(links, link{node, destination, target})
		}
	}
	return links
}

// file returns what the link leads to from the page of that name.
func (l link) file(from string) string {
	if l.url.Path == "" {
		return from
	}
	return path.Join(path.Dir(from), l.url.Path)
}

// edit replaces the bytes from start to end.
type edit struct {
	start, end int
	text       string
}

// redirect returns the edits that give the link another destination. With an
// empty one, they leave only its text.
func (l link) redirect(source []byte, to string) ([]edit, error) {
	start, tail := l.node.Pos(), "]("+l.destination+")"
	length := bytes.Index(source[start:], []byte(tail))
	if node, ok := l.node.(*ast.Link); !ok || node.Reference != nil || node.Title != nil || length < 0 {
		return nil, fmt.Errorf("cannot rewrite the link to %s; keep images in docs/images, and write links as [text](file)", l.destination)
	}
	end := start + length
	if to == "" {
		return []edit{{start, start + len("["), ""}, {end, end + len(tail), ""}}, nil
	}
	return []edit{{end, end + len(tail), "](" + to + ")"}}, nil
}

// apply takes edits in the order of the text.
func apply(source []byte, edits []edit) []byte {
	result := slices.Clone(source)
	for _, e := range slices.Backward(edits) {
		result = slices.Replace(result, e.start, e.end, []byte(e.text)...)
	}
	return result
}
