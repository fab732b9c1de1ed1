package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"regexp"
	"strconv"

	"tpcd/internal/testfloor"
)

func referencePath(name string) string { return testfloor.Path("layouts", name+".toml") }

func printReferenceTables(b *binary, only *regexp.Regexp) error {
	printHeader("Interference in dBm", "Layout", "`full`", "`rtpc`", "`paper`", "`gatpc`", "Reference", "Bound")
	var costs [][]string
	for _, name := range []string{
		"hall-empty", "hall-rack", "hall-racks-90", "assembly", "warehouse-empty", "warehouse-racks",
		"warehouse-racks-95", "warehouse-redundant", "warehouse-aisles", "campus",
	} {
		if !only.MatchString(name) {
			continue
		}
		path, baselineSeeds, seeds := referencePath(name), 3, 5
		if name == "campus" {
			baselineSeeds, seeds = 1, 3
		}
		full, rtpc, paper := b.median(path, "full", 1), b.median(path, "rtpc", baselineSeeds), b.median(path, "paper", baselineSeeds)
		gatpc, oneCore, bound := b.median(path, "gatpc", seeds), b.plan(path, 1), b.plan(path, cores, "--bound")
		reference := ""
		if data, err := os.ReadFile(testfloor.Path("expected", name+".best.json")); err == nil {
			var best outcome
			b.err = cmp.Or(b.err, json.Unmarshal(data, &best))
			reference = dBm(best.InterferenceDBm)
		}
		if b.err != nil {
			return b.err
		}
		printRow("`"+name+"`", dBm(full.InterferenceDBm), dBm(rtpc.InterferenceDBm), dBm(paper.InterferenceDBm),
			"**"+dBm(gatpc.InterferenceDBm)+"**", reference, dBm(bound.LowerBoundDBm))
		costs = append(costs, []string{
			"`" + name + "`", strconv.Itoa(len(full.APs)), strconv.Itoa(full.Points), paper.cost(), gatpc.cost(),
			seconds(oneCore.seconds), fmt.Sprintf("%.1f s", max(bound.seconds-gatpc.seconds, 0)),
		})
	}
	printHeader("Time and memory", "Layout", "APs", "Points", "`paper`", "`gatpc`", "On one core", "The bound adds")
	for _, row := range costs {
		printRow(row...)
	}
	return nil
}
