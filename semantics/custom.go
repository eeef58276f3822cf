package semantics

import (
	"maps"
	"math"
	"slices"
	"strconv"

	"espalier/graph"
	"espalier/internal/phrase"
	"espalier/semantics/internal/budget"
	"espalier/semantics/internal/ring"
)

// Formula computes a node from its children; for a step, from its value alone. k is the threshold of atleast.
type Formula func(children []float64, k int) (float64, error)

// FunctionMetric returns a bottom-up metric with a formula for each gate, under
// its kind or its declared name. One under "step" transforms the steps' values.
func FunctionMetric(name, attribute string, formulas map[string]Formula) *Metric {
	return &Metric{name: name, attribute: attributeKey(attribute), sort: functions, domain: anyNumber, formulas: maps.Clone(formulas)}
}

func (s *scenario) userFunctions(meter *budget.Meter, values []float64) algebra[float64] {
	return func(g *graph.Graph, n graph.Node) (operation[float64], error) {
		symbol := g.Symbol(n)
		key := string(symbol.Kind)
		if symbol.Kind == graph.Declared {
			key = symbol.Name
		} else if s.blocked[n] {
			key = string(graph.False)
		}
		formula := s.Metric.formulas[key]
		switch {
		case symbol.Kind == graph.Input, key == string(graph.Step) && formula == nil:
			return constant(values[n]), nil
		case formula == nil:
			return nil, graph.Errorf(graph.ErrInvalid, g.Note(n).Place, "%s has no formula for %s, which %s needs", s.Metric.name, key, phrase.Quote(s.describe(n)))
		}
		return func(children []float64) float64 {
			if meter.Check(); key == string(graph.Step) {
				children = values[n : n+1]
			}
			result, err := formula(children, symbol.N)
			if err == nil && math.IsNaN(result) {
				err = invalidf("the result is not a number")
			}
			if err != nil {
				budget.Stop(graph.Errorf(causeOf(err), g.Note(n).Place, "the formula for %s fails at %s: %v", key, phrase.Quote(s.describe(n)), err))
			}
			return result
		}, nil
	}
}

// SemiringMetric returns a metric under both semantics, for values from least to
// most. It tries the laws of a commutative semiring on samples, here and again
// on each model's values, and its error shows a counterexample. The operations
// are called from several goroutines, and return NaN where they are undefined.
func SemiringMetric(name, attribute string, s Semiring[float64], least, most float64) (*Metric, error) {
	m := &Metric{name: name, attribute: attributeKey(attribute), sort: userSemiring, domain: domain{least: least, most: most}}
	if least > most || slices.ContainsFunc([]float64{least, most, s.Zero, s.One}, math.IsNaN) {
		return nil, invalidf("%s needs numbers for its units, and a range from a lesser value to a greater", name)
	}
	defined := func(operation string, f func(a, b float64) float64) func(a, b float64) float64 {
		return func(a, b float64) float64 {
			result := f(a, b)
			if math.IsNaN(result) {
				budget.Stop(invalidf("in %s, the %s of %s and %s is not a number", name, operation, Number(a), Number(b)))
			}
			return result
		}
	}
	m.ring = &ring.Ring{Kind: ring.Custom, Zero: s.Zero, One: s.One, CustomAdd: defined("sum", s.Add), CustomMul: defined("product", s.Multiply)}
	samples := []float64{least, most, least/2 + most/2, least*0.7 + most*0.3, -3, -0.5, 0, 0.125, 0.6, 1, 2, 7, 100}
	samples = slices.DeleteFunc(samples, func(v float64) bool { return !finite(v) || m.domain.problem(v) != "" })
	if _, err := m.tryLaws(samples); err != nil {
		return nil, err
	}
	return m, nil
}

// tryLaws also reports whether the sum always chooses one of its operands.
func (m *Metric) tryLaws(samples []float64) (chooses bool, err error) {
	const rounding = 1e-9
	r := m.ring
	add, mul := r.Add, r.Mul
	samples = append(samples, r.One, r.Zero)
	chooses = true
	err = budget.Catch(func() {
		for _, a := range samples {
			for _, b := range samples {
				chooses = chooses && (add(a, b) == a || add(a, b) == b)
				for _, c := range samples {
					for _, law := range []struct {
						text        string
						left, right float64
					}{
						{"a + zero = a", add(a, r.Zero), a},
						{"a · one = a", mul(a, r.One), a},
						{"a · zero = zero", mul(a, r.Zero), r.Zero},
						{"a + b = b + a", add(a, b), add(b, a)},
						{"a · b = b · a", mul(a, b), mul(b, a)},
						{"(a + b) + c = a + (b + c)", add(add(a, b), c), add(a, add(b, c))},
						{"(a · b) · c = a · (b · c)", mul(mul(a, b), c), mul(a, mul(b, c))},
						{"a · (b + c) = a · b + a · c", mul(a, add(b, c)), add(mul(a, b), mul(a, c))},
					} {
						if !alike(law.left, law.right, rounding, rounding) {
							budget.Stop(invalidf("%s is not a semiring: the law %s fails for a = %s, b = %s, c = %s, where the left is %s and the right is %s",
								m.name, law.text, Number(a), Number(b), Number(c), Number(law.left), Number(law.right)))
						}
					}
				}
			}
		}
	})
	return chooses, err
}

// alike reports whether two numbers differ by no more than a share of the smaller, plus a floor.
func alike(a, b, share, floor float64) bool {
	return a == b || math.Abs(a-b) <= share*min(math.Abs(a), math.Abs(b))+floor
}

// settleSemiring decides, on the values at hand, whether a user's semiring is an optimum.
func (s *scenario) settleSemiring() error {
	const mostSamples = 8
	values, err := s.values(s.Attribute, s.Metric.domain, func(n graph.Node) bool { return s.roles[n] != opponent })
	if err != nil {
		return err
	}
	var present []float64
	for n, v := range values {
		if n := graph.Node(n); s.graph.Symbol(n).Kind == graph.Step && s.roles[n]&proponent != 0 && !s.blocked[n] {
			present = append(present, v)
		}
	}
	slices.Sort(present)
	present = slices.Compact(present)
	var samples []float64
	for i := range min(len(present), mostSamples) {
		samples = append(samples, present[i*(len(present)-1)/max(1, min(len(present), mostSamples)-1)])
	}
	settled, r := *s.Metric, s.Metric.ring
	chooses, err := settled.tryLaws(samples)
	if err != nil {
		return err
	}
	s.Metric, settled.sort = &settled, nonAbsorbing
	return budget.Catch(func() {
		if chooses && !slices.ContainsFunc(present, func(v float64) bool { return r.Add(r.One, v) != r.One }) {
			settled.sort = optimum
		}
	})
}

// Noise is the stochastic matrix of a symbol with some number of children.
type Noise struct {
	Symbol   graph.Symbol
	Children int
	// False and True are its rows: the weight of each outcome for each pattern
	// of the children, counted in binary with the first as the most significant bit.
	False, True []float64
}

type shape struct {
	symbol   graph.Symbol
	children int
}

// MatrixMetric returns [Probability] or an optimum with other matrices for some
// symbols. Each node draws its outcome independently, and all its uses see the same one.
func MatrixMetric(name string, base *Metric, matrices ...Noise) (*Metric, error) {
	const mostChildren, rounding = 12, 1e-9
	if base.sort != chance && base.sort != optimum {
		return nil, invalidf("matrices need probability or an optimum as their metric, not %s", base.name)
	}
	m := *base
	m.name, m.matrices = name, map[shape][]ring.Pair{}
	for _, noise := range matrices {
		key, title := shape{noise.Symbol, noise.Children}, noise.Symbol.String()+"/"+strconv.Itoa(noise.Children)
		if err := noise.Symbol.Check(noise.Children); err != nil {
			return nil, err
		}
		switch {
		case noise.Children > mostChildren:
			return nil, limitf("the matrix of %s is too large: the limit is %d children", title, mostChildren)
		case m.matrices[key] != nil:
			return nil, invalidf("there are two matrices for %s", title)
		case len(noise.False) != 1<<noise.Children || len(noise.True) != len(noise.False):
			return nil, invalidf("the matrix of %s needs two rows of %d entries", title, 1<<noise.Children)
		}
		for x := range noise.False {
			column := ring.Pair{noise.False[x], noise.True[x]}
			sum := m.ring.Add(column[0], column[1])
			if m.domain.problem(column[0])+m.domain.problem(column[1]) != "" || !alike(sum, m.ring.One, rounding, 0) {
				return nil, invalidf("the matrix of %s is not stochastic: column %d holds %s and %s, which under %s should combine to %s",
					title, x+1, Number(column[0]), Number(column[1]), base.name, Number(m.ring.One))
			}
			m.matrices[key] = append(m.matrices[key], column)
		}
	}
	return &m, nil
}

// matrixOf returns the columns that the metric gives a node, or nil.
func (s *scenario) matrixOf(n graph.Node) []ring.Pair {
	if s.Metric == nil || s.Metric.matrices == nil || s.blocked[n] {
		return nil
	}
	return s.Metric.matrices[shape{s.graph.Symbol(n), len(s.graph.Children(n))}]
}

// throughMatrix returns a node's pair if its children are independent.
func throughMatrix(r *ring.Ring, columns, children []ring.Pair) ring.Pair {
	if len(children) == 0 {
		return columns[0]
	}
	half := len(columns) / 2
	return r.Choose(children[0], throughMatrix(r, columns[half:], children[1:]), throughMatrix(r, columns[:half], children[1:]))
}
