package layout

import (
	"errors"
	"fmt"

	"tpcd/internal/file/tomlfile"
)

// This file is the one list of a layout's keys. Reading, writing and comparing
// all go by it.

// The limits of a layout.
const (
	MaxBytes     = tomlfile.MaxBytes
	MaxPoints    = 10_000_000
	MaxAPs       = 5_000
	MaxAntennas  = 5_000
	MaxObstacles = 50_000
	MaxZones     = 10_000
	MaxCorners   = 5_000
)

const (
	// maxCoordinate leaves room for a national grid, where a float64 still
	// resolves geometry.Tolerance.
	maxCoordinate = 1e8
	// maxLength lets a hall in millimetres through, to get a warning that says so.
	maxLength = 1e6
)

type field = tomlfile.Field

func number(key string, value *float64, check func(float64) error) field {
	return field{Key: key, Value: value, Check: check, Required: true}
}

func optional(f field) field {
	f.Required = false
	return f
}

func coordinate(v float64) error { return tomlfile.Between(-maxCoordinate, maxCoordinate, "m")(v) }
func length(v float64) error     { return tomlfile.Between(0, maxLength, "m")(v) }
func loss(v float64) error       { return tomlfile.Between(0, 10_000, "dB")(v) }
func margin(v float64) error     { return tomlfile.Between(0, 200, "dB")(v) }
func gain(v float64) error       { return tomlfile.Between(-100, 100, "dB")(v) }
func angle(v float64) error      { return tomlfile.Between(-3600, 3600, "degrees")(v) }
func redundancy(v float64) error { return tomlfile.Between(1, 100, "APs")(v) }

// CheckPower says why a transmit power in dBm is impossible, or returns nil.
func CheckPower(dBm float64) error { return tomlfile.Between(-60, 40, "dBm")(dBm) }

func size(v float64) error {
	if v == 0 {
		return errors.New("must be more than 0")
	}
	return length(v)
}

func powerStep(v float64) error {
	if v == 0 {
		return errors.New("must be more than 0")
	}
	return tomlfile.Between(0, 100, "dB")(v)
}

func beamwidth(v float64) error {
	if v <= 0 || v > 360 {
		return errors.New("must be more than 0 and at most 360 degrees")
	}
	return nil
}

func channelNumber(v float64) error {
	if v < 1 || v > 233 {
		return errors.New("must be a channel number such as 6 or 36, not a frequency; leave the key out if it is not known")
	}
	return nil
}

func threshold(v float64) error {
	err := tomlfile.Between(-110, -20, "dBm")(v)
	if err != nil && 20 <= v && v <= 110 {
		return fmt.Errorf("%w (did you mean %g?)", err, -v)
	}
	return err
}

func target(v float64) error {
	switch {
	case 1 < v && v <= 100:
		return fmt.Errorf("must be a share above 0 and at most 1; for %g%% write %.10g", v, v/100)
	case v <= 0 || v > 1:
		return errors.New("must be a share above 0 and at most 1, such as 0.95")
	}
	return nil
}

func nameField(name *string) field { return field{Key: "name", Value: name, Clean: tomlfile.Name} }

func sourceField(source *string) field {
	return field{Key: "source", Value: source, Clean: tomlfile.Name}
}

// section is one of the tables that a layout has exactly once.
type section struct {
	key    string
	fields []field
}

func (l *Layout) sections() []section {
	return []section{
		{"area", []field{
			optional(number("x", &l.Area.X, coordinate)),
			optional(number("y", &l.Area.Y, coordinate)),
			number("width", &l.Area.Width, size),
			number("depth", &l.Area.Depth, size),
			number("grid", &l.Area.Grid, size),
		}},
		{"propagation", byBand(&l.ByBand.Propagation,
			number("pl0_db", &l.Propagation.PL0DB, margin),
			number("exponent", &l.Propagation.Exponent, tomlfile.Between(1, 8, "")),
			number("shadowing_margin_db", &l.Propagation.ShadowingMarginDB, margin),
			number("fading_margin_db", &l.Propagation.FadingMarginDB, margin),
			number("interference_margin_db", &l.Propagation.InterferenceMarginDB, margin),
		)},
		{"client", append([]field{number("height", &l.Client.Height, length)}, byBand(&l.ByBand.Client,
			number("gain_db", &l.Client.GainDB, gain),
			number("threshold_dbm", &l.Client.ThresholdDBm, threshold),
			field{Key: "power_dbm", Value: &l.Client.PowerDBm, Given: &l.Client.HasPower, Check: CheckPower},
		)...)},
		{"coverage", byBand(&l.ByBand.Coverage,
			number("target", &l.Coverage.Target, target),
			field{Key: "redundancy", Value: &l.Coverage.Redundancy, Check: redundancy, Required: true},
			optional(number("max_distance_m", &l.Coverage.MaxDistanceM, size)),
		)},
		{"ap_defaults", byBand(&l.ByBand.APDefaults, l.APDefaults.radioFields()...)},
	}
}

func (r *Radio) radioFields() []field {
	return []field{
		number("height", &r.Height, length),
		number("gain_db", &r.GainDB, gain),
		optional(number("attenuation_db", &r.AttenuationDB, margin)),
		number("min_power_dbm", &r.MinPowerDBm, CheckPower),
		number("max_power_dbm", &r.MaxPowerDBm, CheckPower),
		number("power_step_db", &r.PowerStepDB, powerStep),
		{Key: "state", Value: (*string)(&r.State), Clean: tomlfile.OneOf(string(StateAuto), string(StateOn), string(StateOff))},
		{Key: "antenna", Value: &r.Antenna, Clean: tomlfile.Name},
		optional(number("azimuth_deg", &r.AzimuthDeg, angle)),
		optional(number("downtilt_deg", &r.DowntiltDeg, tomlfile.Between(-180, 180, "degrees"))),
		{Key: "channel_width_mhz", Value: &r.ChannelWidthMHz, Check: channelWidth},
	}
}

func (ap *AP) fields() []field {
	fields := []field{
		{Key: "name", Value: &ap.Name, Clean: tomlfile.NonEmptyName, Required: true},
		{Key: "band", Value: &ap.Band},
		number("x", &ap.X, coordinate),
		number("y", &ap.Y, coordinate),
	}
	for _, f := range ap.radioFields() {
		fields = append(fields, optional(f))
	}
	return append(fields, field{Key: "channel", Value: &ap.Channel, Check: channelNumber}, field{Key: "bssid", Value: &ap.BSSID}, sourceField(&ap.Source))
}

func (a *Antenna) fields() []field { return a.fieldsOfForm(a.HasCuts()) }

func (a *Antenna) fieldsOfForm(hasCuts bool) []field {
	return []field{
		{Key: "name", Value: &a.Name, Clean: tomlfile.NonEmptyName, Required: true},
		{Key: "horizontal_beamwidth_deg", Value: &a.HorizontalBeamwidthDeg, Check: beamwidth, Required: !hasCuts},
		{Key: "vertical_beamwidth_deg", Value: &a.VerticalBeamwidthDeg, Check: beamwidth, Required: !hasCuts},
		{Key: "front_to_back_db", Value: &a.FrontToBackDB, Check: margin, Required: !hasCuts && a.FrontToBackDB != DefaultFrontToBackDB},
		{Key: "horizontal_loss_db", Value: &a.HorizontalLossDB, Required: hasCuts},
		{Key: "vertical_loss_db", Value: &a.VerticalLossDB, Required: hasCuts},
		sourceField(&a.Source),
	}
}

// shapeFields requires a rectangle's keys unless the shape is a polygon.
func (s *Shape) shapeFields(name *string) []field {
	rectangle := s.Polygon == nil
	return []field{
		nameField(name),
		{Key: "x", Value: &s.X, Check: coordinate, Required: rectangle},
		{Key: "y", Value: &s.Y, Check: coordinate, Required: rectangle},
		{Key: "width", Value: &s.Width, Check: length, Required: rectangle},
		{Key: "depth", Value: &s.Depth, Check: length, Required: rectangle},
		{Key: "rotation_deg", Value: &s.RotationDeg, Check: angle},
		{Key: "polygon", Value: (*corners)(&s.Polygon), Required: !rectangle},
	}
}

func (o *Obstacle) fields() []field {
	losses := variants{&o.ByBand}
	return append(o.shapeFields(&o.Name),
		optional(number("base", &o.Base, length)),
		number("height", &o.Height, length),
		field{Key: "loss_db", Value: &o.LossDB, Check: loss, Variants: losses, Required: o.LossDBPerM == 0},
		field{Key: "loss_db_per_m", Value: &o.LossDBPerM, Check: loss, Variants: losses},
		field{Key: "walkable", Value: &o.Walkable},
		sourceField(&o.Source),
	)
}

func (z *Zone) fields() []field {
	rules := variants{&z.ByBand}
	return append(z.shapeFields(&z.Name),
		field{Key: "ignore", Value: &z.Ignore},
		field{Key: "critical", Value: &z.Critical, Variants: rules},
		field{Key: "threshold_dbm", Value: &z.ThresholdDBm, Check: threshold, Variants: rules},
		field{Key: "redundancy", Value: &z.Redundancy, Check: redundancy, Variants: rules},
		field{Key: "max_distance_m", Value: &z.MaxDistanceM, Check: size, Variants: rules},
		sourceField(&z.Source),
	)
}
