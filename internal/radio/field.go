package radio

import (
	"context"

	"tpcd/internal/layout"
	"tpcd/internal/parallel"
)

// Field is what every cell receives under some settings: the stuff of maps.
type Field struct {
	Grid           *Grid
	Status         []Status
	Heard          []uint16  // APs at or above the threshold
	Serving        []int16   // the strongest AP, heard or not; −1 if there is none
	SignalMW       []float32 // from the serving AP
	InterferenceMW []float32 // from all the others (Eq. 9)
}

// Field traces every link of the APs that are on. Its cost grows with points ×
// APs, so use Score or Coverage where totals will do.
func (t *Tables) Field(ctx context.Context, settings []layout.Setting) (*Field, error) {
	cells := t.grid.Cells()
	f := &Field{
		Grid:           t.grid,
		Heard:          t.Heard(settings),
		Serving:        make([]int16, cells),
		SignalMW:       make([]float32, cells),
		InterferenceMW: make([]float32, cells),
	}
	f.Status = t.statuses(f.Heard)
	for cell := range f.Serving {
		f.Serving[cell] = -1
	}

	const bandRows = 32
	err := parallel.ForWith(ctx, (t.grid.Rows+bandRows-1)/bandRows, t.newTracer, func(tr *tracer, band int) {
		rows := span{band * bandRows, min((band+1)*bandRows, t.grid.Rows)}
		for j, setting := range settings {
			if !setting.On {
				continue
			}
			tr.aim(t.Layout().APs[j], rows)
			for row := rows.first; row < rows.end; row++ {
				gains, _ := tr.trace(row)
				f.receive(row*t.grid.Columns, j, MW(setting.PowerDBm), gains)
			}
		}
	})
	if err != nil {
		return nil, err
	}
	return f, nil
}

func (f *Field) receive(firstCell, ap int, powerMW float64, gains []float64) {
	signal, interference := f.SignalMW[firstCell:][:len(gains)], f.InterferenceMW[firstCell:][:len(gains)]
	for i, gain := range gains {
		weaker := float32(powerMW * gain)
		if weaker > signal[i] {
			weaker, signal[i] = signal[i], weaker
			f.Serving[firstCell+i] = int16(ap)
		}
		interference[i] += weaker
	}
}
