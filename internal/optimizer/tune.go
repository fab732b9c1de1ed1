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

var T = struct{ stepdiv, pon, poff, pdown, pup, sample, noise, fixed, doubt float64 }{
	tune("stepdiv", 3), tune("pon", 1), tune("poff", .2), tune("pdown", .35), tune("pup", .3), tune("sample", 32), tune("noise", 1), tune("fixed", 0.02), tune("doubt", .1),
}
