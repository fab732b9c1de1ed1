package ekahau

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strings"
)

// Limits on one list of a project, and on all of them together.
const (
	maxListBytes   = 32 << 20
	maxListEntries = 200_000
	maxValues      = 4_000_000
)

// Open returns nil if the file is not an Ekahau project.
func Open(path string) *zip.ReadCloser {
	archive, err := zip.OpenReader(path)
	if err != nil {
		return nil
	}
	if !slices.ContainsFunc(archive.File, func(f *zip.File) bool { return f.Name == "floorPlans.json" }) {
		archive.Close()
		return nil
	}
	return archive
}

// decoder reads the lists of one project.
type decoder struct {
	archive *zip.Reader
	deleted map[string]bool
	values  int // that may still follow
}

func decodeProject(archive *zip.Reader) (*esxProject, error) {
	p := &esxProject{deleted: map[string]bool{}}
	d := &decoder{archive: archive, deleted: p.deleted, values: maxValues}
	err := cmp.Or(
		decodeList(d, "floorPlans", &p.floors),
		decodeList(d, "accessPoints", &p.aps),
		decodeList(d, "simulatedRadios", &p.radios),
		decodeList(d, "measuredRadios", &p.measured),
		decodeList(d, "accessPointMeasurements", &p.measurements),
		decodeList(d, "antennaTypes", &p.antennas),
		decodeList(d, "wallTypes", &p.wallTypes),
		decodeList(d, "wallPoints", &p.wallPoints),
		decodeList(d, "wallSegments", &p.walls),
		decodeList(d, "attenuationAreaTypes", &p.areaTypes),
		decodeList(d, "attenuationAreas", &p.attenuation),
		decodeList(d, "exclusionAreas", &p.exclusion),
		decodeList(d, "areas", &p.coverage),
		decodeList(d, "requirements", &p.requirements),
	)
	return p, err
}

// decodeList reads name.json, which holds {"name": [...]}. A project leaves out
// the files of empty lists.
func decodeList[T any](d *decoder, name string, list *[]T) error {
	file, err := d.archive.Open(name + ".json")
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err == nil {
		defer file.Close()
		*list, err = decodeEntries[T](d, file, name)
	}
	if err != nil {
		return fmt.Errorf("%s.json: %w", name, err)
	}
	return nil
}

// decodeEntries leaves out what is deleted. Deleted types stay, as they may still be in use.
func decodeEntries[T any](d *decoder, file fs.File, name string) ([]T, error) {
	// archive/zip fails on a file that holds more than it declares.
	if info, err := file.Stat(); err != nil || uint64(info.Size()) > maxListBytes {
		return nil, fmt.Errorf("it unpacks to more than the limit of %d MiB", maxListBytes>>20)
	}
	content, err := io.ReadAll(file)
	if err != nil {
		return nil, fmt.Errorf("it is damaged (%w); save the project again", err)
	}
	// Lists within entries take many times the memory of their text.
	if d.values -= bytes.Count(content, []byte(",")); d.values < 0 {
		return nil, fmt.Errorf("with it the project has more than the limit of %d million values; save the floor as a project of its own", maxValues/1_000_000)
	}
	decoder := json.NewDecoder(bytes.NewReader(content))
	for _, want := range []string{"{", name, "["} {
		if token, err := decoder.Token(); err != nil || !strings.EqualFold(fmt.Sprint(token), want) {
			return nil, fmt.Errorf("it does not start with a list %q; save the project again", name)
		}
	}
	var list []T
	for number := 1; decoder.More(); number++ {
		if number > maxListEntries {
			return nil, fmt.Errorf("it has more than the limit of %d entries", maxListEntries)
		}
		var entry T
		var mark struct{ ID, Status string }
		var text json.RawMessage
		if err := cmp.Or(decoder.Decode(&text), json.Unmarshal(text, &entry), json.Unmarshal(text, &mark)); err != nil {
			return nil, fmt.Errorf("entry %d: %w", number, err)
		}
		if mark.Status == "DELETED" && !strings.HasSuffix(name, "Types") {
			d.deleted[cmp.Or(mark.ID, fmt.Sprint(name, number))] = true
		} else {
			list = append(list, entry)
		}
	}
	if _, err := decoder.Token(); err != nil {
		return nil, fmt.Errorf("it is cut off (%w); save the project again", err)
	}
	return list, nil
}
