package config

import (
	"testing"
	"time"
)

func TestWindowsOpenByTheWallClock(t *testing.T) {
	const (
		night   = `{days = ["Sat"], start = "22:00", end = "04:00", time_zone = "Europe/Brussels"}`
		early   = `{days = ["sunday"], start = 02:15:00, end = "2:45", time_zone = "Europe/Brussels"}`
		mondays = `{days = ["mon"], start = "00:00", end = "24:00", time_zone = "UTC"}`
		daily   = `{start = "12:00", end = "13:00", time_zone = "Asia/Kolkata"}`
	)
	for name, c := range map[string]struct{ windows, now, next string }{
		"no windows":             {"", "2026-01-07T10:00:30Z", ""},
		"before":                 {night, "2026-01-10T21:59:59+01:00", "2026-01-10T22:00:00+01:00"},
		"at the start":           {night, "2026-01-10T22:00:00+01:00", ""},
		"past midnight":          {night, "2026-01-11T03:59:59+01:00", ""},
		"at the end":             {night, "2026-01-11T04:00:00+01:00", "2026-01-17T22:00:00+01:00"},
		"the night before":       {night, "2026-01-10T03:00:00+01:00", "2026-01-10T22:00:00+01:00"},
		"in summer":              {night, "2026-07-01T00:00:00Z", "2026-07-04T20:00:00Z"},
		"in a skipped hour":      {early, "2026-03-22T03:00:00+01:00", "2026-04-05T02:15:00+02:00"},
		"in a repeated hour":     {early, "2026-10-25T02:50:00+02:00", "2026-10-25T02:15:00+01:00"},
		"a whole day":            {mondays, "2026-01-12T23:59:59Z", ""},
		"the nearest of several": {night + "," + daily, "2026-01-07T08:00:00Z", "2026-01-08T06:30:00Z"},
	} {
		windows := mustParse(t, least+"maintenance_window = ["+c.windows+"]").Windows
		now, err := time.Parse(time.RFC3339, c.now)
		next := now
		if c.next != "" && err == nil {
			next, err = time.Parse(time.RFC3339, c.next)
		}
		if err != nil || windows.Open(now) != (c.next == "") || !windows.NextOpen(now).Equal(next) {
			t.Errorf("%s: open %v, next %v, want %v (%v)", name, windows.Open(now), windows.NextOpen(now), next, err)
		}
	}
}
