// Package radio predicts what a floor receives: Equations 3 to 12 of Gong et
// al., as docs/model.md settles them.
//
// A Model answers for one link at a time, at any position. Tables hold the
// links of the whole grid, computed once, and score settings against them. A
// cell is the index of a grid point, row·columns + column, dropped or not.
//
// Each band is a floor of its own. Tables stack the cells of all bands, so what
// only counts cells need not know of bands, and Tables.Bands hands out each one.
//
// A gain without a unit is linear: the mW received for each mW sent.
package radio
