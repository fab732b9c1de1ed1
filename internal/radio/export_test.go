package radio

// Lit reports whether the tables count the link from an AP to a cell.
func (t *Tables) Lit(ap, cell int) bool {
	return t.reaches[ap].lit[cell/t.grid.Columns/tierRows].has(cell % t.grid.Columns)
}

// LeftOut returns the bound on the gains that they do not count.
func (t *Tables) LeftOut(ap int) float64 { return t.reaches[ap].leftOut }

// Original returns the field that later ones are touched up from, or nil.
func (t *Tables) Original() *Field {
	if p := t.original.Load(); p != nil {
		return p.Field
	}
	return nil
}
