// Package chart draws tpcd's plots as PNG files, all in one style.
//
// Series differ in marker as well as in colour, and the colours are those of
// Okabe and Ito, so that colour-blind readers can tell them apart. The legend
// stands above the data and never hides it.
package chart
