package ros

import (
	"errors"
	"fmt"
	"image"
	"io/fs"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"tpcd/internal/file/textfile"
	"tpcd/internal/file/tomlfile"
	"tpcd/internal/layout/geometry"
)

// rosMap is the YAML file of a map, as ROS's map_server reads it.
type rosMap struct {
	image          string
	resolution     float64        // metres for each pixel
	origin         geometry.Point // of the picture's bottom left corner
	yawDeg         float64
	negate, raw    bool
	occupied, free float64 // thresholds on how dark a pixel is, from 0 to 1
}

// rosKeys is the file's keys, and the mistakes found in those that were read.
type rosKeys struct {
	path     string
	values   map[string]*yaml.Node
	mistakes []tomlfile.Problem
}

func (r reader) parseROSMap(content []byte) (rosMap, error) {
	keys, err := r.parseROSKeys(content)
	if err != nil {
		return rosMap{}, err
	}
	m := rosMap{image: keys.take("image").Value, resolution: keys.number("resolution", 0.001, 10)}
	if m.image == "" {
		keys.mistake(&yaml.Node{}, "\"image\" must name the map's picture")
	}
	m.occupied, m.free = keys.number("occupied_thresh", 0, 1), keys.number("free_thresh", 0, 1)
	if len(keys.mistakes) == 0 && m.free >= m.occupied {
		keys.mistake(&yaml.Node{}, "free_thresh must be below occupied_thresh")
	}
	if origin := keys.take("origin"); len(origin.Content) == 3 {
		// map_saver writes this for a map whose orientation was never set.
		if yaw := origin.Content[2]; strings.EqualFold(strings.TrimLeft(yaw.Value, "-+."), "nan") {
			r.Notef("assumed a yaw of 0 instead of %q", yaw.Value)
			yaw.Value = "0"
		}
		part := func(i int) float64 { return keys.within("origin", origin.Content[i], -1e8, 1e8) }
		m.origin, m.yawDeg = geometry.Point{X: part(0), Y: part(1)}, math.Remainder(part(2)*180/math.Pi, 360)
	} else {
		keys.mistake(origin, "\"origin\" must be three numbers, [x, y, yaw], with points for decimals")
	}
	m.negate = keys.choice("negate", []string{"1", "1.0", "true", "yes"}, []string{"0", "0.0", "false", "no"})
	m.raw = keys.choice("mode", []string{"raw"}, []string{"trinary", "scale"})
	for _, key := range slices.Sorted(maps.Keys(keys.values)) {
		r.Notef("left out the key %q", key)
	}
	if len(keys.mistakes) > 0 {
		return m, &tomlfile.Error{Mistakes: keys.mistakes}
	}
	return m, nil
}

func (r reader) parseROSKeys(content []byte) (*rosKeys, error) {
	const maxBytes = 256 << 10
	text, err := textfile.Decode(content)
	if err = errors.Join(err, textfile.CheckSize(int64(len(content)), maxBytes)); err != nil {
		return nil, r.Errorf("%w", err)
	}
	var document yaml.Node
	if err := yaml.Unmarshal([]byte(text), &document); err != nil {
		return nil, r.Errorf("%w", err)
	}
	if len(document.Content) == 0 || document.Content[0].Kind != yaml.MappingNode {
		return nil, r.Errorf("a ROS map needs lines such as \"image: map.pgm\" and \"resolution: 0.05\"")
	}
	keys := &rosKeys{path: r.Path, values: map[string]*yaml.Node{}}
	for pair := range slices.Chunk(document.Content[0].Content, 2) {
		key := strings.ToLower(pair[0].Value)
		if keys.values[key] != nil {
			keys.mistake(pair[0], "%q is given twice", key)
		}
		keys.values[key] = pair[1]
	}
	return keys, nil
}

func (k *rosKeys) mistake(at *yaml.Node, format string, args ...any) {
	k.mistakes = append(k.mistakes, tomlfile.Problem{File: k.path, Line: at.Line, Message: fmt.Sprintf(format, args...)})
}

// take returns a key's value, which is empty and on line 0 if the key is missing.
func (k *rosKeys) take(key string) *yaml.Node {
	value, found := k.values[key]
	if !found {
		return &yaml.Node{}
	}
	delete(k.values, key)
	return value
}

func (k *rosKeys) number(key string, least, most float64) float64 {
	return k.within(key, k.take(key), least, most)
}

func (k *rosKeys) within(key string, node *yaml.Node, least, most float64) float64 {
	value, err := strconv.ParseFloat(strings.TrimSpace(node.Value), 64)
	switch {
	case node.Line == 0:
		k.mistake(node, "%q is missing", key)
	case err != nil || !(least <= value && value <= most):
		k.mistake(node, "%q must be a number from %g to %g, with a point for decimals, not %q", key, least, most, node.Value)
	}
	return value
}

// choice reports whether a key has one of the first words. It may be missing.
func (k *rosKeys) choice(key string, yes, no []string) bool {
	node := k.take(key)
	answer := strings.ToLower(strings.TrimSpace(node.Value))
	if node.Line > 0 && !slices.Contains(slices.Concat(yes, no), answer) {
		k.mistake(node, "%q must be one of %s, not %q", key, strings.Join(slices.Concat(no, yes), ", "), node.Value)
	}
	return slices.Contains(yes, answer)
}

// loadPicture also looks beside the YAML file, since a map that was copied off
// a vehicle often names the path it had there.
func (r reader) loadPicture(name string) (image.Image, error) {
	path := name
	if !filepath.IsAbs(path) {
		path = filepath.Join(filepath.Dir(r.Path), name)
	}
	beside := filepath.Join(filepath.Dir(r.Path), filepath.Base(strings.ReplaceAll(name, `\`, "/")))
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) && beside != path {
		r.Notef("took %s, as there is no %s", beside, path)
		path = beside
	}
	content, err := textfile.Read(path, maxPictureBytes)
	if err != nil {
		return nil, r.Errorf("%w", err)
	}
	picture, err := decodePicture(content)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return picture, nil
}

type occupancy int

const (
	unknown occupancy = iota
	free
	occupied
	// unseen is the grey that map_saver writes for "unknown", where the map's
	// thresholds would call it free.
	unseen
)

// classify follows map_server, except that it keeps unseen apart.
func (m rosMap) classify(picture image.RGBA64Image, x, y int) occupancy {
	const unknownGrey = 205
	pixel := picture.RGBA64At(x, y)
	shade := (float64(pixel.R) + float64(pixel.G) + float64(pixel.B)) / 3 / 0xffff
	darkness := 1 - shade
	switch {
	case m.raw:
		darkness = math.Round(shade*255) / 100
	case m.negate:
		darkness = shade
	}
	switch {
	case pixel.A < 0xffff || darkness > 1:
		return unknown
	case darkness > m.occupied:
		return occupied
	case darkness >= m.free:
		return unknown
	case !m.raw && math.Round((1-darkness)*255) == unknownGrey:
		return unseen
	}
	return free
}
