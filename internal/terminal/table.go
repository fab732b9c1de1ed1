package terminal

import (
	"io"
	"text/tabwriter"
)

// newTable lines up cells that end in a tab.
func newTable(w io.Writer) *tabwriter.Writer { return tabwriter.NewWriter(w, 0, 0, 2, ' ', 0) }
