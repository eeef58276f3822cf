package semantics

import (
	"math/big"
	"slices"

	"espalier/semantics/internal/budget"
)

// polynomialSemiring accounts for each result before making it: sizes can double at every gate.
func polynomialSemiring(meter *budget.Meter) Semiring[Polynomial] {
	const termBytes, stepBytes = 128, 16
	return Semiring[Polynomial]{
		One: Polynomial{{Count: big.NewInt(1)}},
		Add: func(a, b Polynomial) Polynomial {
			meter.Reserve(int64(len(a)+len(b)) * termBytes)
			return collect(slices.Concat(a, b))
		},
		Multiply: func(a, b Polynomial) Polynomial {
			meter.Reserve(int64(len(a)) * int64(len(b)) * termBytes)
			var terms Polynomial
			for _, x := range a {
				meter.Check()
				for _, y := range b {
					meter.Reserve(int64(len(x.Steps)+len(y.Steps))*stepBytes + int64(x.Count.BitLen()+y.Count.BitLen()))
					steps := slices.Concat(x.Steps, y.Steps)
					slices.Sort(steps)
					terms = append(terms, Term{new(big.Int).Mul(x.Count, y.Count), steps})
				}
			}
			return collect(terms)
		},
	}
}

func variable(label string) Polynomial { return Polynomial{{big.NewInt(1), []string{label}}} }

// collect sorts the terms in place and adds up those that are alike.
func collect(terms Polynomial) Polynomial {
	slices.SortFunc(terms, func(a, b Term) int { return slices.Compare(a.Steps, b.Steps) })
	collected := terms[:0]
	for _, term := range terms {
		if last := len(collected) - 1; last >= 0 && slices.Equal(collected[last].Steps, term.Steps) {
			collected[last].Count = new(big.Int).Add(collected[last].Count, term.Count)
		} else {
			collected = append(collected, term)
		}
	}
	return collected
}
