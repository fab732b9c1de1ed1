package survey

import (
	"math"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"
)

// regression is a least-squares fit of some terms, with the others held.
type regression struct {
	values coefficients
	// within is half the width of each fitted term's 95% confidence interval.
	within coefficients
}

// regress fits the free terms by ordinary least squares, and holds the others
// at their values in held. It fails if the paths cannot tell the terms apart.
func regress(paths []path, free []int, held coefficients) (regression, bool) {
	// Far above any real survey, and far below what equal columns give.
	const maxCondition = 1e10
	n := len(free)
	if len(paths) <= n {
		return regression{}, false
	}
	r := regression{values: held}
	for _, term := range free {
		r.values[term] = 0
	}
	normal, moments := mat.NewSymDense(n, nil), mat.NewVecDense(n, nil)
	amounts := mat.NewVecDense(n, nil)
	for _, p := range paths {
		for i, term := range free {
			amounts.SetVec(i, p.amounts[term])
		}
		normal.SymRankOne(normal, 1, amounts)
		moments.AddScaledVec(moments, p.excessDB(r.values), amounts)
	}
	var factors mat.Cholesky
	var inverse mat.SymDense
	if !factors.Factorize(normal) || factors.Cond() > maxCondition || factors.InverseTo(&inverse) != nil {
		return regression{}, false
	}
	var solution mat.VecDense
	solution.MulVec(&inverse, moments)
	for i, term := range free {
		r.values[term] = solution.AtVec(i)
	}

	freedom := float64(len(paths) - n)
	deviation := rms(excesses(paths, r.values)) * math.Sqrt(float64(len(paths))/freedom)
	t := distuv.StudentsT{Sigma: 1, Nu: freedom}.Quantile(0.975)
	for i, term := range free {
		r.within[term] = t * deviation * math.Sqrt(inverse.At(i, i))
	}
	return r, true
}

// crossValidate predicts each position from a fit to other positions, in ten
// folds, and returns the excesses of the links that could be predicted.
func crossValidate(paths []path, free []int, held coefficients) []float64 {
	const folds = 10
	var heldOut []float64
	for fold := range folds {
		var train, test []path
		for _, p := range paths {
			if p.Position%folds == fold {
				test = append(test, p)
			} else {
				train = append(train, p)
			}
		}
		if r, ok := regress(train, free, held); ok {
			heldOut = append(heldOut, excesses(test, r.values)...)
		}
	}
	return heldOut
}
