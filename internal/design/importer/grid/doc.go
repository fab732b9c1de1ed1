// Package grid reads a table in which each cell is a square of the floor.
package grid
