// Package heatmap turns what a floor receives into coloured layers, and draws
// them to scale as pictures like the paper's Figures 2 and 4 to 7.
//
// It also owns every colour of a map. The page fetches its palette and scales
// from here, so that page and picture cannot drift apart.
package heatmap
