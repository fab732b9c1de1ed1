package survey

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"tpcd/internal/layout"
	"tpcd/internal/radio"
)

// minLinks is the least with which a value counts as settled.
const minLinks = 10

// Calibration is the model that fits a survey best. It is the JSON document of
// the calibrate command.
type Calibration struct {
	Band  layout.Band `json:"band,omitempty"`
	Power Power       `json:"power"`

	PL0DB    float64 `json:"pl0_db"`
	Exponent float64 `json:"exponent"`
	// The obstacles' mean losses. They are nil where the layout has no such
	// obstacle or the survey does not settle them.
	ObstacleLossDB     *float64 `json:"obstacle_loss_db"`
	ObstacleLossDBPerM *float64 `json:"obstacle_loss_db_per_m"`
	// Intervals are the 95% confidence intervals of what was fitted, by key.
	Intervals map[string][2]float64 `json:"confidence_95"`
	// Unsettled lists the keys that this survey cannot decide.
	Unsettled []string `json:"unsettled"`

	RMSEDB   float64 `json:"rmse_db"`
	RSquared float64 `json:"r_squared"`
	// ShadowingMarginDB keeps 95% of the links at or above the prediction.
	ShadowingMarginDB float64 `json:"shadowing_margin_db"`
	Before            *Error  `json:"before"`   // of the layout as it is
	HeldOut           *Error  `json:"held_out"` // on positions left out of the fit
	Test              *Error  `json:"test"`     // on a second survey

	Readings  int       `json:"readings"`
	NotHeard  int       `json:"not_heard"`
	Positions int       `json:"positions"`
	Links     int       `json:"links"`
	APs       []APError `json:"aps"`
	Warnings  []string  `json:"warnings"`

	site    *layout.Layout // with all its bands
	survey  *Survey
	refusal string // why the fit must not be saved
	model   *radio.Model
	paths   []path
	own     coefficients // the layout's
	held    coefficients // what the terms that are not free are taken to be
	free    []int
	fitted  regression
}

func keyOf(term int) string {
	return [terms]string{"pl0_db", "exponent", "obstacle_loss_db", "obstacle_loss_db_per_m"}[term]
}

// widest returns how wide, to each side, a settled term's interval may be.
func widest(term int, value float64) float64 {
	return [terms]float64{6, 0.5, max(3, value/2), max(0.2, value/2)}[term]
}

// Calibrate fits the path loss of a layout to a survey (section 4.1).
func Calibrate(l *layout.Layout, s *Survey) (*Calibration, error) {
	floor, _ := s.floorOf(l, nil)
	c := &Calibration{
		Band: s.Band, Power: s.Power,
		Intervals: map[string][2]float64{}, Unsettled: []string{}, Warnings: append([]string{}, s.Warnings...),
		Readings: s.Readings, NotHeard: s.NotHeard, Positions: len(s.Positions), Links: len(s.Links),
		site: l, survey: s, model: radio.NewModel(floor), own: coefficientsOf(floor),
	}
	c.paths, c.held = trace(c.model, s), c.own
	if len(c.paths) < 3 {
		return nil, fmt.Errorf("the survey has %d links (an AP heard at a position), too few to fit anything; measure at more positions", len(c.paths))
	}
	c.chooseTerms()
	c.judgeDistanceTerms()
	c.summarise()
	c.doubt()
	return c, nil
}

// doubt looks for the slips that give a good fit to the wrong thing.
func (c *Calibration) doubt() {
	switch mirrored, implausible := betterMirrored(c.model, c.survey, c.paths), c.implausible(); {
	case mirrored != "":
		c.Warnings, c.refusal = append(c.Warnings, mirrored), "the survey seems to be mirrored"
	case implausible == "" || slices.Contains(c.Unsettled, keyOf(termPL0)):
	case c.Power.Stated:
		c.Warnings = append(c.Warnings, implausible+"; check that, and the gains and attenuation in the layout")
	default:
		c.Warnings = append(c.Warnings, implausible)
		c.refusal = "the fit is not plausible and the APs' power was only assumed; state it with --config, --plan or --power"
	}
}

// chooseTerms fits every term that the paths can tell from those before it, then
// gives up the obstacle terms that come out vague or negative.
func (c *Calibration) chooseTerms() {
	for term := range terms {
		if !c.applies(term) {
			continue
		}
		crossed := slices.ContainsFunc(c.paths, func(p path) bool { return p.amounts[term] > 0 })
		r, ok := regress(c.paths, append(slices.Clone(c.free), term), c.held)
		switch {
		case ok:
			c.free, c.fitted = append(c.free, term), r
		case term == termExponent:
			c.unsettle(term, "all links are about equally long; measure both near to and far from the APs")
		case !crossed:
			c.unsettle(term, "no link passes through such an obstacle; measure behind them too")
		default:
			c.unsettle(term, "these links cannot separate it from the other values; measure both behind obstacles and in the open")
		}
	}
	for _, term := range slices.Backward(slices.Clone(c.free)) {
		value, within := c.fitted.values[term], c.fitted.within[term]
		switch {
		case term <= termExponent:
			continue
		case within > widest(term, value):
			c.unsettle(term, fmt.Sprintf("it comes out at %.2f ± %.2f; measure at more positions behind obstacles", value, within))
		case value < 0:
			c.unsettle(term, fmt.Sprintf("it comes out at %.2f ± %.2f, but no obstacle adds signal, so this fit takes it as 0; "+
				"check that the obstacles are where the layout has them", value, within))
			c.held[term] = 0
		default:
			continue
		}
		c.free = slices.DeleteFunc(c.free, func(t int) bool { return t == term })
		c.fitted, _ = regress(c.paths, c.free, c.held) // fewer terms always fit
	}
}

// applies reports whether the layout has anything that a term stands for.
func (c *Calibration) applies(term int) bool {
	switch term {
	case termObstacle:
		return slices.ContainsFunc(c.model.Layout().Obstacles, func(o layout.Obstacle) bool { return share(o, c.own) > 0 })
	case termPerMetre:
		return c.own[termPerMetre] > 0
	}
	return true
}

func (c *Calibration) unsettle(term int, why string) {
	c.Unsettled = append(c.Unsettled, keyOf(term))
	c.Warnings = append(c.Warnings, fmt.Sprintf("the survey cannot determine %s: %s", keyOf(term), why))
}

func (c *Calibration) judgeDistanceTerms() {
	limits := [...][2]float64{termPL0: {0, 200}, termExponent: {1, 8}}
	for term, limit := range limits {
		value, within := c.fitted.values[term], c.fitted.within[term]
		switch {
		case !slices.Contains(c.free, term):
		case len(c.paths) < minLinks:
			c.unsettle(term, fmt.Sprintf("it has only %d links; measure at more positions", len(c.paths)))
		case within > widest(term, value):
			c.unsettle(term, fmt.Sprintf("it comes out at %.2f ± %.2f; measure at more positions, both near to and far from the APs", value, within))
		case value < limit[0] || value > limit[1]:
			c.unsettle(term, fmt.Sprintf("%.2f is not possible (%g to %g); check the APs' names, positions and power, and --scale", value, limit[0], limit[1]))
		}
	}
}

func (c *Calibration) summarise() {
	values := c.fitted.values
	c.PL0DB, c.Exponent = rounded(values[termPL0]), rounded(values[termExponent])
	for _, term := range c.free {
		within := c.fitted.within[term]
		c.Intervals[keyOf(term)] = [2]float64{rounded(values[term] - within), rounded(values[term] + within)}
		switch term {
		case termObstacle:
			c.ObstacleLossDB = new(rounded(values[term]))
		case termPerMetre:
			c.ObstacleLossDBPerM = new(rounded(values[term]))
		}
	}
	residuals, losses := excesses(c.paths, values), excesses(c.paths, coefficients{})
	rmse := rms(residuals)
	c.RMSEDB = rounded(rmse)
	if variance := stat.PopVariance(losses, nil); variance > 1e-12 {
		c.RSquared = rounded(1 - rmse*rmse/variance)
	}
	// A small survey's percentile is luck, and a real floor's tail may be longer
	// than a normal one, so the larger of the two counts.
	const normal95 = 1.6449
	c.ShadowingMarginDB = rounded(max(normal95*rmse, quantile(0.95, residuals)))
	c.Before = errorOf(excesses(c.paths, c.own))
	c.HeldOut = errorOf(crossValidate(c.paths, c.free, c.held))
	c.APs = apErrors(c.model.Layout(), c.paths, values)
	c.Warnings = append(c.Warnings, suspicions(c.APs)...)
	if c.NotHeard*5 > c.Readings+c.NotHeard {
		c.Warnings = append(c.Warnings, fmt.Sprintf("%d of %d readings are \"not heard\"; without the weakest signals the fit promises too much far from an AP",
			c.NotHeard, c.Readings+c.NotHeard))
	}
}

// Value is a key of the layout that a calibration has something to say about.
type Value struct {
	Key      string
	Fitted   *float64 // nil if the survey says nothing about it
	InLayout float64
	Digits   int // decimals worth showing
}

// Values compares the fit with the layout.
func (c *Calibration) Values() []Value {
	var values []Value
	for term := range terms {
		if !c.applies(term) {
			continue
		}
		value := Value{Key: keyOf(term), InLayout: rounded(c.own[term]), Digits: [terms]int{2, 3, 2, 3}[term]}
		if slices.Contains(c.free, term) {
			value.Fitted = new(c.fitted.values[term])
		}
		values = append(values, value)
	}
	margin := c.model.Layout().Propagation.ShadowingMarginDB
	return append(values, Value{Key: "shadowing_margin_db", Fitted: new(c.neededMarginDB()), InLayout: margin, Digits: 1})
}

// TestOn measures the fit against a survey that took no part in it.
func (c *Calibration) TestOn(s *Survey) {
	c.Test = errorOf(excesses(trace(c.model, s), c.fitted.values))
	for _, warning := range s.Warnings {
		c.Warnings = append(c.Warnings, "second survey: "+warning)
	}
}

// neededMarginDB rounds up to what a layout would say.
func (c *Calibration) neededMarginDB() float64 { return math.Ceil(c.ShadowingMarginDB*10) / 10 }

// Layout returns the layout with the values that are settled. It raises the
// shadowing margin if the survey needs more, and never lowers it.
func (c *Calibration) Layout() (*layout.Layout, error) {
	if c.refusal != "" {
		return nil, errors.New("the layout was not changed, as " + c.refusal)
	}
	if slices.Contains(c.Unsettled, keyOf(termPL0)) || slices.Contains(c.Unsettled, keyOf(termExponent)) {
		return nil, errors.New("the layout was not changed, as the survey does not determine both pl0_db and the exponent")
	}
	if c.survey.OffFloor*10 > c.Positions {
		return nil, errors.New("the layout was not changed, as over a tenth of the positions lie off its floor")
	}
	l := c.model.Layout().Clone()
	l.Propagation.PL0DB, l.Propagation.Exponent = roundTo(c.PL0DB, 100), roundTo(c.Exponent, 1000)
	l.Propagation.ShadowingMarginDB = max(l.Propagation.ShadowingMarginDB, c.neededMarginDB())
	for i, o := range l.Obstacles {
		if c.ObstacleLossDB != nil {
			l.Obstacles[i].LossDB = roundTo(share(o, c.own)**c.ObstacleLossDB, 100)
		}
		if c.ObstacleLossDBPerM != nil {
			l.Obstacles[i].LossDBPerM = roundTo(o.LossDBPerM/c.own[termPerMetre]**c.ObstacleLossDBPerM, 1000)
		}
	}
	return c.site.WithBand(c.survey.bandIn(c.site), l), nil
}
