package terminal

import (
	"fmt"
	"io"
	"strings"

	"tpcd/internal/design/study"
)

// WriteStudy prints what a study found for a person.
func WriteStudy(w io.Writer, r *study.Result) error {
	table := newTable(w)
	if r.Layout != "" {
		fmt.Fprintf(table, "%s\n\n", r.Layout)
	}
	fmt.Fprint(table, r.Rows[0].Line("\t", func(c study.Cell) string { return strings.ToUpper(c.Heading) }))
	for _, row := range r.Rows {
		fmt.Fprint(table, row.Line("\t", func(c study.Cell) string { return c.Shown }))
	}
	fmt.Fprintf(table, "\n%s\n", strings.Join(r.Notes, "\n"))
	return table.Flush()
}
