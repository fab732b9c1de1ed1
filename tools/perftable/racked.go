package main

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"

	"tpcd/internal/layout"
	"tpcd/internal/testfloor"
)

// printRackedTable shows how much a plan depends on its seed, where that is most.
func printRackedTable(dir string, binaries []*binary, only *regexp.Regexp) error {
	const floors, seeds = 8, 8
	printHeader("Racked floors", []string{"Floor", "Best known", "Median and worst seed behind it, time", "The other binary"}[:2+len(binaries)]...)
	for floor := range uint64(floors) {
		name := fmt.Sprint("racked-", floor+1)
		if !only.MatchString(name) {
			continue
		}
		path, err := derive(dir, "warehouse-aisles", func(l *layout.Layout) {
			testfloor.Rack(l, floor)
			name += fmt.Sprintf(": %d APs, %g%%", len(l.APs), 100*l.Coverage.Target)
		})
		if err != nil {
			return err
		}
		bestDBm := binaries[0].plan(path, cores, "--effort=10").dBm()
		dBms, times := make([][]float64, len(binaries)), make([][]float64, len(binaries))
		for seed := 1; seed <= seeds; seed++ {
			for i, b := range binaries {
				o := b.plan(path, cores, "--seed="+strconv.Itoa(seed))
				if b.err != nil {
					return b.err
				}
				dBms[i], times[i], bestDBm = append(dBms[i], o.dBm()), append(times[i], o.seconds), min(bestDBm, o.dBm())
			}
		}
		cells := []string{name, dBm(&bestDBm) + " dBm"}
		for i := range binaries {
			cells = append(cells, fmt.Sprintf("%.2f and %.2f dB, %s", middle(dBms[i])-bestDBm, slices.Max(dBms[i])-bestDBm, seconds(middle(times[i]))))
		}
		printRow(cells...)
	}
	return nil
}
