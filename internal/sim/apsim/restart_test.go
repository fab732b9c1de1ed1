package apsim

import (
	"fmt"
	"slices"
	"sync"
	"testing"
	"testing/synctest"
	"time"
)

// air returns a device without a server, which can live on a fake clock, and what its radios have done.
func air(options Options) (*AP, func() []string) {
	ap := newAP(options.withDefaults())
	var mu sync.Mutex
	var events []string
	began := time.Now()
	ap.OnSending(func(radio int, sending bool) {
		mu.Lock()
		defer mu.Unlock()
		events = append(events, fmt.Sprintf("%s: %d %t", time.Since(began), radio, sending))
	})
	return ap, func() []string {
		time.Sleep(time.Hour)
		mu.Lock()
		defer mu.Unlock()
		return events
	}
}

func TestAChangeSilencesEveryRadioOfTheDevice(t *testing.T) {
	for name, test := range map[string]struct {
		options Options
		channel int
		want    []string
	}{
		"instant":       {Options{}, 120, []string{"3s: 1 false"}},
		"no radar":      {Options{RestartTime: 5 * time.Second}, 149, []string{"0s: 1 false", "0s: 2 false", "8s: 2 true"}},
		"DFS":           {Options{RestartTime: 5 * time.Second}, 52, []string{"0s: 1 false", "0s: 2 false", "1m8s: 2 true"}},
		"weather radar": {Options{RestartTime: 5 * time.Second, RadarCheck: time.Second}, 124, []string{"0s: 1 false", "0s: 2 false", "18s: 2 true"}},
		"apart": {
			Options{RestartTime: time.Second}, 52, []string{"0s: 1 false", "0s: 2 false", "1s: 1 true", "3s: 1 false", "1m4s: 2 true"},
		},
	} {
		synctest.Test(t, func(t *testing.T) {
			test.options.Radios = []Radio{{On: true, Channel: 6}, {On: true, Channel: test.channel}}
			ap, events := air(test.options)
			ap.SetRadio(1, Radio{On: true, PowerDBm: 5, Channel: 6})
			time.Sleep(3 * time.Second)
			ap.SetRadio(1, Radio{})
			time.Sleep(time.Second)
			ap.SetRadio(1, Radio{}) // changes nothing
			if got := events(); !slices.Equal(got, test.want) || ap.Sending(1) || !ap.Sending(2) || ap.Counts().Restarts != 2 {
				t.Errorf("%s: got %q, want %q", name, got, test.want)
			}
		})
	}
}
