// Package columns reads what lists of APs, of obstacles and of mounting points
// share with surveys: the floor that a row is on, whether it is deleted, its
// band and channel, and which way the axes run.
package columns
