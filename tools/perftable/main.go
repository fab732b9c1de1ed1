// Command perftable prints the table of docs/performance.md. It runs the real
// binary on every reference layout, which takes some minutes of a quiet machine.
package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"

	"tpcd/internal/layout"
	"tpcd/internal/testfloor"
)

// floor is a reference layout, with the paper's Tables 4 and 5 for the floor that it resembles.
type floor struct{ name, published string }

func floors() []floor {
	return []floor{
		{"hall-empty", "-23.83 / -24.95 / -32.04; 64 s"},
		{"hall-rack", "-24.04 / -24.97 / -26.59; 73 s"},
		{name: "hall-racks-90"},
		{name: "assembly"},
		{"warehouse-empty", "-7.02 / -9.29 / -9.71; 102,841 s"},
		{"warehouse-racks", "-7.52 / -9.56 / -10.02; 167,504 s"},
		{name: "warehouse-racks-95"},
		{name: "warehouse-redundant"},
		{name: "warehouse-aisles"},
		{name: "campus"},
	}
}

func main() {
	if err := printTable(); err != nil {
		log.Fatal(err)
	}
}

func printTable() error {
	dir, err := os.MkdirTemp("", "perftable")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	b := bench{binary: filepath.Join(dir, "tpcd")}
	if output, err := exec.Command("go", "build", "-o", b.binary, "tpcd/cmd/tpcd").CombinedOutput(); err != nil {
		return fmt.Errorf("%w: %s", err, output)
	}
	unitFloor, err := layout.Load(testfloor.Path("layouts", "warehouse-racks.toml"))
	if err != nil {
		return err
	}
	b.unit = testfloor.Unit(unitFloor)

	fmt.Printf("One unit took %.2f s, with %s on %d cores.\n\n", b.unit.Seconds(), runtime.Version(), runtime.NumCPU())
	fmt.Println("| Layout | APs | Points | `full` | `rtpc` | `paper` | `gatpc` | Reference | Bound | `paper` takes | `gatpc` takes | " +
		"Two cores against one | Bound adds | Published: full / RTPC / GATPC; time |")
	fmt.Println("|---" + strings.Repeat("|--:", 12) + "|---|")
	for _, f := range floors() {
		cells := b.row(f)
		if b.err != nil {
			return b.err
		}
		fmt.Println("| " + strings.Join(cells, " | ") + " |")
	}
	return nil
}

// bench runs the binary, and keeps the first error.
type bench struct {
	binary string
	unit   time.Duration
	err    error
}

type outcome struct {
	Points          int               `json:"points"`
	APs             []json.RawMessage `json:"aps"`
	InterferenceDBm float64           `json:"interference_dbm"`
	LowerBoundDBm   float64           `json:"lower_bound_dbm"`
	seconds, mib    float64
}

func (b *bench) row(f floor) []string {
	full, rtpc := b.plan(f, 2, "--method=full"), b.median(f, 2, "rtpc", 3)
	paper, gatpc, oneCore := b.median(f, 2, "paper", 3), b.median(f, 2, "gatpc", 5), b.median(f, 1, "gatpc", 3)
	bound := b.plan(f, 2, "--bound")
	dBm := func(value float64) string { return fmt.Sprintf("%.2f", value) }
	reference := ""
	var best outcome
	if data, err := os.ReadFile(testfloor.Path("expected", f.name+".best.json")); err == nil {
		b.err = cmp.Or(b.err, json.Unmarshal(data, &best))
		reference = dBm(best.InterferenceDBm)
	}
	return []string{
		"`" + f.name + "`", strconv.Itoa(len(full.APs)), strconv.Itoa(full.Points),
		dBm(full.InterferenceDBm), dBm(rtpc.InterferenceDBm), dBm(paper.InterferenceDBm), "**" + dBm(gatpc.InterferenceDBm) + "**",
		reference, dBm(bound.LowerBoundDBm),
		fmt.Sprintf("%.2f s, %.0f MiB", paper.seconds, paper.mib),
		fmt.Sprintf("%.2f s (%.2f units), %.0f MiB", gatpc.seconds, gatpc.seconds/b.unit.Seconds(), gatpc.mib),
		fmt.Sprintf("%.1f×", oneCore.seconds/gatpc.seconds),
		fmt.Sprintf("%.1f s", max(bound.seconds-gatpc.seconds, 0)), f.published,
	}
}

// median takes the median of each figure over the seeds.
func (b *bench) median(f floor, cores int, method string, seeds int) outcome {
	var dBm, seconds, mib []float64
	for seed := 1; seed <= seeds; seed++ {
		o := b.plan(f, cores, "--method="+method, "--seed="+strconv.Itoa(seed))
		dBm, seconds, mib = append(dBm, o.InterferenceDBm), append(seconds, o.seconds), append(mib, o.mib)
	}
	middle := func(values []float64) float64 { return slices.Sorted(slices.Values(values))[seeds/2] }
	return outcome{InterferenceDBm: middle(dBm), seconds: middle(seconds), mib: middle(mib)}
}

func (b *bench) plan(f floor, cores int, flags ...string) (o outcome) {
	cmd := exec.Command(b.binary, append([]string{"plan", "--json", testfloor.Path("layouts", f.name+".toml")}, flags...)...)
	cmd.Env = append(os.Environ(), "GOMAXPROCS="+strconv.Itoa(cores))
	begun := time.Now()
	output, err := cmd.Output()
	o.seconds = time.Since(begun).Seconds()
	if err = errors.Join(err, json.Unmarshal(output, &o)); err != nil {
		b.err = cmp.Or(b.err, fmt.Errorf("%s: %w", cmd, err))
		return o
	}
	o.mib = float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) / 1024
	return o
}
