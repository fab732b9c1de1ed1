package testfloor

import (
	"math"
	"testing"

	"tpcd/internal/radio"
)

func TestTheUnitDoesTheWholeJob(t *testing.T) {
	got, want := radio.DBm(plainInterferenceMW(Load(t, "hall-racks-90"))), LoadReference(t, "hall-racks-90.best").FullPowerInterferenceDBm
	if math.Abs(got-want) > 0.001 {
		t.Errorf("the plain loop gives %.4f dBm, want %.4f", got, want)
	}
}
