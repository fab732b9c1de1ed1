package wlan

import (
	"testing"
	"time"
)

func TestSilence(t *testing.T) {
	const restart = 10 * time.Second
	for _, test := range []struct {
		band                        string
		channel, widthMHz, listensS int
	}{
		{"2.4", 0, 0, 0}, {"2.4", 6, 40, 0}, {"", 11, 0, 0}, {"6", 0, 0, 0}, {"6", 121, 160, 0},
		{"5", 0, 0, 60}, {"", 0, 0, 60}, {"", 100, 0, 60},
		{"5", 48, 0, 0}, {"5", 48, 80, 0}, {"5", 36, 160, 60}, {"5", 52, 20, 60}, {"5", 144, 0, 60}, {"5", 149, 80, 0},
		{"5", 116, 0, 60}, {"5", 120, 0, 600}, {"5", 128, 20, 600}, {"5", 132, 0, 60},
		{"5", 116, 40, 600}, {"5", 112, 80, 60}, {"5", 100, 160, 600}, {"5", 132, 80, 60},
	} {
		r := Reading{Band: test.band, Channel: test.channel}
		if got, want := r.Silence(restart, test.widthMHz), restart+time.Duration(test.listensS)*time.Second; got != want {
			t.Errorf("%+v: silent for %s, want %s", test, got, want)
		}
		if got := r.Silence(0, test.widthMHz); got != 0 {
			t.Errorf("%+v: an instant change takes %s", test, got)
		}
	}
}
