// Package steps finds the order of a change on devices whose radios all go
// silent for a while after each write. It does no I/O, and a seed gives one answer.
//
// The kept points hear an AP both before and after the change. One is dark
// while it hears none. Find seeks, in this order: no dark point in a critical
// zone, the fewest dark points, the fewest writes, the fewest steps.
//
// A change closes its holes first (holes.go). It then rises to a peak, where
// each radio sends the more of its old and new setting, or is a bridge at full
// power. From there it falls to the target. Falling is rising from the target,
// played backwards, so one search serves both sides (order.go, anneal.go). What does not
// cover for each other shares a step (pack.go).
package steps
