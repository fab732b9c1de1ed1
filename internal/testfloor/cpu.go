package testfloor

import (
	"syscall"
	"testing"
	"time"
)

// ReportCPU returns a function that reports the CPU time of each iteration since
// the call. On a busy machine that is steadier than the time on the clock.
func ReportCPU(b *testing.B) func() {
	used := func() time.Duration {
		var usage syscall.Rusage
		if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
			b.Fatal(err)
		}
		return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
	}
	begun := used()
	return func() { b.ReportMetric((used()-begun).Seconds()*1000/float64(b.N), "cpu-ms/op") }
}
