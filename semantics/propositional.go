package semantics

import (
	"cmp"
	"errors"
	"slices"

	"espalier/graph"
	"espalier/semantics/internal/budget"
	"espalier/semantics/internal/engine"
	"espalier/semantics/internal/ring"
)

func (s *scenario) evaluatePropositional(meter *budget.Meter, result *Result) error {
	if err := cmp.Or(s.checkMeaning(), s.checkPorts()); err != nil {
		return err
	}
	entriesOf := s.weighedEntries
	if s.Metric.sort == nonAbsorbing || s.Metric.sort == antichains {
		entriesOf = s.minimalEntries
	}
	entries, err := entriesOf(meter, result)
	if err != nil || !result.Exact {
		return err
	}
	if s.isTree() {
		result.Value = entries[1]
	} else {
		result.Matrix = slices.Collect(slices.Chunk(entries, 1<<len(s.graph.Inputs())))
	}
	return nil
}

func (s *scenario) checkPorts() error {
	const indexablePorts = 30
	ports, most := len(s.graph.Inputs())+len(s.graph.Outputs()), min(cmp.Or(s.Budget.MatrixPorts, DefaultMatrixPorts), indexablePorts)
	if ports > most {
		return limitf("the matrix of a component with %d ports is too large: the limit is %d; choose one node as the top", ports, most)
	}
	return nil
}

// checkMeaning refuses what has no propositional meaning.
func (s *scenario) checkMeaning() error {
	m := s.Metric
	switch {
	case m.sort == polynomials:
		return invalidf("%s is bottom-up; its propositional counterpart is %s", m.name, Attacks.name)
	case m.sort == functions:
		return invalidf("%s is made of functions, which have the bottom-up semantics only", m.name)
	case len(s.Inputs) > 0:
		return invalidf("input values need the bottom-up semantics; a propositional matrix covers every input")
	case s.UndoneAttribute != "" && m.sort != optimum && m.sort != chance:
		return invalidf("%s takes no weights for undone steps", m.name)
	}
	if m == MinTimeParallel {
		if n, found := s.first(graph.Sand); found {
			return errNoMeaning(s.graph, n, "propositional "+m.name+"; use the bottom-up semantics")
		}
	}
	return nil
}

func (s *scenario) weighedEntries(meter *budget.Meter, result *Result) ([]Value, error) {
	w, err := s.weigh(s.certainInModel)
	if err != nil {
		return nil, err
	}
	r, bounded := s.Metric.ring, s.isTree() && s.Metric.sort != truth
	// Some time is held back, to find bounds in.
	share := 1.0
	if bounded {
		share = 0.8
	}
	var plan *engine.Plan
	var numbers []float64
	exact, release := meter.Portion(share)
	defer release()
	if stopped := budget.Catch(func() {
		plan = s.compile(exact, w.lowered)
		numbers = plan.Table(exact, r, w.pairs)
	}); stopped != nil {
		if release(); !bounded || errors.Is(stopped, graph.ErrInvalid) {
			budget.Stop(stopped)
		}
		least, most := engine.Bounds(meter, w.Circuit, r, w.pairs)
		s.setBounds(result, least, most, stopped)
		return nil, nil
	}
	result.Explanation = w.explain(plan)
	if s.Witness && s.isTree() && s.Metric.sort == optimum && numbers[1] != r.Zero {
		if stopped := budget.Catch(func() { result.Witness = s.witness(meter, w, plan, numbers[1]) }); stopped != nil {
			result.Warnings = append(result.Warnings, graph.Warning{Message: "the value is exact, but the budget ran out before an attack was found for it"})
		}
	}
	return s.Metric.values(numbers), nil
}

func (s *scenario) compile(meter *budget.Meter, l *lowered) *engine.Plan {
	methods := map[Method]engine.Methods{Diagram: engine.Diagrams, Contraction: engine.Contraction}[s.Method]
	return engine.Compile(meter, l.Circuit, cmp.Or(methods, engine.Diagrams|engine.Contraction), s.Cache.known())
}

func (s *scenario) setBounds(result *Result, least, most float64, stopped error) {
	lower, upper := min(least, most), max(least, most)
	if s.Metric.sort == chance {
		// Bounds must hold despite rounding.
		const rounding = 1e-12
		lower, upper = lower*(1-rounding), upper*(1+rounding)
	}
	result.Exact, result.Lower, result.Upper, result.Explanation.Method = false, s.Metric.value(lower), s.Metric.value(upper), Bounds
	result.Warnings = append(result.Warnings, graph.Warning{Message: s.Budget.explain(stopped).Error() + "; these are bounds"})
}

func (s *scenario) witness(meter *budget.Meter, w *weighed, plan *engine.Plan, value float64) *Attack {
	var done []int
	for v, chosen := range plan.Witness(meter, s.Metric.ring, w.pairs, nil, 1) {
		if chosen && s.graph.Symbol(w.nodes[v]).Kind == graph.Step {
			done = append(done, v)
		}
	}
	return &Attack{Steps: w.steps(s.graph, done), Value: Number(value)}
}

func (m *Metric) values(numbers []float64) []Value {
	values := make([]Value, len(numbers))
	for i, number := range numbers {
		values[i] = m.value(number)
	}
	return values
}

// minimalEntries computes each entry on its minimal attacks, which matrices cannot do for a metric that does not absorb.
func (s *scenario) minimalEntries(meter *budget.Meter, result *Result) ([]Value, error) {
	m, err := s.minimalFamilies(meter)
	if err != nil {
		return nil, err
	}
	if result.Explanation = m.explain(m.plan); s.Metric.sort == antichains {
		return m.listEntries(meter, s.graph)
	}
	sums := m.forest.Sums(meter, s.Metric.ring, m.values)
	numbers := make([]float64, len(m.entries))
	for i, id := range m.entries {
		numbers[i] = sums[id]
	}
	if s.Metric.ring.Kind == ring.SumProduct && slices.ContainsFunc(numbers, func(v float64) bool { return !finite(v) }) {
		return nil, s.errOverflow()
	}
	return s.Metric.values(numbers), nil
}
