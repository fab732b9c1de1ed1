package ekahau

import (
	"archive/zip"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"slices"
	"strings"

	"tpcd/internal/design/importer/draft"
	"tpcd/internal/layout/geometry"
)

// An Ekahau project is a zip archive of JSON files, each with one list. The
// format is not published; these types follow projects of schemas 1.4 and 1.5,
// and what public scripts read from later ones.

// Limits on one list of a project.
const (
	maxListBytes   = 32 << 20
	maxListEntries = 200_000
)

type esxProject struct {
	floors       []esxFloor
	aps          []esxAP
	radios       []esxRadio
	measured     []esxMeasuredRadio
	measurements []esxMeasurement
	antennas     []esxAntenna
	wallTypes    []esxMaterial
	wallPoints   []esxWallPoint
	walls        []esxWall
	areaTypes    []esxMaterial
	attenuation  []esxArea
	exclusion    []esxArea
	coverage     []esxArea
}

type esxFloor struct {
	ID, Name                               string
	Width, Height, MetersPerUnit           float64
	CropMinX, CropMinY, CropMaxX, CropMaxY float64
}

// position turns pixels from the picture's top left into metres from its bottom left.
func (f esxFloor) position(pixel geometry.Point) geometry.Point {
	return geometry.Point{X: pixel.X, Y: f.Height - pixel.Y}.Scale(f.MetersPerUnit)
}

type esxLocation struct {
	FloorPlanID string
	Coord       geometry.Point
}

type esxAP struct {
	ID, Name string
	Mine     *bool // false for a neighbour's AP that a survey heard
	Location esxLocation
}

type esxChannels struct {
	Numbers        []float64 `json:"channel"`
	FrequenciesMHz []float64 `json:"channelByCenterFrequencyDefinedNarrowChannels"`
}

// band returns "" if there is no channel, and "6" for that band.
func (c esxChannels) band() draft.Band {
	switch {
	case len(c.FrequenciesMHz) > 0 && c.FrequenciesMHz[0] > 5925:
		return "6"
	case len(c.FrequenciesMHz) > 0 && c.FrequenciesMHz[0] > 2500, len(c.Numbers) > 0 && c.Numbers[0] > 14:
		return draft.Band5GHz
	case len(c.FrequenciesMHz)+len(c.Numbers) > 0:
		return draft.Band2GHz
	}
	return ""
}

func bandNamed(name string) draft.Band {
	return map[string]draft.Band{"TWO": draft.Band2GHz, "FIVE": draft.Band5GHz, "SIX": "6"}[name]
}

type esxRadio struct {
	esxChannels
	AccessPointID, AntennaTypeID, RadioTechnology string
	Enabled                                       *bool
	TransmitPower, AntennaHeight                  *float64
}

type esxMeasuredRadio struct {
	AccessPointID             string
	AccessPointMeasurementIDs []string
}

type esxMeasurement struct {
	esxChannels
	ID string
}

type esxAntenna struct {
	ID, FrequencyBand string
	Directional       bool
	MaxGain           *float64
	HPlane, EPlane    struct{ Gains []struct{ Gain float64 } }
}

// gainDB falls back on the antenna's patterns, as older projects have no maxGain.
func (a esxAntenna) gainDB() (gain float64, known bool) {
	if a.MaxGain != nil {
		return *a.MaxGain, true
	}
	gain = math.Inf(-1)
	for _, sample := range slices.Concat(a.HPlane.Gains, a.EPlane.Gains) {
		gain, known = max(gain, sample.Gain), true
	}
	return gain, known
}

// esxMaterial is a type of wall or of attenuation area.
type esxMaterial struct {
	ID, Name              string
	Thickness, LowerEdge  float64
	UpperEdge             *float64 // nil up to the ceiling
	TotalAttenuation      *float64 // of a wall in schema 1.4, dB
	Attenuation           *float64 // of an area in schema 1.4, dB/m
	PropagationProperties []struct {
		Band              string
		AttenuationFactor float64 // dB/m
	}
}

func (m esxMaterial) lossDBPerM(band draft.Band) (loss float64, known bool) {
	for _, property := range m.PropagationProperties {
		if bandNamed(property.Band) == band {
			return property.AttenuationFactor, true
		}
	}
	if m.Attenuation != nil {
		return *m.Attenuation, true
	}
	return 0, false
}

func (m esxMaterial) wallLossDB(band draft.Band) (loss float64, known bool) {
	if loss, known = m.lossDBPerM(band); !known && m.TotalAttenuation != nil {
		return *m.TotalAttenuation, true
	}
	return loss * m.Thickness, known
}

type esxWallPoint struct {
	ID       string
	Location esxLocation
}

type esxWall struct {
	WallTypeID, Point1ID, Point2ID string
	WallPoints                     []string // in place of the two IDs, in later schemas
}

type esxArea struct {
	Name, FloorPlanID, AttenuationAreaTypeID string
	Area                                     geometry.Polygon
}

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

func decodeProject(archive *zip.Reader) (*esxProject, error) {
	p := &esxProject{}
	return p, errors.Join(
		decodeList(archive, "floorPlans", &p.floors),
		decodeList(archive, "accessPoints", &p.aps),
		decodeList(archive, "simulatedRadios", &p.radios),
		decodeList(archive, "measuredRadios", &p.measured),
		decodeList(archive, "accessPointMeasurements", &p.measurements),
		decodeList(archive, "antennaTypes", &p.antennas),
		decodeList(archive, "wallTypes", &p.wallTypes),
		decodeList(archive, "wallPoints", &p.wallPoints),
		decodeList(archive, "wallSegments", &p.walls),
		decodeList(archive, "attenuationAreaTypes", &p.areaTypes),
		decodeList(archive, "attenuationAreas", &p.attenuation),
		decodeList(archive, "exclusionAreas", &p.exclusion),
		decodeList(archive, "areas", &p.coverage),
	)
}

// decodeList reads name.json, which holds {"name": [...]}. A project leaves out
// the files of empty lists.
func decodeList[T any](archive *zip.Reader, name string, list *[]T) error {
	file, err := archive.Open(name + ".json")
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err == nil {
		defer file.Close()
		*list, err = decodeEntries[T](file, name)
	}
	if err != nil {
		return fmt.Errorf("%s.json: %w", name, err)
	}
	return nil
}

// decodeEntries streams, so that a list past the limit is never held.
func decodeEntries[T any](file fs.File, name string) ([]T, error) {
	// archive/zip fails on a file that holds more than it declares.
	if info, err := file.Stat(); err != nil || uint64(info.Size()) > maxListBytes {
		return nil, fmt.Errorf("it unpacks to more than the limit of %d MiB", maxListBytes>>20)
	}
	decoder := json.NewDecoder(file)
	for _, want := range []string{"{", name, "["} {
		if token, err := decoder.Token(); err != nil || !strings.EqualFold(fmt.Sprint(token), want) {
			return nil, fmt.Errorf("it does not start with a list %q; save the project again", name)
		}
	}
	var list []T
	for decoder.More() {
		if len(list) == maxListEntries {
			return nil, fmt.Errorf("it has more than the limit of %d entries", maxListEntries)
		}
		var entry T
		if err := decoder.Decode(&entry); err != nil {
			return nil, fmt.Errorf("entry %d: %w", len(list)+1, err)
		}
		list = append(list, entry)
	}
	if _, err := decoder.Token(); err != nil {
		return nil, fmt.Errorf("it is cut off (%w); save the project again", err)
	}
	return list, nil
}

func byID[T any](list []T, id func(T) string) map[string]T {
	index := make(map[string]T, len(list))
	for _, entry := range list {
		index[id(entry)] = entry
	}
	return index
}
