package survey

import (
	"math"

	"tpcd/internal/layout"
	"tpcd/internal/radio"
)

// The terms of the path loss (Eq. 5 and 6), which is linear in each of them.
const (
	termPL0      = iota // dB at 1 m
	termExponent        // times 10·log10(d)
	termObstacle        // dB for an obstacle with the layout's mean loss_db
	termPerMetre        // dB for a metre of one with the mean loss_db_per_m
	terms
)

// coefficients hold a value for each term.
type coefficients [terms]float64

func (c coefficients) dot(other coefficients) float64 {
	sum := 0.0
	for term, value := range c {
		sum += value * other[term]
	}
	return sum
}

// path is a link with what the floor plan says about it.
type path struct {
	Link
	distance float64
	// amounts is how much of each term lies on the path.
	amounts coefficients
	// lossDB is the loss that was measured between the antennas.
	lossDB float64
}

// excessDB is how much weaker the link is than a model predicts.
func (p path) excessDB(model coefficients) float64 { return p.lossDB - p.amounts.dot(model) }

// coefficientsOf returns the model that a layout holds.
func coefficientsOf(l *layout.Layout) coefficients {
	var losses, perMetre []float64
	for _, o := range l.Obstacles {
		if o.LossDB > 0 {
			losses = append(losses, o.LossDB)
		}
		if o.LossDBPerM > 0 {
			perMetre = append(perMetre, o.LossDBPerM)
		}
	}
	return coefficients{l.Propagation.PL0DB, l.Propagation.Exponent, mean(losses), mean(perMetre)}
}

// share is an obstacle's weight in termObstacle. A survey seldom crosses each
// obstacle often enough to fit it alone, so they keep their proportions.
func share(o layout.Obstacle, model coefficients) float64 {
	switch {
	case model[termObstacle] > 0:
		return o.LossDB / model[termObstacle]
	case o.LossDBPerM == 0: // no obstacle has a loss yet
		return 1
	}
	return 0
}

// trace follows each link of a survey through a layout.
func trace(model *radio.Model, s *Survey) []path {
	l := model.Layout()
	own := coefficientsOf(l)
	paths := make([]path, len(s.Links))
	for i, link := range s.Links {
		ap := l.APs[link.AP]
		ray := model.Link(ap, s.Positions[link.Position])
		p := path{
			Link: link, distance: ray.Distance,
			amounts: coefficients{termPL0: 1, termExponent: 10 * math.Log10(max(ray.Distance, 1))},
			lossDB:  link.PowerDBm + ap.GainDB - ap.AttenuationDB - ray.PatternLossDB + l.Client.GainDB - link.RxDBm,
		}
		perMetreDB := ray.ObstacleLossDB
		for _, k := range ray.Obstacles {
			p.amounts[termObstacle] += share(l.Obstacles[k], own)
			perMetreDB -= l.Obstacles[k].LossDB
		}
		if own[termPerMetre] > 0 && perMetreDB > 1e-9 {
			p.amounts[termPerMetre] = perMetreDB / own[termPerMetre]
		}
		paths[i] = p
	}
	return paths
}

// excesses returns excessDB of each path.
func excesses(paths []path, model coefficients) []float64 {
	values := make([]float64, len(paths))
	for i, p := range paths {
		values[i] = p.excessDB(model)
	}
	return values
}
