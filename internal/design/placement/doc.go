// Package placement adds as few APs to a layout as it can, so that every point
// hears enough of them at full power: the over-dimensioning of section 2.2 of
// Gong et al.
//
// It is a set multicover. Each candidate, a place where an AP could hang, has a
// footprint of the points that would hear it. A greedy choice of candidates comes
// first. A local search then takes one AP away and moves the others until the
// floor is covered again, with rising weights on the points that stay short.
// Last, each AP moves towards the middle of the points that depend on it.
// Effort is counted in work, so a seed gives one answer on any number of cores.
package placement
