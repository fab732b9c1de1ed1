package terminal

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"tpcd/internal/design/survey"
	"tpcd/internal/report"
)

// WriteCalibration prints a fit for a person.
func WriteCalibration(out io.Writer, c *survey.Calibration) error {
	w := tabwriter.NewWriter(out, 0, 0, 3, ' ', 0)
	fmt.Fprintf(w, "%d readings at %d positions give %d links%s (APs: %d; readings of \"not heard\": %d).\n",
		c.Readings, c.Positions, c.Links, report.AtBand(c.Band), len(c.APs), c.NotHeard)
	fmt.Fprintf(w, "The APs' power is %v.\n\n", c.Power)
	fmt.Fprintln(w, "\tfitted\t95% interval\tin the layout")
	for _, value := range c.Values() {
		fitted, interval := "-", "-"
		if value.Fitted != nil {
			fitted = fmt.Sprintf("%.*f", value.Digits, *value.Fitted)
		}
		if bounds, ok := c.Intervals[value.Key]; ok {
			interval = fmt.Sprintf("%.*f to %.*f", value.Digits, bounds[0], value.Digits, bounds[1])
		}
		if slices.Contains(c.Unsettled, value.Key) {
			fitted = strings.TrimPrefix(fitted+" (not settled)", "- ")
		}
		fmt.Fprintf(w, "%s\t%s\t%s\t%g\n", value.Key, fitted, interval, value.InLayout)
	}

	fmt.Fprintf(w, "\nLayout as it is\t%s\n", errorText(c.Before))
	fmt.Fprintf(w, "Fitted\tRMSE %.2f dB, R² %.3f\n", c.RMSEDB, c.RSquared)
	if c.HeldOut != nil {
		fmt.Fprintf(w, "Held-out positions\tRMSE %.2f dB\n", c.HeldOut.RMSEDB)
	}
	if c.Test != nil {
		fmt.Fprintf(w, "Second survey\t%s\n", errorText(c.Test))
	}
	return w.Flush()
}

func errorText(e *survey.Error) string {
	switch {
	case e.BiasDB >= 0.05:
		return fmt.Sprintf("RMSE %.2f dB, predicts %.1f dB too much on average", e.RMSEDB, e.BiasDB)
	case e.BiasDB <= -0.05:
		return fmt.Sprintf("RMSE %.2f dB, predicts %.1f dB too little on average", e.RMSEDB, -e.BiasDB)
	}
	return fmt.Sprintf("RMSE %.2f dB, right on average", e.RMSEDB)
}

// WriteVerification prints the verdict and the worst points for a person.
func WriteVerification(out io.Writer, v *survey.Verification) error {
	const shown = 20
	w := tabwriter.NewWriter(out, 0, 0, 3, ' ', 0)
	verdict := "met"
	if !v.Passed {
		verdict = "missed"
	}
	fmt.Fprintf(w, "Measured\t%d of the floor's %d grid points%s\n", v.Points, v.FloorPoints, report.AtBand(v.Band))
	if v.Error != nil {
		fmt.Fprintf(w, "Power\t%v\n", v.Power)
	}
	fmt.Fprintf(w, "Covered\t%d (%s); the plan expects %s of them\n", v.Covered, report.Percent(v.CoverageRatio), report.Percent(v.PredictedRatio))
	fmt.Fprintf(w, "Target\t%s, %s\n", report.Percent(v.Target), verdict)
	if v.Error != nil {
		fmt.Fprintf(w, "Prediction\t%s, over %d links\n", errorText(v.Error), v.Links)
	}
	if len(v.Misses) > 0 {
		fmt.Fprintln(w, "\nNot covered, the worst first:\nx\ty\tmeasured\tpredicted\tthreshold\tAPs heard\tstrongest AP")
	}
	for _, p := range v.Misses[:min(len(v.Misses), shown)] {
		remark := ""
		if p.Critical {
			remark = fmt.Sprintf(" (critical zone %q)", p.Zone)
		}
		fmt.Fprintf(w, "%.2f\t%.2f\t%s\t%s\t%g dBm\t%d of %d\t%s%s\n",
			p.X, p.Y, signalText(p.MeasuredDBm), signalText(p.PredictedDBm), p.ThresholdDBm, p.Heard, p.Needed, p.AP, remark)
	}
	if more := len(v.Misses) - shown; more > 0 {
		fmt.Fprintf(w, "and %d more, which --json lists\n", more)
	}
	return w.Flush()
}

func signalText(dBm *float64) string {
	if dBm == nil {
		return "nothing"
	}
	return fmt.Sprintf("%.1f dBm", *dBm)
}
