package layout

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"tpcd/internal/file/tomlfile"
)

// Band is a frequency band, named by its GHz. It is "" in a layout without bands.
type Band string

// The bands of Wi-Fi.
const (
	Band2GHz Band = "2.4"
	Band5GHz Band = "5"
	Band6GHz Band = "6"
)

var bandNames = []string{string(Band2GHz), string(Band5GHz), string(Band6GHz)}

// ParseBand reads a band as people write it: "5", "2.4 GHz" or "2,4".
func ParseBand(text string) (Band, error) {
	name := strings.TrimSuffix(strings.ToLower(strings.TrimSpace(text)), "ghz")
	name = strings.TrimSuffix(strings.Replace(strings.TrimSpace(name), ",", ".", 1), ".0")
	if !slices.Contains(bandNames, name) {
		return "", errors.New(`must be "2.4", "5" or "6"`)
	}
	return Band(name), nil
}

// Label returns the band as a sentence names it: "2.4 GHz".
func (b Band) Label() string { return string(b) + " GHz" }

// UnmarshalTOML takes a band with or without quotes.
func (b *Band) UnmarshalTOML(value any) (err error) {
	*b, err = ParseBand(fmt.Sprint(value))
	return err
}

// MarshalTOML writes the band in quotes.
func (b *Band) MarshalTOML() ([]byte, error) { return fmt.Appendf(nil, "%q", string(*b)), nil }

// ByBand holds, by their key, the values of a section or an item that the file
// gives as a table by band. The plain field of such a key means nothing: read it
// from Layout.OnBand. Clones share a ByBand, so replace it and do not change it.
type ByBand map[string]map[Band]float64

// SectionsByBand has a ByBand for each section that can have one.
type SectionsByBand struct{ Propagation, Client, Coverage, APDefaults ByBand }

// With returns a copy in which a key has these values, or a plain one if there are none.
func (b ByBand) With(key string, values map[Band]float64) ByBand {
	with := ByBand{}
	maps.Copy(with, b)
	if with[key] = values; len(values) == 0 {
		delete(with, key)
	}
	if len(with) == 0 {
		return nil
	}
	return with
}

// variants lets tomlfile read and write a ByBand.
type variants struct{ *ByBand }

func (variants) Names() []string { return bandNames }

func (v variants) Get(key, name string) (float64, bool) {
	number, ok := (*v.ByBand)[key][Band(name)]
	return number, ok
}

func (v variants) Set(key, name string, number float64) {
	values := map[Band]float64{}
	maps.Copy(values, (*v.ByBand)[key])
	values[Band(name)] = number
	*v.ByBand = v.With(key, values)
}

// byBand lets those of the fields that hold a number or a bool be tables by band.
func byBand(values *ByBand, fields ...field) []field {
	for i, f := range fields {
		if _, text := f.Value.(*string); !text {
			fields[i].Variants = variants{values}
		}
	}
	return fields
}

// tableOf returns a field's table by band, or nil if its value is plain.
func tableOf(f field) map[Band]float64 {
	if v, ok := f.Variants.(variants); ok {
		return (*v.ByBand)[f.Key]
	}
	return nil
}

// settle gives the fields that are tables by band their plain value for one band.
func settle(fields []field, band Band) {
	for _, f := range fields {
		if table := tableOf(f); len(table) > 0 {
			number, given := table[band]
			f.SetNumber(number, given)
		}
	}
}

// Bands returns the bands of the APs in rising order, and nil for a layout
// without bands. While there are no APs, they are the bands that the sections
// have all values for.
func (l *Layout) Bands() []Band {
	var bands []Band
	for _, name := range bandNames {
		band := Band(name)
		if slices.ContainsFunc(l.APs, func(ap AP) bool { return ap.Band == band }) || len(l.APs) == 0 && l.describes(band) {
			bands = append(bands, band)
		}
	}
	return bands
}

func (l *Layout) describes(band Band) (named bool) {
	for _, s := range l.sections() {
		for _, f := range s.fields {
			_, given := tableOf(f)[band]
			if !given && f.Required && len(tableOf(f)) > 0 {
				return false
			}
			named = named || given
		}
	}
	return named
}

// Plain reports whether l is one floor as it stands: it has at most one band,
// and no table by band.
func (l *Layout) Plain() bool {
	s := l.ByBand
	return len(s.Propagation)+len(s.Client)+len(s.Coverage)+len(s.APDefaults) == 0 && len(l.Bands()) <= 1 &&
		!slices.ContainsFunc(l.Obstacles, func(o Obstacle) bool { return len(o.ByBand) > 0 }) &&
		!slices.ContainsFunc(l.Zones, func(z Zone) bool { return len(z.ByBand) > 0 })
}

// OnBand returns the floor of one band as a plain layout: its APs in their
// order, and all obstacles and zones with their values for it. The band "" of a
// layout without bands gives a clone.
func (l *Layout) OnBand(band Band) *Layout {
	floor := l.Clone()
	floor.APs = slices.DeleteFunc(floor.APs, func(ap AP) bool { return ap.Band != band })
	floor.Unplaced = slices.DeleteFunc(floor.Unplaced, func(ap AP) bool { return ap.Band != band })
	for _, s := range floor.sections() {
		settle(s.fields, band)
	}
	floor.ByBand = SectionsByBand{}
	for i := range floor.Obstacles {
		if o := &floor.Obstacles[i]; o.ByBand != nil {
			settle(o.fields(), band)
			o.ByBand = nil
		}
	}
	for i := range floor.Zones {
		if z := &floor.Zones[i]; z.ByBand != nil {
			settle(z.fields(), band)
			z.ByBand = nil
		}
	}
	return floor
}

// DefaultsOn returns what an AP of a band takes from [ap_defaults].
func (l *Layout) DefaultsOn(band Band) Radio {
	defaults := l.APDefaults
	settle(byBand(&l.ByBand.APDefaults, defaults.radioFields()...), band)
	return defaults
}

// WithBand is the reverse of OnBand. It returns l with the APs of floor in
// place of the band's, and with floor's values for all keys that can differ by
// band. The other bands keep theirs. floor must have l's obstacles and zones, in
// the same order.
func (l *Layout) WithBand(band Band, floor *Layout) *Layout {
	merged := l.Clone()
	others := slices.DeleteFunc(l.Bands(), func(other Band) bool { return other == band })
	for i, s := range merged.sections() {
		adopt(s.fields, floor.sections()[i].fields, band, others)
	}
	for i := range merged.Obstacles {
		adopt(merged.Obstacles[i].fields(), floor.Obstacles[i].fields(), band, others)
	}
	for i := range merged.Zones {
		adopt(merged.Zones[i].fields(), floor.Zones[i].fields(), band, others)
	}
	merged.APs = nil
	rest := floor.APs
	for _, ap := range l.APs {
		if ap.Band != band {
			merged.APs = append(merged.APs, ap)
		} else if len(rest) > 0 {
			merged.APs, rest = append(merged.APs, rest[0]), rest[1:]
		}
	}
	merged.APs = append(merged.APs, rest...)
	return merged
}

// adopt makes the fields mean on one band what those of from mean.
func adopt(fields, from []field, band Band, others []Band) {
	for i, f := range fields {
		v, varies := f.Variants.(variants)
		if !varies {
			continue
		}
		number, given := from[i].Number()
		table := maps.Clone(tableOf(f))
		if len(table) == 0 {
			plain, had := f.Number()
			if len(others) == 0 || plain == number && had == given {
				f.SetNumber(number, given)
				continue
			}
			table = map[Band]float64{}
			for _, other := range others {
				if had {
					table[other] = plain
				}
			}
		}
		if _, listed := table[band]; !given {
			delete(table, band)
		} else if listed || number != 0 || f.Required || f.Given != nil {
			table[band] = number
		}
		f.SetNumber(0, false)
		*v.ByBand = v.With(f.Key, table)
	}
}

// CheckBand says what the layout lacks for an AP of a band, or returns nil.
func (l *Layout) CheckBand(band Band) error {
	trial := l.Clone()
	trial.APs, trial.Unplaced = []AP{{Name: "new", Band: band, Radio: l.DefaultsOn(band)}}, nil
	_, err := Parse("", Format(trial))
	if listed, ok := errors.AsType[*tomlfile.Error](err); ok {
		return errors.New(listed.Mistakes[0].String())
	}
	return err
}
