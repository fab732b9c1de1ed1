package survey

import (
	"cmp"
	"fmt"
	"math"

	"tpcd/internal/layout"
)

// Power is what the APs are taken to have sent with. An error in it goes into
// pl0_db in full.
type Power struct {
	Stated   bool    `json:"stated"`
	Source   string  `json:"source"` // in words
	LeastDBm float64 `json:"least_dbm"`
	MostDBm  float64 `json:"most_dbm"`
}

func (p Power) String() string {
	if p.LeastDBm == p.MostDBm {
		return fmt.Sprintf("%g dBm, %s", p.MostDBm, p.Source)
	}
	return fmt.Sprintf("%g to %g dBm, %s", p.LeastDBm, p.MostDBm, p.Source)
}

func (c *collector) power(s *Survey) Power {
	p := Power{Stated: c.SettingsFrom != "", Source: cmp.Or(c.SettingsFrom, "assumed: the layout's full power")}
	switch c.ownPower {
	case 0:
	case s.Readings:
		p.Stated, p.Source = true, "from the survey's own column"
	default:
		p.Source += ", where the survey gives none"
	}
	for i, link := range s.Links {
		dBm := roundTo(link.PowerDBm, 100)
		if i == 0 {
			p.LeastDBm, p.MostDBm = dBm, dBm
		}
		p.LeastDBm, p.MostDBm = min(p.LeastDBm, dBm), max(p.MostDBm, dBm)
	}
	return p
}

// implausible says why a fit cannot be a hall's, or returns "". It goes by the
// loss over 10 m, in which errors of pl0_db and of the exponent cancel. Real
// halls lie within a few dB of free space there, or lose more.
func (c *Calibration) implausible() string {
	const atM, belowDB, aboveDB = 10, 7, 20
	mHz := map[layout.Band]float64{"": 2440, layout.Band2GHz: 2440, layout.Band5GHz: 5500, layout.Band6GHz: 6500}[c.Band]
	freeDB, ownDB := 20*math.Log10(atM*mHz)-27.55, c.model.Layout().Propagation.PathLossDB(atM)
	usual, usualDB := "in free space", freeDB
	if ownDB > freeDB {
		usual, usualDB = "in the layout", ownDB
	}
	switch excessDB := (layout.Propagation{PL0DB: c.PL0DB, Exponent: c.Exponent}).PathLossDB(atM) - usualDB; {
	case excessDB < -belowDB:
		return fmt.Sprintf("over %d m the fit loses %.0f dB less than %s, as if the APs' power had been higher than assumed (%v)", atM, -excessDB, usual, c.Power)
	case excessDB > aboveDB:
		return fmt.Sprintf("over %d m the fit loses %.0f dB more than %s, as if the APs' power had been lower than assumed (%v)", atM, excessDB, usual, c.Power)
	}
	return ""
}
