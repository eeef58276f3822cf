package semantics

import (
	"math"

	"espalier/graph"
	"espalier/internal/phrase"
	"espalier/semantics/internal/budget"
	"espalier/semantics/internal/ring"
)

func (s *scenario) evaluateBottomUp(meter *budget.Meter, result *Result) error {
	valueOf, err := s.bottomUpValues(meter)
	if err != nil {
		return err
	}
	outputs := make([]Value, len(s.graph.Outputs()))
	for port, n := range s.graph.Outputs() {
		outputs[port] = valueOf(n)
	}
	if s.isTree() {
		result.Value = outputs[0]
		if s.Witness && s.Metric.sort == optimum && result.Value != Number(s.Metric.ring.Zero) {
			result.Witness = s.bottomUpWitness(result.Value)
		}
	} else {
		result.Outputs = outputs
	}
	return nil
}

// bottomUpValues returns the value of each reached node.
func (s *scenario) bottomUpValues(meter *budget.Meter) (func(graph.Node) Value, error) {
	m := s.Metric
	switch {
	case m.sort == antichains:
		return nil, invalidf("%s is propositional; its bottom-up counterpart is %s", m.name, Multiset.name)
	case s.UndoneAttribute != "":
		return nil, invalidf("weights for undone steps need the propositional semantics")
	case m.matrices != nil && m.sort != chance:
		return nil, invalidf("the matrices of %s need the propositional semantics", m.name)
	case m.sort == polynomials:
		return s.polynomials(meter)
	}
	values, err := s.values(s.Attribute, m.domain, nil)
	if err != nil {
		return nil, err
	}
	if err := s.readInputs(values); err != nil {
		return nil, err
	}
	if m.sort == functions {
		results, err := sweep(meter, s, s.userFunctions(meter, values))
		return func(n graph.Node) Value { return Number(results[n]) }, err
	}
	if m.sort == chance || m.sort == truth {
		pairs, err := sweep(meter, s, s.independentEvents(values))
		return func(n graph.Node) Value { return m.value(pairs[n][1]) }, err
	}
	sides, err := sweep(meter, s, s.twoSided(values))
	if err != nil {
		return nil, err
	}
	if err := s.checkOverflow(meter, sides, values); err != nil {
		return nil, err
	}
	s.sides = sides
	return func(n graph.Node) Value {
		if s.roles[n] == opponent {
			return Number(sides[n].opposed)
		}
		return Number(sides[n].own)
	}, nil
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

func (s *scenario) errOverflow() error {
	return limitf("the %s is too large for a 64-bit floating-point number", s.Metric.name)
}

func (m *Metric) value(v float64) Value {
	switch m.sort {
	case truth:
		return Truth(v == 1)
	case chance:
		// Rounding can carry a sum of probabilities just past 1.
		return Number(min(v, 1))
	}
	return Number(v)
}

func (s *scenario) readInputs(values []float64) error {
	inputs := s.graph.Inputs()
	if len(s.Inputs) != len(inputs) {
		if len(inputs) == 0 {
			return graph.Errorf(graph.ErrPortMismatch, graph.Place{}, "the model has no inputs, but is given %s", phrase.Count(len(s.Inputs), "input value"))
		}
		names := make([]string, len(inputs))
		for port, n := range inputs {
			names[port] = s.describe(n)
		}
		return graph.Errorf(graph.ErrPortMismatch, s.graph.Note(inputs[0]).Place,
			"bottom-up, each input needs a value: there are %d for %s", len(s.Inputs), phrase.List(names))
	}
	for port, n := range inputs {
		if err := s.Metric.domain.check(graph.Place{}, s.describe(n), s.Attribute, s.Inputs[port]); err != nil {
			return err
		}
		values[n] = s.Inputs[port]
	}
	return nil
}

// sweep is the fast path of [Apply] for functions: one pass, children first. Its algebra covers inputs too.
func sweep[T any](meter *budget.Meter, s *scenario, interpret algebra[T]) ([]T, error) {
	g := s.graph
	results := budget.Make[T](meter, int(g.Len()))
	var children []T
	for n := range g.Len() {
		if !s.reached(n) {
			continue
		}
		if n&0x3ff == 0 || g.Symbol(n).Kind == graph.AtLeast {
			meter.Check()
		}
		operate, err := interpret(g, n)
		if err != nil {
			return nil, err
		}
		children = children[:0]
		for _, child := range g.Children(n) {
			children = append(children, results[child])
		}
		results[n] = operate(children)
	}
	return results, nil
}

// independentEvents treats every use as independent. On 0 and 1 it is Boolean logic.
func (s *scenario) independentEvents(values []float64) algebra[ring.Pair] {
	r := ring.Probability
	and, xor := folding(r.And), folding(r.Xor)
	or := folding(func(a, b ring.Pair) ring.Pair { return r.And(a.Flipped(), b.Flipped()).Flipped() })
	return func(g *graph.Graph, n graph.Node) (operation[ring.Pair], error) {
		if columns := s.matrixOf(n); columns != nil {
			return func(x []ring.Pair) ring.Pair { return throughMatrix(r, columns, x) }, nil
		}
		switch symbol := g.Symbol(n); symbol.Kind {
		case graph.Step, graph.Input:
			return constant(ring.Pair{1 - values[n], values[n]}), nil
		case graph.And, graph.Sand:
			return and, nil
		case graph.Or:
			return or, nil
		case graph.Xor:
			return xor, nil
		case graph.AtLeast:
			return func(x []ring.Pair) ring.Pair { return r.AtLeast(symbol.N, x) }, nil
		case graph.Not:
			return func(x []ring.Pair) ring.Pair { return x[0].Flipped() }, nil
		case graph.Counter:
			return func(x []ring.Pair) ring.Pair { return r.And(x[0], x[1].Flipped()) }, nil
		case graph.True, graph.False:
			return constant(r.Constant(symbol.Kind == graph.True)), nil
		}
		return nil, errNoMeaning(g, n, s.Metric.name)
	}
}

func (s *scenario) polynomials(meter *budget.Meter) (func(graph.Node) Value, error) {
	if len(s.Inputs) > 0 {
		return nil, invalidf("%s takes no input values: each input is a variable", Multiset.name)
	}
	gates := polynomialSemiring(meter).algebra(Multiset.name, func(g *graph.Graph, n graph.Node) (Polynomial, error) {
		if s.blocked[n] {
			return nil, nil
		}
		return variable(g.Label(n)), nil
	})
	results, err := sweep(meter, s, func(g *graph.Graph, n graph.Node) (operation[Polynomial], error) {
		if g.Symbol(n).Kind == graph.Input {
			return constant(variable(g.Label(n))), nil
		}
		return gates(g, n)
	})
	return func(n graph.Node) Value { return results[n] }, err
}
