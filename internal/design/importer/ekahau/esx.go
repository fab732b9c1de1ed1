package ekahau

import (
	"tpcd/internal/design/columns"
	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
)

// An Ekahau project is a zip archive of JSON files, each with one list. The
// format is not published; these types follow projects of schemas 1.4 and 1.5,
// and what public scripts read from later ones.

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
	requirements []esxRequirement

	deleted map[string]bool // the IDs of what was left out of the lists
}

type esxFloor struct {
	ID, Name                               string
	ImageID, BitmapImageID                 string // the second is there if the first is a vector drawing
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

// channel returns the primary with the width of all. Channel numbers repeat in
// the 6 GHz band, so they are read as of a band, if that is known.
func (c esxChannels) channel(band layout.Band) layout.Channel {
	switch {
	case len(c.FrequenciesMHz) > 0:
		primary := columns.ChannelAt(c.FrequenciesMHz[0])
		if primary.Number == 0 {
			return primary
		}
		return layout.NewChannel(primary.Band, primary.Number, 20*len(c.FrequenciesMHz))
	case len(c.Numbers) > 0 && c.Numbers[0] >= 1:
		return layout.NewChannel(band, int(min(c.Numbers[0], 1000)), 20*len(c.Numbers))
	}
	return layout.Channel{Band: band}
}

func bandNamed(name string) layout.Band {
	return map[string]layout.Band{"TWO": layout.Band2GHz, "FIVE": layout.Band5GHz, "SIX": layout.Band6GHz}[name]
}

func isWiFi(technology string) bool { return technology == "" || technology == "IEEE802_11" }

type esxRadio struct {
	esxChannels
	AccessPointID, AntennaTypeID, RadioTechnology string
	Enabled                                       *bool
	TransmitPower, AntennaHeight                  *float64
	AntennaDirection, AntennaTilt                 float64 // clockwise from the picture's top; up
	AntennaMounting                               string
}

type esxMeasuredRadio struct {
	AccessPointID             string
	AccessPointMeasurementIDs []string
}

type esxMeasurement struct {
	esxChannels
	ID string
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

func (m esxMaterial) lossDBPerM(band layout.Band) (loss float64, known bool) {
	for _, property := range m.PropagationProperties {
		if bandNamed(property.Band) == band {
			return property.AttenuationFactor, true
		}
	}
	if band == layout.Band6GHz { // older projects stop at 5 GHz
		return m.lossDBPerM(layout.Band5GHz)
	}
	if m.Attenuation != nil {
		return *m.Attenuation, true
	}
	return 0, false
}

func (m esxMaterial) wallLossDB(band layout.Band) (loss float64, known bool) {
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
	Name, FloorPlanID, AttenuationAreaTypeID, RequirementID string
	Area                                                    geometry.Polygon
}

func byID[T any](list []T, id func(T) string) map[string]T {
	index := make(map[string]T, len(list))
	for _, entry := range list {
		index[id(entry)] = entry
	}
	return index
}
