package printout

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	_ "embed" // for the template and its style
	"encoding/base64"
	"fmt"
	"html/template"
	"image"
	"io"
	"math"
	"path/filepath"
	"strings"
	"time"

	"tpcd/internal/buildinfo"
	"tpcd/internal/layout"
	"tpcd/internal/radio"
	"tpcd/internal/report"
	"tpcd/internal/report/heatmap"
)

var (
	//go:embed report.html
	markup string
	//go:embed report.css
	style string

	document = template.Must(template.New("").Funcs(template.FuncMap{
		"percent": report.Percent, "interference": report.Interference, "number": number,
	}).Parse(markup))
)

// Policy is the content security policy that a report needs, and states itself.
func Policy() string {
	sum := sha256.Sum256([]byte(style))
	return fmt.Sprintf("default-src 'none'; img-src data:; style-src 'sha256-%s'; base-uri 'none'; form-action 'none'",
		base64.StdEncoding.EncodeToString(sum[:]))
}

// Report is a floor under some settings.
type Report struct {
	Tables   *radio.Tables
	Settings []layout.Setting
	Basis    string // where the settings are from, as a sentence
	Path     string // of the layout file
	Time     time.Time

	// The rest is optional.
	Silent     []bool // for each AP: it does not answer
	Background image.Image
}

// content is what the template shows.
type content struct {
	Title, Basis, File, Made, Version, Policy string
	Style                                     template.CSS

	Floors      []floor
	Warnings    []string
	APs         table
	Assumptions []table
}

// floor is the result on one band.
type floor struct {
	*report.Plan
	Band, Verdict, Saving string
	Good                  bool
	On                    int
	Maps                  []picture
}

type picture struct {
	Caption string
	Source  template.URL
}

// Write works out the figures and maps, and writes the document.
func (r Report) Write(ctx context.Context, w io.Writer) error {
	l := r.Tables.Layout()
	c := content{
		Title: cmp.Or(l.Name, filepath.Base(r.Path)), Basis: r.Basis, File: filepath.Base(r.Path),
		Made: r.Time.Format("2 January 2006, 15:04 MST"), Version: buildinfo.Version(), Policy: Policy(), Style: template.CSS(style),
		APs: r.apTable(), Assumptions: assumptions(l), Warnings: report.Disallowed(l, r.Settings),
	}
	for _, warning := range l.Warnings() {
		warning.File = ""
		c.Warnings = append(c.Warnings, warning.String())
	}
	for _, band := range r.Tables.Bands() {
		f, err := r.floor(ctx, band)
		if err != nil {
			return err
		}
		c.Floors = append(c.Floors, f)
	}
	return document.Execute(w, c)
}

func (r Report) floor(ctx context.Context, band radio.Band) (floor, error) {
	settings := radio.Pick(band, r.Settings)
	plan, err := report.New(ctx, band.Tables, settings)
	if err != nil {
		return floor{}, err
	}
	field, err := band.Tables.Field(ctx, settings)
	if err != nil {
		return floor{}, err
	}
	f := floor{Plan: plan, Saving: saving(plan.Figures)}
	f.Verdict, f.Good = verdict(plan.Figures)
	if band.Name != "" {
		f.Band = band.Name.Label()
	}
	for _, s := range settings {
		if s.On {
			f.On++
		}
	}
	for _, layer := range []struct {
		kind    heatmap.Kind
		caption string
	}{
		{heatmap.Signal, "The strongest signal at each spot"},
		{heatmap.Serving, "Which AP is the strongest"},
		{heatmap.Interference, "What each spot receives from all the other APs"},
	} {
		m := heatmap.New(band.Tables.Layout(), settings, field, layer.kind)
		m.Title, m.Subtitle = layer.caption, heatmap.Caption(plan.Figures)
		m.Silent, m.Background = radio.Pick(band, r.Silent), r.Background
		var file bytes.Buffer
		if err := cmp.Or(ctx.Err(), heatmap.WritePNG(&file, m)); err != nil {
			return floor{}, err
		}
		source := template.URL("data:image/png;base64," + base64.StdEncoding.EncodeToString(file.Bytes()))
		f.Maps = append(f.Maps, picture{layer.caption, source})
	}
	return f, nil
}

func verdict(f report.Figures) (text string, good bool) {
	var holed []string
	for _, zone := range f.Zones {
		if zone.Critical && zone.CoveredPoints < zone.Points {
			holed = append(holed, zone.Name)
		}
	}
	switch {
	case holed != nil:
		return "A critical zone has a hole: " + strings.Join(holed, ", "), false
	case !f.Feasible:
		return "The floor has holes", false
	case !f.TargetMet:
		return "Below the target, but covered as far as the APs can reach", false
	case f.ThinPoints > 0:
		return "Covered, but in places by fewer APs than the layout requires", false
	}
	return "The floor is covered", true
}

// saving rounds down, so that it never claims too much.
func saving(f report.Figures) string {
	if f.InterferenceRatio == nil {
		return "No interference to save"
	}
	switch saved := math.Floor(100*(1-*f.InterferenceRatio) + 1e-6); {
	case *f.InterferenceRatio > 1.005:
		return "More interference than at full power"
	case saved < 1:
		return "No interference saved"
	default:
		return fmt.Sprintf("%g%% less interference", saved)
	}
}
