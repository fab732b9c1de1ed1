// Package sheet reads CSV, TSV and xlsx files as people save them.
//
// Read finds the cells, FindHeader the row that names the columns, and a
// Column reads its cells as text or as numbers in one unit. Mistakes are
// collected on the way, so that Err reports all of them with their lines.
// docs/import.md lists what is understood and what is refused as ambiguous.
package sheet
