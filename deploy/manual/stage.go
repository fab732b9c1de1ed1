package main

import (
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
)

// installed maps files and folders of the repository to their places under /usr/share.
var installed = map[string]string{
	"README.md":                        "doc/tpcd/README.md",
	"CONTRIBUTING.md":                  "doc/tpcd/CONTRIBUTING.md",
	"docs":                             "doc/tpcd/docs",
	"deploy/layout.toml":               "tpcd/examples/layout.toml",
	"deploy/tpcd.toml":                 "tpcd/examples/tpcd.toml",
	"deploy/package/tpcd.toml":         "tpcd/site.toml",
	"deploy/prometheus/prometheus.yml": "tpcd/prometheus/prometheus.yml",
	"deploy/prometheus/alerts.yml":     "tpcd/prometheus/alerts.yml",
	"deploy/grafana/dashboards":        "tpcd/grafana/dashboards",
	"deploy/grafana/provisioning":      "tpcd/grafana/provisioning",
}

// placeOf returns where a file of the repository is installed, if it is.
func placeOf(name string) (string, bool) {
	for from, to := range installed {
		if name == from || strings.HasPrefix(name, from+"/") {
			return to + name[len(from):], true
		}
	}
	return "", false
}

// stage copies all that is installed into the folder share.
func stage(repository fs.FS, share string) error {
	for root := range installed {
		err := fs.WalkDir(repository, root, func(name string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() {
				return err
			}
			return stageFile(repository, name, share)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func stageFile(repository fs.FS, name, share string) error {
	data, err := fs.ReadFile(repository, name)
	if err != nil {
		return err
	}
	place, _ := placeOf(name)
	if path.Ext(name) == ".md" {
		if data, err = relink(name, place, data); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	target := filepath.Join(share, place)
	if err := os.MkdirAll(filepath.Dir(target), 0o755); err != nil {
		return err
	}
	return os.WriteFile(target, data, 0o644)
}

// relink points the links of a page at the installed files. A link to a file
// that is not installed, such as source code, becomes plain text.
func relink(name, place string, source []byte) ([]byte, error) {
	var edits []edit
	for _, link := range parse(source).links() {
		to := ""
		if target, ok := placeOf(link.file(name)); ok {
			if link.file(place) == target {
				continue
			}
			relative, err := filepath.Rel(path.Dir(place), target)
			if err != nil {
				return nil, err
			}
			url := *link.url
			url.Path = filepath.ToSlash(relative)
			to = url.String()
		}
		more, err := link.redirect(source, to)
		if err != nil {
			return nil, err
		}
		edits = append(edits, more...)
	}
	return apply(source, edits), nil
}
