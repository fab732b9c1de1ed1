// Package optimizer finds the feasible settings with the least interference,
// and proves how near the best they are. It does no I/O, and a seed gives the
// same plan on any number of cores.
//
// The search never looks at single links. A problem boils the radio tables down
// to demands, for coverage, and blocks, for interference; a cover and a
// reception keep count of them as levels change. docs/planning.md explains
// the methods.
package optimizer
