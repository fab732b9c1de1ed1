package config

import (
	"errors"
	"slices"
	"strings"
	"time"
	_ "time/tzdata" // A minimal container has no zone files.

	"tpcd/internal/file/tomlfile"
)

// Window is a stretch of wall-clock time, every week, in which changes that
// only lower interference may be made.
type Window struct {
	Days []time.Weekday // on which it starts; none means every day
	// Start and End count from midnight. An End before Start is on the next day.
	Start, End time.Duration
	Location   *time.Location
}

// Windows are all of a site's windows. A site without any is always open.
type Windows []Window

// Open reports whether t lies in a window.
func (ws Windows) Open(t time.Time) bool {
	return len(ws) == 0 || slices.ContainsFunc(ws, func(w Window) bool { return w.contains(t) })
}

// NextOpen returns the first moment from t on that lies in a window.
func (ws Windows) NextOpen(t time.Time) time.Time {
	// Walking the clock gets the hours right that daylight saving skips or
	// repeats. A window that is skipped altogether comes a week later.
	for limit := t.AddDate(0, 0, 15); !ws.Open(t) && t.Before(limit); {
		t = t.Truncate(time.Minute).Add(time.Minute)
	}
	return t
}

func (w Window) contains(t time.Time) bool {
	t = t.In(w.Location)
	clock := time.Duration(t.Hour())*time.Hour + time.Duration(t.Minute())*time.Minute
	startsOn := func(day time.Weekday) bool { return len(w.Days) == 0 || slices.Contains(w.Days, day) }
	if w.Start < w.End {
		return startsOn(t.Weekday()) && w.Start <= clock && clock < w.End
	}
	return startsOn(t.Weekday()) && w.Start <= clock || startsOn((t.Weekday()+6)%7) && clock < w.End
}

func (w *Window) fields() []field {
	return []field{
		{Key: "days", Value: (*weekdays)(&w.Days)},
		{Key: "start", Value: (*timeOfDay)(&w.Start), Required: true},
		{Key: "end", Value: (*timeOfDay)(&w.End), Required: true},
		{Key: "time_zone", Value: timeZone{&w.Location}, Required: true},
	}
}

func readWindow(table *tomlfile.Table) Window {
	var w Window
	table.Read(w.fields()...)
	if w.Start == 24*time.Hour {
		table.Errorf("start", `a window cannot start at "24:00"; write "00:00" and the next day`)
	}
	if w.Start == w.End && table.Valid("start", "end") {
		table.Errorf("end", `start and end are the same; for a whole day write "00:00" and "24:00"`)
	}
	return w
}

type weekdays []time.Weekday

// UnmarshalTOML takes English names of days, in full or as three letters.
func (days *weekdays) UnmarshalTOML(value any) error {
	list, _ := value.([]any)
	for _, item := range list {
		name, _ := item.(string)
		name = strings.TrimSpace(name)
		for day := range time.Weekday(7) {
			if strings.EqualFold(name, day.String()) || strings.EqualFold(name, day.String()[:3]) {
				*days = append(*days, day)
			}
		}
	}
	if len(list) == 0 || len(*days) < len(list) {
		return errors.New(`must be a list out of ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]; leave it out for every day`)
	}
	return nil
}

type timeOfDay time.Duration

// UnmarshalTOML takes "22:30", or TOML's own time of day.
func (d *timeOfDay) UnmarshalTOML(value any) error {
	text, _ := value.(string)
	if local, ok := value.(time.Time); ok && local.Year() == 0 {
		text = local.Format(time.TimeOnly)
	}
	if text = strings.TrimSpace(text); strings.Count(text, ":") == 2 {
		text = strings.TrimSuffix(text, ":00")
	}
	if text == "24:00" {
		*d = timeOfDay(24 * time.Hour)
		return nil
	}
	clock, err := time.Parse("15:04", text)
	if err != nil {
		return errors.New(`must be a time of day from "00:00" to "24:00"`)
	}
	*d = timeOfDay(time.Duration(clock.Hour())*time.Hour + time.Duration(clock.Minute())*time.Minute)
	return nil
}

type timeZone struct{ location **time.Location }

// UnmarshalText takes a name from the IANA database.
func (z timeZone) UnmarshalText(text []byte) error {
	name := strings.TrimSpace(string(text))
	location, err := time.LoadLocation(name)
	if err != nil || name == "" {
		return errors.New(`must be a time zone such as "Europe/Brussels" or "UTC"`)
	}
	*z.location = location
	return nil
}
