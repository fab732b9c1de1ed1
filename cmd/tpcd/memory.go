package main

import (
	"math"
	"os"
	"runtime/debug"

	"github.com/KimMachineGun/automemlimit/memlimit"
)

// limitMemory tells the runtime how much the machine, the container or the service
// allows, unless GOMEMLIMIT does. A layout that needs more is then refused.
func limitMemory() {
	if os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	for _, provider := range []memlimit.Provider{memlimit.FromSystem, memlimit.FromCgroup} {
		if bytes, err := provider(); err == nil {
			debug.SetMemoryLimit(min(int64(min(bytes, math.MaxInt64)/10*9), debug.SetMemoryLimit(-1)))
		}
	}
}
