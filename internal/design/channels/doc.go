// Package channels gives each AP a channel from a list, so that a plan's powers
// cause the least co-channel interference.
//
// The powers fix which AP serves each point. That boils the floor down to one
// number for each pair of APs, and the rest is weighted graph colouring, done by
// population annealing. Effort is counted in work, so a seed gives one answer on
// any number of cores.
package channels
