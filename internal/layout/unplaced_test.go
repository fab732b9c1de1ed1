package layout

import (
	"slices"
	"strings"
	"testing"
)

const waiting = "[[unplaced_ap]]\nname = 'new'\nheight = 7\nbssid = ['02-00-00-00-00-0A', '0200.0000.000b']\n"

func TestAnUnplacedAPIsNoneOfTheFloorsUntilItIsPlaced(t *testing.T) {
	before := mustParse(t, hall+waiting)
	if len(before.APs) != 1 || len(before.FullPower()) != 1 || len(before.Unplaced) != 1 {
		t.Fatalf("got %+v and %+v", before.APs, before.Unplaced)
	}
	if warnings := before.Warnings(); len(warnings) != 1 || !strings.Contains(warnings[0].Message, "no position yet for 1 AP (new)") {
		t.Errorf("got %v", warnings)
	}
	if again := mustParse(t, string(Format(before))); !slices.Equal(again.Unplaced, before.Unplaced) {
		t.Errorf("written and read again: %+v", again.Unplaced)
	}

	edited := before.Clone()
	edited.APs = edited.AllAPs()
	edited.APs[1].X = 3
	edited.DropPlaced()
	data, err := Rewrite([]byte(hall+waiting), edited)
	if err != nil {
		t.Fatal(err)
	}
	after := mustParse(t, string(data))
	if ap := after.APs[1]; len(after.Unplaced) != 0 || ap.Height != 7 || ap.BSSID != "02:00:00:00:00:0a 02:00:00:00:00:0b" {
		t.Errorf("got\n%s", data)
	}
	if got := Compare(before, after).String(); got != `ap "new" placed` {
		t.Errorf("got %s", got)
	}
}

func TestAnUnplacedAPFollowsTheRulesOfTheOthers(t *testing.T) {
	name := mustParse(t, hall).APs[0].Name
	for text, want := range map[string]string{
		"name = '" + name + "'":       "duplicate name",
		"name = 'a'\nband = 5":        `the key "band" is missing`,
		"name = 'a'\nx = 1\ny = 2":    "change the header to [[ap]]",
		"name = 'a'\nchannel = 37":    "channel 37 is not in",
		"name = 'a'\nbssid = '02:00'": "must be a MAC address",
	} {
		if _, err := Parse("f", []byte(hall+"[[unplaced_ap]]\n"+text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestRadiosAreNamedAfterTheirDevice(t *testing.T) {
	for radio, want := range map[string]string{RadioName("a-1", Band2GHz): "a-1", "a-radio2": "a", "a-5": "a-5", "-5GHz": "-5GHz"} {
		if got := DeviceName(radio); got != want {
			t.Errorf("%s belongs to %s, want %s", radio, got, want)
		}
	}
}
