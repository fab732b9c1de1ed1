package steps

import (
	"testing"
	"time"

	"tpcd/internal/optimizer"
	"tpcd/internal/testfloor"
)

// BenchmarkFind goes from full power to the plan, and compares its time with that of the cold plan.
func BenchmarkFind(b *testing.B) {
	for _, name := range []string{"warehouse-racks", "campus"} {
		b.Run(name, func(b *testing.B) {
			l, began := testfloor.Load(b, name), time.Now()
			tables := testfloor.Tables(b, l)
			result, err := optimizer.Search(b.Context(), tables, optimizer.Options{Seed: 1})
			if err != nil {
				b.Fatal(err)
			}
			coldPlan := time.Since(began)
			radios := radiosOf(l, l.FullPower(), result.Settings)
			var steps []Step
			for b.Loop() {
				steps = mustFind(b, tables, radios)
			}
			b.ReportMetric(b.Elapsed().Seconds()/float64(b.N)/coldPlan.Seconds(), "cold-plans")
			b.ReportMetric(float64(len(steps)), "steps")
			b.ReportMetric(float64(countWrites(steps)), "writes")
			b.ReportMetric(float64(dark(steps)), "dark-points")
		})
	}
}

func BenchmarkRackMoves(b *testing.B) {
	for _, name := range []string{"demo", "warehouse-racks", "warehouse-redundant", "warehouse-aisles"} {
		b.Run(name, func(b *testing.B) {
			l := demoHall(b)
			if name != "demo" {
				l = testfloor.Load(b, name)
			}
			for b.Loop() {
				inSteps, singly := rackMoves(b, l, 20)
				b.ReportMetric(float64(inSteps), "dark-points")
				b.ReportMetric(float64(singly), "one-at-a-time")
			}
		})
	}
}
