package radio

import (
	"context"
	"errors"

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
	CoChannelMW    []float32 // what their channels leave of that; nil unless HasChannels
}

// Field traces every link of the APs that are on. Its cost grows with points ×
// APs, so use Score or Coverage where totals will do. It is for the tables of one band.
func (t *Tables) Field(ctx context.Context, settings []layout.Setting) (*Field, error) {
	if HasChannels(t.Layout(), settings) {
		return t.field(ctx, settings, newSpectrum(t.Layout()))
	}
	return t.field(ctx, settings, nil)
}

// field leaves out the co-channel interference if channels is nil.
func (t *Tables) field(ctx context.Context, settings []layout.Setting, channels *spectrum) (*Field, error) {
	if t.stack != nil {
		return nil, errors.New("a map shows one band at a time")
	}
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

	if channels != nil {
		f.CoChannelMW = make([]float32, cells)
	}

	const taskRows = 32
	err := parallel.ForWith(ctx, (t.grid.Rows+taskRows-1)/taskRows, t.newTracer, func(tr *tracer, task int) {
		rows := span{task * taskRows, min((task+1)*taskRows, t.grid.Rows)}
		var sums channelSums
		if channels != nil {
			sums = channels.newSums(rows.first*t.grid.Columns, (rows.end-rows.first)*t.grid.Columns)
		}
		for j, setting := range settings {
			if !setting.On {
				continue
			}
			tr.aim(t.Layout().APs[j], rows)
			for row := rows.first; row < rows.end; row++ {
				gains, _ := tr.trace(row)
				if channels != nil {
					sums.receive(f, row*t.grid.Columns, j, MW(setting.PowerDBm), gains)
				}
				f.receive(row*t.grid.Columns, j, MW(setting.PowerDBm), gains)
			}
		}
		sums.addTo(f)
	})
	if err != nil {
		return nil, err
	}
	return f, nil
}

// outshines leaves a point with the earlier AP if the two are within 10⁻⁶ dB.
func outshines(mW, servingMW float32) bool { return mW > servingMW*(1+2.3e-7) }

func (f *Field) receive(firstCell, ap int, powerMW float64, gains []float64) {
	signal, interference := f.SignalMW[firstCell:][:len(gains)], f.InterferenceMW[firstCell:][:len(gains)]
	for i, gain := range gains {
		weaker := float32(powerMW * gain)
		if outshines(weaker, signal[i]) {
			weaker, signal[i] = signal[i], weaker
			f.Serving[firstCell+i] = int16(ap)
		}
		interference[i] += weaker
	}
}
