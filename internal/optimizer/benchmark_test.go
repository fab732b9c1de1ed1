package optimizer

import (
	"math/rand/v2"
	"slices"
	"testing"

	"tpcd/internal/config"
	"tpcd/internal/layout"
	"tpcd/internal/radio"
	"tpcd/internal/testfloor"
)

// BenchmarkColdPlan goes from the file to the exact score, with seed after seed.
// It fails if the median plan misses its target.
func BenchmarkColdPlan(b *testing.B) {
	for _, floor := range []struct {
		name     string
		targetDB float64
	}{
		{"warehouse-empty", 0.05}, {"warehouse-racks", 0.05}, {"warehouse-redundant", 0.05},
		{"warehouse-racks-95", 0.2}, {"warehouse-aisles", 0.05}, {"campus", 0.1},
	} {
		b.Run(floor.name, func(b *testing.B) {
			bestDBm := testfloor.LoadReference(b, floor.name+".best").InterferenceDBm
			var gapsDB []float64
			defer testfloor.ReportCPU(b)()
			for b.Loop() {
				tables := referenceTables(b, floor.name)
				settings := mustSearch(b, tables, Options{Seed: uint64(len(gapsDB) + 1)}).Settings
				gapsDB = append(gapsDB, interferenceDBm(b, tables, settings)-bestDBm)
			}
			slices.Sort(gapsDB)
			medianDB := gapsDB[len(gapsDB)/2]
			if medianDB > floor.targetDB {
				b.Errorf("%.3f dB above the best known plan; the target is %g", medianDB, floor.targetDB)
			}
			b.ReportMetric(medianDB, "dB-above-best")
		})
	}
}

func BenchmarkPaper(b *testing.B) {
	b.ReportAllocs()
	for b.Loop() {
		tables := referenceTables(b, "warehouse-racks")
		b.ReportMetric(interferenceDBm(b, tables, mustSearch(b, tables, Options{Method: Paper, Seed: 1}).Settings), "dBm")
	}
}

// BenchmarkReplan is what the daemon does after one rack moves.
func BenchmarkReplan(b *testing.B) {
	tables, rng := referenceTables(b, "warehouse-racks"), rand.New(rand.NewPCG(1, 1))
	result := mustSearch(b, tables, Options{})
	var changes []int
	reportCPU := testfloor.ReportCPU(b)
	for b.Loop() {
		before := tables.Layout()
		tables = moveRack(b, rng, tables)
		from := result.Settings
		result = mustSearch(b, tables, Options{From: from, Warm: result.Best, WarmLayout: before, MarginDB: config.DefaultMarginDB})
		interferenceMW(b, tables, result.Settings)
		changes = append(changes, layout.CountChanges(from, result.Settings))
	}
	reportCPU()
	slices.Sort(changes)
	b.ReportMetric(float64(changes[len(changes)/2]), "median-changes")
	b.ReportMetric(float64(changes[len(changes)-1]), "most-changes")
	cold := mustSearch(b, tables, Options{})
	b.ReportMetric(interferenceDBm(b, tables, result.Settings)-interferenceDBm(b, tables, cold.Best), "dB-above-cold")
}

func BenchmarkBound(b *testing.B) {
	for _, name := range []string{"warehouse-empty", "warehouse-racks", "warehouse-racks-95"} {
		b.Run(name, func(b *testing.B) {
			tables := referenceTables(b, name)
			settings := mustSearch(b, tables, Options{}).Settings
			var boundMW float64
			for b.Loop() {
				var err error
				if boundMW, err = (Result{Best: settings, network: newNetwork(tables)}).LowerBoundMW(b.Context(), nil); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(interferenceDBm(b, tables, settings)-radio.DBm(boundMW), "dB-gap")
		})
	}
}
