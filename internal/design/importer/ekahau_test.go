package importer

import (
	"archive/zip"
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
	"tpcd/internal/radio"
	"tpcd/internal/testfloor"
)

// madeUpProject has two floors of 40 × 20 m, at 10 pixels to the metre.
func madeUpProject() map[string]string {
	at := func(floor, x, y string) string {
		return `"location": {"floorPlanId": "` + floor + `", "coord": {"x": ` + x + `, "y": ` + y + `}}`
	}
	square := `"area": [{"x": 300, "y": 0}, {"x": 340, "y": 0}, {"x": 340, "y": 40}, {"x": 300, "y": 40}]`
	return map[string]string{
		"floorPlans": `{"id": "f1", "name": "Ground", "imageId": "i", "width": 400, "height": 200, "metersPerUnit": 0.1},
			{"id": "f2", "name": "Upper", "width": 400, "height": 200, "metersPerUnit": 0.1}`,
		"accessPoints": `{"id": "a", "name": "AP", ` + at("f1", "50", "20") + `}, {"id": "b", "name": "AP", ` + at("f1", "60", "20") + `},
			{"id": "c", "name": "Up", ` + at("f2", "1", "1") + `}, {"id": "d", "name": "Next door", "mine": false, ` + at("f1", "1", "1") + `},
			{"id": "e", "name": "Surveyed", ` + at("f1", "70", "20") + `}`,
		"simulatedRadios": `{"accessPointId": "a", "radioTechnology": "BLUETOOTH", "antennaTypeId": "two", "transmitPower": 0},
			{"accessPointId": "a", "channel": [6], "enabled": true, "antennaTypeId": "two", "transmitPower": 10.97, "antennaHeight": 4},
			{"accessPointId": "b", "channel": [1], "enabled": false}, {"accessPointId": "b", "channel": [1], "antennaTypeId": "six"},
			{"accessPointId": "b", "channelByCenterFrequencyDefinedNarrowChannels": [5180]}, {"accessPointId": "a", "channel": [36]},
			{"accessPointId": "c", "channel": [6]}, {"accessPointId": "d", "channel": [6]}`,
		"measuredRadios":          `{"accessPointId": "e", "accessPointMeasurementIds": ["m"]}`,
		"accessPointMeasurements": `{"id": "m", "channelByCenterFrequencyDefinedNarrowChannels": [5200]}`,
		"antennaTypes": `{"id": "two", "frequencyBand": "TWO", "directional": true, "hplane": {"gains": [{"gain": -3}, {"gain": 6}]}},
			{"id": "six", "frequencyBand": "SIX"}`,
		"requirements": `{"id": "q", "name": "Voice", "criteria": [null, {"type": "SIGNAL_STRENGTH", "value": -65}]}`,
		"wallTypes": `{"id": "old", "name": "2) Brick", "totalAttenuation": 10, "thickness": 0.3, "upperEdge": 3},
			{"id": "new", "name": "Wall, Thick", "thickness": 1, "propagationProperties": [{"band": "TWO", "attenuationFactor": 12}, {"band": "FIVE", "attenuationFactor": 18}]}`,
		"wallPoints": `{"id": "1", ` + at("f1", "100", "0") + `}, {"id": "2", ` + at("f1", "100", "100") + `}, {"id": "3", ` + at("f1", "200", "200") + `}`,
		"wallSegments": `{"point1Id": "1", "point2Id": "2", "wallTypeId": "old"}, {"point1Id": "2", "point2Id": "1", "wallTypeId": "old"},
			{"wallPoints": ["2", "3"], "wallTypeId": "new"}`,
		"attenuationAreaTypes": `{"id": "t", "name": "Shelves", "attenuation": 1.5, "upperEdge": 2}`,
		"attenuationAreas":     `{"floorPlanId": "f1", "attenuationAreaTypeId": "t", ` + square + `}`,
		"exclusionAreas":       `{"floorPlanId": "f1", "name": "Bow tie", "area": [{"x": 0, "y": 100}, {"x": 80, "y": 180}, {"x": 80, "y": 100}, {"x": 0, "y": 180}]}`,
		"areas":                `{"floorPlanId": "f1", "name": "Store", ` + square + `}`,
	}
}

func writeProject(tb testing.TB, lists map[string]string) string {
	tb.Helper()
	var content bytes.Buffer
	archive := zip.NewWriter(&content)
	for name, entries := range lists {
		file, err := archive.CreateHeader(&zip.FileHeader{Name: name + ".json"})
		if err == nil {
			_, err = file.Write([]byte(`{"` + name + `": [` + entries + `]}`))
		}
		if err != nil {
			tb.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		tb.Fatal(err)
	}
	return write(tb, "site", content.String())
}

func TestEkahau(t *testing.T) {
	path := writeProject(t, madeUpProject())
	l, notes := mustImport(t, path, nil, Options{Floor: "ground", Band: layout.Band2GHz})
	wantEqual(t, l.APs, []layout.AP{{Name: "AP", Band: layout.Band2GHz, Channel: 6, X: 5, Y: 18, Source: "site",
		Radio: layout.Radio{Height: 4, GainDB: 6, MinPowerDBm: 5, MaxPowerDBm: 11, PowerStepDB: 1, State: layout.StateAuto}}})
	wantEqual(t, l.Obstacles[0], layout.Obstacle{Name: "brick-1", Shape: box(9.975, 10, 0.05, 10), Height: 3, LossDB: 10, Source: "site"})
	wantEqual(t, []float64{lossBetween(l, 5, 15, 15, 15), lossBetween(l, 10, 5, 20, 5), lossBetween(l, 25, 18, 39, 18)}, []float64{10, 12, 6})
	wantEqual(t, []bool{counts(l, 32, 18), counts(l, 1, 6), counts(l, 7, 6), counts(l, 4, 9)}, []bool{true, false, false, true})
	wantText(t, notes, "1 other floor", "2 APs without an enabled", "1 AP of other networks",
		"omnidirectional with their peak gain, so the model expects too much behind them: AP", "1 wall segment drawn on top", "1 coverage area")

	l, notes = mustImport(t, path, nil, Options{Floor: "1", Band: layout.Band5GHz, Areas: true})
	wantEqual(t, []string{l.APs[0].Name, l.APs[1].Name, l.APs[2].Name}, []string{"AP", "AP-2", "Surveyed"})
	wantEqual(t, []float64{lossBetween(l, 10, 5, 20, 5), l.Propagation.PL0DB}, []float64{18, 46.93})
	wantEqual(t, []bool{counts(l, 32, 18), counts(l, 4, 9)}, []bool{true, false})
	wantText(t, notes, "missing or taken: AP-2")

	// Unasked it takes 2.4 GHz, under the project's own names, also the second time.
	l, notes = mustImport(t, path, nil, Options{Floor: "1"})
	wantText(t, notes, "assumed the 2.4 GHz band", "--all-bands takes every band")
	l, _ = mustImport(t, path, l, Options{Floor: "1"})
	wantEqual(t, radiosOf(l), "AP 2.4/6")

	// With all bands, a wall has a loss for each.
	l, _ = mustImport(t, path, nil, Options{Floor: "1", AllBands: true})
	wantEqual(t, radiosOf(l), "AP-2.4GHz 2.4/6, AP-5GHz 5/36, AP-2-5GHz 5/36, AP-2-6GHz 6/1, Surveyed 5/40")
	wantEqual(t, []float64{lossBetween(l, 10, 5, 20, 5), lossBetween(l.OnBand(layout.Band5GHz), 10, 5, 20, 5)}, []float64{12, 18})
	wantEqual(t, l.ByBand.Propagation["pl0_db"], map[layout.Band]float64{"2.4": 39.87, "5": 46.93, "6": 48.38})
	again, _ := mustImport(t, path, l, Options{Floor: "1", Band: layout.Band5GHz})
	wantEqual(t, layout.Compare(l, again).String(), "no change")

	wantError(t, path, Options{}, `--floor: 1 "Ground", 2 "Upper"`)
}

func TestEkahauMistakes(t *testing.T) {
	for want, change := range map[string][2]string{
		"has no scale":                     {"floorPlans", `{"id": "f1", "width": 400, "height": 200}`},
		"wall segment 1 refers to a point": {"wallPoints", ""},
		"accessPoints.json: entry 1":       {"accessPoints", `{"name": 7}`},
		"exceeded max depth":               {"areas", strings.Repeat("[", 20_000)},
	} {
		project := madeUpProject()
		project[change[0]] = change[1]
		wantError(t, writeProject(t, project), Options{Floor: "1"}, want)
	}

	var bomb bytes.Buffer
	archive := zip.NewWriter(&bomb)
	_, err := archive.CreateRaw(&zip.FileHeader{Name: "floorPlans.json", Method: zip.Deflate, UncompressedSize64: 5 << 30})
	if err := cmp.Or(err, archive.Close()); err != nil {
		t.Fatal(err)
	}
	wantError(t, write(t, "bomb.esx", bomb.String()), Options{}, "more than the limit of 32 MiB")
}

func TestEkahauAntennas(t *testing.T) {
	plane := func(alignment int, gains ...int) string {
		var samples []string
		for i, gain := range gains {
			samples = append(samples, fmt.Sprintf(`{"angle": %d, "gain": %d}`, 90*i, gain))
		}
		return fmt.Sprintf(`{"alignmentAngle": %d, "gains": [%s]}`, alignment, strings.Join(samples, ","))
	}
	project := madeUpProject()
	// With an alignment of 90 the vertical plane runs down, ahead, up and behind.
	project["antennaTypes"] = `{"id": "p", "name": "Panel", "directional": true, "defaultMounting": "WALL", "hplane": ` +
		plane(0, 8, 0, -20, -6) + `, "eplane": ` + plane(90, -2, 8, -12, -20) + `}`
	project["simulatedRadios"] = `{"accessPointId": "a", "channel": [44, 48], "antennaTypeId": "p", "antennaDirection": 90, "antennaTilt": -15, "antennaMounting": "CEILING"}`
	l, notes := mustImport(t, writeProject(t, project), nil, Options{Floor: "1", AllBands: true})
	wantEqual(t, l.Antennas, []layout.Antenna{{Name: "Panel", HorizontalLossDB: layout.Cut{0, 8, 28, 14}, VerticalLossDB: layout.Cut{0, 10, 28, 20}, Source: "site"}})
	ap := l.APs[0]
	wantEqual(t, []any{ap.Antenna, ap.GainDB, ap.AzimuthDeg, ap.DowntiltDeg, ap.Channel, ap.ChannelWidthMHz}, []any{"Panel", 8.0, 90.0, 15.0, 44, 40})
	wantText(t, notes, "mounted otherwise", "clockwise was assumed: AP")
}

func TestEkahauLeavesOutWhatIsDeleted(t *testing.T) {
	options := Options{Floor: "1", Band: layout.Band2GHz}
	for list, want := range map[string][3]int{
		"accessPoints": {0, 3, 2}, "simulatedRadios": {0, 3, 2}, "wallSegments": {1, 1, 2}, "wallPoints": {1, 1, 2},
		"attenuationAreas": {1, 2, 2}, "exclusionAreas": {1, 3, 0}, "wallTypes": {1, 3, 2},
	} {
		project := madeUpProject()
		project[list] = strings.ReplaceAll(project[list], `{"`, `{"status": "DELETED", "`)
		l, _ := mustImport(t, writeProject(t, project), nil, options)
		if got := [3]int{len(l.APs), len(l.Obstacles), len(l.Zones)}; got != want {
			t.Errorf("without %s: got %v APs, obstacles and zones, want %v", list, got, want)
		}
	}
}

func TestEkahauRequirementsByBandAndArea(t *testing.T) {
	project := madeUpProject()
	project["requirements"] += `, {"id": "d", "name": "Data", "isDefault": true, "criteria": [
		{"type": "SIGNAL_STRENGTH", "frequencyBand": "TWO", "value": -72}, {"type": "SIGNAL_STRENGTH", "frequencyBand": "FIVE", "value": -70},
		{"type": "SECONDARY_SIGNAL_STRENGTH", "frequencyBand": "TWO", "value": -80},
		{"type": "NUMBER_OF_ACCESS_POINTS", "frequencyBand": "FIVE", "value": 3, "additionalLimit": -70}]}`
	project["areas"] = strings.Replace(project["areas"], "{", `{"requirementId": "q", `, 1) +
		`, {"floorPlanId": "f1", "requirementId": "d", "area": [{"x": 0, "y": 0}, {"x": 300, "y": 0}, {"x": 0, "y": 200}]}`
	path := writeProject(t, project)
	l, notes := mustImport(t, path, nil, Options{Floor: "1", AllBands: true})
	low, high := l.OnBand(layout.Band2GHz), l.OnBand(layout.Band5GHz)
	wantEqual(t, []any{low.Client.ThresholdDBm, low.Coverage.Redundancy, high.Client.ThresholdDBm, high.Coverage.Redundancy}, []any{-72.0, 1, -70.0, 3})
	wantEqual(t, []any{l.Zones[0].Name, l.Zones[0].ThresholdDBm}, []any{"Store", -65.0})
	wantText(t, notes, "further APs at a weaker signal")

	l.Coverage.Redundancy, l.ByBand.Coverage = 1, nil
	l, notes = mustImport(t, path, l, Options{Floor: "1", AllBands: true})
	wantEqual(t, l.Coverage.Redundancy, 1)
	wantText(t, notes, "though the file asks for more")
}

func TestEkahauBoundsNestedLists(t *testing.T) {
	project := madeUpProject()
	project["areas"] = `{"area": [` + strings.Repeat("0,", 4_000_000) + `0]}`
	wantError(t, writeProject(t, project), Options{Floor: "1"}, "limit of 4 million values")
}

func TestEkahauBuilding(t *testing.T) {
	l, notes := mustImport(t, testfloor.Published(t, "ekahau/building.esx"), nil, Options{Band: layout.Band5GHz})
	// Three of the 834 walls have no loss.
	wantEqual(t, []int{len(l.APs), len(l.Obstacles), len(l.Zones)}, []int{48, 831 + 73, 60})
	wantEqual(t, []float64{math.Round(l.Area.Width * 10), math.Round(l.Area.Depth * 10)}, []float64{840, 593})
	last := l.APs[len(l.APs)-1] // at pixel (1005.1, 1490.7) of 2806 rows
	wantEqual(t, []any{last.Name, last.X, last.Y, last.GainDB}, []any{"Simulated AP-90", 21.244, 27.799, 6.0})
	wantText(t, notes, "17 APs without", "(-67 dBm from 1 AP at 5 GHz)")
	// Its panel points along x.
	model := radio.NewModel(l)
	ahead, behind := model.Link(last, geometry.Point{X: last.X + 5, Y: last.Y}), model.Link(last, geometry.Point{X: last.X - 5, Y: last.Y})
	wantEqual(t, []bool{last.Antenna != "", ahead.PatternLossDB < 5, behind.PatternLossDB > 20}, []bool{true, true, true})
}

func TestEkahauSmall(t *testing.T) {
	for band, want := range map[layout.Band]int{layout.Band2GHz: 3, layout.Band5GHz: 5} {
		l, _ := mustImport(t, testfloor.Published(t, "ekahau/small.esx"), nil, Options{Band: band})
		wantEqual(t, len(l.APs), want)
	}
}

func FuzzEkahau(f *testing.F) {
	names := slices.Sorted(maps.Keys(madeUpProject()))
	for i, name := range names {
		f.Add(uint8(i), madeUpProject()[name])
	}
	f.Fuzz(func(t *testing.T, list uint8, entries string) {
		project := madeUpProject()
		project[names[int(list)%len(names)]] = entries
		path, options := writeProject(t, project), Options{Floor: "1"}
		if result, err := Import(path, nil, options); err == nil {
			checkRepeatable(t, path, result.Layout, options)
		}
	})
}
