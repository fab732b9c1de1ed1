package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"syscall"
	"time"
)

const cores = 2

// binary is a tpcd to measure. It keeps the first error.
type binary struct {
	path string
	err  error
}

// outcome is what a run of "tpcd plan" printed, and what it took.
type outcome struct {
	Points          int               `json:"points"`
	APs             []json.RawMessage `json:"aps"`
	InterferenceDBm *float64          `json:"interference_dbm"`
	LowerBoundDBm   *float64          `json:"lower_bound_dbm"`
	seconds, mib    float64
}

// dBm is the interference, and −Inf if there is none.
func (o outcome) dBm() float64 { return *cmp.Or(o.InterferenceDBm, new(math.Inf(-1))) }

func (o outcome) cost() string { return fmt.Sprintf("%s, %.0f MiB", seconds(o.seconds), o.mib) }

func (b *binary) command(cores int, args ...string) *exec.Cmd {
	cmd := exec.Command(b.path, args...)
	cmd.Env = append(os.Environ(), "GOMAXPROCS="+strconv.Itoa(cores))
	return cmd
}

func (b *binary) plan(path string, cores int, flags ...string) (o outcome) {
	cmd := b.command(cores, append([]string{"plan", "--json", path}, flags...)...)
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

// median plans with the seeds from 1 on, and takes the median of each figure.
func (b *binary) median(path, method string, seeds int) outcome {
	var last outcome
	var dBm, times, mib []float64
	for seed := 1; seed <= seeds; seed++ {
		last = b.plan(path, cores, "--method="+method, "--seed="+strconv.Itoa(seed))
		dBm, times, mib = append(dBm, last.dBm()), append(times, last.seconds), append(mib, last.mib)
	}
	last.InterferenceDBm, last.seconds, last.mib = new(middle(dBm)), middle(times), middle(mib)
	if math.IsInf(*last.InterferenceDBm, -1) {
		last.InterferenceDBm = nil
	}
	return last
}

func middle(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }
