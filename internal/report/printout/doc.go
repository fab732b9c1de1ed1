// Package printout writes the report that a site prints or files: one HTML
// document with the maps, the figures, the APs and the assumptions. It holds no
// script and loads nothing, so it reads the same in ten years.
package printout
