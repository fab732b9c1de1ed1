package radio_test

import (
	"cmp"
	"testing"

	"tpcd/internal/testfloor"
)

// BenchmarkAntennas builds the tables of some floors, with each kind of antenna
// on all APs and without one.
func BenchmarkAntennas(b *testing.B) {
	for _, floor := range []string{"warehouse-racks", "warehouse-aisles", "campus"} {
		for _, antenna := range []string{"", "panel", "dipole", "ceiling", "sector"} {
			b.Run(floor+"/"+cmp.Or(antenna, "none"), func(b *testing.B) {
				l := testfloor.Load(b, floor)
				l.Antennas = testfloor.Antennas()
				for j := range l.APs {
					l.APs[j].Antenna, l.APs[j].AzimuthDeg, l.APs[j].DowntiltDeg = antenna, float64(87*j), 10
				}
				defer testfloor.ReportCPU(b)()
				for b.Loop() {
					testfloor.Tables(b, l)
				}
			})
		}
	}
}
