package optimizer

import (
	"math"
	"os"
	"strconv"
)

var pow = math.Pow

func tune(name string, def float64) float64 {
	if v, err := strconv.ParseFloat(os.Getenv(name), 64); err == nil {
		return v
	}
	return def
}

var T = struct{ b1, b2, eps, theta, ftemp, adapt, grafts, radius, stepdiv, poff, pdown, pup, sample, noise, fixed, doubt float64 }{
	tune("b1", .2), tune("b2", .02), tune("eps", 1e-3), tune("theta", 10), tune("ftemp", 1), tune("adapt", .05), tune("grafts", 1), tune("radius", 3), tune("stepdiv", 3), tune("poff", .2), tune("pdown", .35), tune("pup", .3), tune("sample", 32), tune("noise", 1), tune("fixed", 0.02), tune("doubt", .1),
}
