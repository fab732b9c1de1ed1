package web

import (
	"cmp"
	"math"
	"net/http"
	"slices"
	"strconv"

	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
	"tpcd/internal/radio"
	"tpcd/internal/report"
)

// maxLinks bounds the APs that a spot lists.
const maxLinks = 5

// spot is what a client at one grid point receives.
type spot struct {
	geometry.Point
	Status          string   `json:"status"`
	Zone            string   `json:"zone,omitempty"`
	ThresholdDBm    float64  `json:"threshold_dbm,omitempty"`
	Redundancy      int      `json:"redundancy,omitempty"`
	Heard           int      `json:"heard"`
	InterferenceDBm *float64 `json:"interference_dbm"`
	// SIRDB is there if the APs have channels, and one disturbs the strongest.
	SIRDB *float64 `json:"sir_db,omitempty"`
	Links []link   `json:"links"` // the strongest first
}

type link struct {
	AP             string   `json:"ap"`
	RxDBm          float64  `json:"rx_dbm"`
	Heard          bool     `json:"heard"`
	DistanceM      float64  `json:"distance_m"`
	Obstacles      []string `json:"obstacles"`
	ObstacleLossDB float64  `json:"obstacle_loss_db"`
	AntennaLossDB  float64  `json:"antenna_loss_db,omitempty"`
	Channel        int      `json:"channel,omitempty"`
	// Limits are the layout's keys that rule out a signal which is strong enough.
	Limits []string `json:"limits,omitempty"`

	occupies layout.Channel
}

func (s *Server) spot(r request) (any, error) {
	x, errX := strconv.ParseFloat(r.URL.Query().Get("x"), 64)
	y, errY := strconv.ParseFloat(r.URL.Query().Get("y"), 64)
	if errX != nil || errY != nil || math.IsNaN(x+y) {
		return nil, badRequest("x and y must be numbers, in metres")
	}
	scenes, err := s.bandScenes(r)
	if err != nil {
		return nil, err
	}
	sc := scenes[0]
	cell, onFloor := sc.floor.Tables.Grid().Nearest(geometry.Point{X: x, Y: y})
	if !onFloor {
		return nil, failure{http.StatusNotFound, "that spot is off the floor"}
	}
	if err := s.pointing.take(r.Context()); err != nil {
		return nil, err
	}
	defer s.pointing.release()
	return sc.spot(cell), nil
}

func (sc scene) spot(cell int) spot {
	tables := sc.floor.Tables
	rule := tables.Grid().Rule(cell)
	p := spot{Point: tables.Grid().Point(cell), Status: "excluded", Links: []link{}}
	if rule.Zone >= 0 {
		p.Zone = tables.Layout().ZoneName(rule.Zone)
	}
	if rule.Dropped {
		return p
	}
	p.ThresholdDBm, p.Redundancy = rule.ThresholdDBm, rule.Redundancy

	links, interferenceMW, coChannelMW := sc.links(p.Point, rule), 0.0, 0.0
	for i, l := range links {
		if l.Heard {
			p.Heard++
		}
		if i > 0 {
			interferenceMW += radio.MW(l.RxDBm)
			coChannelMW += radio.MW(l.RxDBm) * radio.Disturbance(l.occupies, links[0].occupies)
		}
	}
	if coChannelMW > 0 && radio.HasChannels(tables.Layout(), sc.settings) {
		p.SIRDB = report.DBm(radio.MW(links[0].RxDBm) / coChannelMW)
	}
	p.Links, p.InterferenceDBm = append(p.Links, links[:min(len(links), maxLinks)]...), report.DBm(interferenceMW)
	switch need := tables.Need(cell); {
	case need == 0:
		p.Status = "unreachable"
	case p.Heard < need:
		p.Status = "uncovered"
	default:
		p.Status = "covered"
	}
	return p
}

// links returns the link from each AP that is on, the strongest first.
func (sc scene) links(at geometry.Point, rule *radio.Rule) []link {
	l := sc.floor.Layout
	var links []link
	for j, ap := range l.APs {
		if !sc.settings[j].On {
			continue
		}
		path := sc.floor.Tables.Model().Link(ap, at)
		rxDBm := path.RxDBm(sc.settings[j].PowerDBm)
		links = append(links, link{
			AP: ap.Name, RxDBm: rxDBm, Heard: rule.Hears(path, sc.settings[j].PowerDBm), DistanceM: path.Distance, ObstacleLossDB: path.ObstacleLossDB,
			Obstacles: convert(path.Obstacles, l.ObstacleName), AntennaLossDB: path.PatternLossDB, Channel: ap.Channel, occupies: ap.Occupies(),
		})
		if radio.Hears(rxDBm, rule.ThresholdDBm) {
			links[len(links)-1].Limits = rule.Breaks(path).Keys()
		}
	}
	slices.SortStableFunc(links, func(a, b link) int { return cmp.Compare(b.RxDBm, a.RxDBm) })
	return links
}
