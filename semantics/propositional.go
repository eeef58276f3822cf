package semantics

import (
	"cmp"
	"math"
	"slices"

	"espalier/graph"
	"espalier/internal/phrase"
	"espalier/semantics/internal/budget"
	"espalier/semantics/internal/engine"
	"espalier/semantics/internal/ring"
)

func (s *scenario) evaluatePropositional(meter *budget.Meter, result *Result) error {
	if err := s.checkPropositional(); err != nil {
		return err
	}
	entriesOf := s.weighedEntries
	if s.Metric.sort == nonAbsorbing || s.Metric.sort == antichains {
		entriesOf = s.minimalEntries
	}
	entries, err := entriesOf(meter)
	if err != nil {
		return err
	}
	if s.isTree() {
		result.Value = entries[1]
	} else {
		result.Matrix = slices.Collect(slices.Chunk(entries, 1<<len(s.graph.Inputs())))
	}
	return nil
}

func (s *scenario) checkPropositional() error {
	m, ports := s.Metric, len(s.graph.Inputs())+len(s.graph.Outputs())
	const indexablePorts = 30
	most := min(cmp.Or(s.Budget.MatrixPorts, DefaultMatrixPorts), indexablePorts)
	switch {
	case m.sort == polynomials:
		return invalidf("%s is bottom-up; its propositional counterpart is %s", m.name, Attacks.name)
	case len(s.Inputs) > 0:
		return invalidf("input values need the bottom-up semantics; a propositional matrix covers every input")
	case s.UndoneAttribute != "" && m.sort != optimum && m.sort != chance:
		return invalidf("%s takes no weights for undone steps", m.name)
	case ports > most:
		return limitf("the matrix of a component with %d ports is too large: the limit is %d; choose one node as the top", ports, most)
	}
	if m == MinTimeParallel {
		if n, found := s.first(graph.Sand); found {
			return errNoMeaning(s.graph, n, "propositional "+m.name+"; use the bottom-up semantics")
		}
	}
	return nil
}

// weighed is a circuit with the pair of each variable.
type weighed struct {
	*lowered
	pairs []ring.Pair
}

func (s *scenario) weigh() (*weighed, error) {
	m, r := s.Metric, s.Metric.ring
	fix := fixing(func(n graph.Node) (bool, bool) { return false, s.blocked[n] })
	if m.sort == optimum {
		var err error
		if fix, err = s.choices(); err != nil {
			return nil, err
		}
	}
	free := func(n graph.Node) bool { _, fixed := fix(n); return !fixed }
	done, err := s.values(s.Attribute, m.domain, free)
	if err != nil {
		return nil, err
	}
	pairs := make([]ring.Pair, len(done))
	for n, v := range done {
		pairs[n] = ring.Pair{1 - v, v}
		if m.sort == optimum {
			pairs[n][0] = r.One
		}
	}
	if s.UndoneAttribute != "" {
		if err := s.readUndone(pairs, free); err != nil {
			return nil, err
		}
	}
	l, err := s.lower(func(n graph.Node) (bool, bool) {
		if value, fixed := fix(n); fixed {
			return value, true
		}
		// A certain or impossible step is a constant, and may take whole branches with it.
		return pairs[n] == r.Constant(true), pairs[n] == r.Constant(true) || pairs[n] == r.Constant(false)
	})
	if err != nil {
		return nil, err
	}
	return &weighed{l, byVariable(l, pairs)}, nil
}

func (s *scenario) readUndone(pairs []ring.Pair, free func(graph.Node) bool) error {
	const rounding = 1e-12
	r := s.Metric.ring
	undone, err := s.values(s.UndoneAttribute, s.Metric.domain, free)
	if err != nil {
		return err
	}
	for n := range s.graph.Len() {
		if s.graph.Symbol(n).Kind != graph.Step || !s.reached(n) || !free(n) {
			continue
		}
		pairs[n][0] = undone[n]
		if sum := r.Add(pairs[n][0], pairs[n][1]); sum != r.One && (s.Metric.sort != chance || math.Abs(sum-1) > rounding) {
			return graph.Errorf(graph.ErrInvalid, s.graph.Note(n).Place,
				"the weights %s and %s of %s are not stochastic: under %s they combine to %s, not %s",
				Number(pairs[n][0]), Number(pairs[n][1]), phrase.Quote(s.describe(n)), s.Metric.name, Number(sum), Number(r.One))
		}
	}
	return nil
}

func (s *scenario) weighedEntries(meter *budget.Meter) ([]Value, error) {
	w, err := s.weigh()
	if err != nil {
		return nil, err
	}
	done := make([]float64, len(w.pairs))
	for v, pair := range w.pairs {
		done[v] = pair[1]
	}
	return s.entryValues(engine.Matrix(meter, w.Circuit, s.Metric.ring, w.pairs), done)
}

func (s *scenario) entryValues(numbers, stepValues []float64) ([]Value, error) {
	if err := s.checkTotal(stepValues); err != nil {
		return nil, err
	}
	entries := make([]Value, len(numbers))
	for i, number := range numbers {
		if s.Metric.ring.Kind == ring.SumProduct && !finite(number) {
			return nil, s.errOverflow()
		}
		entries[i] = s.Metric.value(number)
	}
	return entries, nil
}

// checkTotal refuses values whose sum could overflow and pass for "impossible".
func (s *scenario) checkTotal(stepValues []float64) error {
	total := 0.0
	for _, v := range stepValues {
		if finite(v) {
			total += v
		}
	}
	if s.Metric.ring.Kind == ring.MinPlus && !finite(total) {
		return s.errOverflow()
	}
	return nil
}

// minimalEntries computes each entry on its minimal attacks, which matrices cannot do for a metric that does not absorb.
func (s *scenario) minimalEntries(meter *budget.Meter) ([]Value, error) {
	m, err := s.minimalFamilies(meter)
	if err != nil {
		return nil, err
	}
	if s.Metric.sort == antichains {
		return m.listEntries(meter, s.graph)
	}
	sums := m.forest.Sums(meter, s.Metric.ring, m.values)
	numbers := make([]float64, len(m.entries))
	for i, id := range m.entries {
		numbers[i] = sums[id]
	}
	return s.entryValues(numbers, m.values)
}
